import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as arith from '../../../dialects/arith/index.ts';
import * as func from '../../../dialects/func/index.ts';
import {
  Grid,
  type Operation,
  parseModule,
  type RuntimeValue,
  range,
  runPasses,
  UndefinedBehavior,
} from '../../../ir/index.ts';
import { rangeDomain } from '../../../passes/analysis/ranges/analysis.ts';
import { IntRange } from '../../../passes/analysis/ranges/index.ts';
import '../../../passes/index.ts';
import { Interpreter } from '../../../runtime/interpreter/interpreter.ts';

/** Nothing for a run that has no meaning. */
function resultsOf(module: Operation, args: readonly RuntimeValue[]) {
  try {
    return new Interpreter().invoke(module.findAll(func.Func)[0], args);
  } catch (error) {
    if (error instanceof UndefinedBehavior || /divisor|quotient|poison/.test(String(error))) return [];
    throw error;
  }
}

/** A function that returns the results of one op on its arguments. */
function wrapping(text: string, inputs: string[], outputs: string[]) {
  const names = outputs.map((_, i) => `%r${i}`);
  const module = parseModule(`func.func @f(${inputs.map((type, i) => `%${'abc'[i]}: ${type}`)}) -> (${outputs}) {
    ${names} = ${text}
    return ${names} : ${outputs}
  }`);
  return { module, op: module.findAll(func.Func)[0].body.entry.ops[0] };
}

function inferred(op: Operation, ranges: readonly IntRange[]) {
  const results = rangeDomain.results(op, (value) => ranges[value.index]) ?? [];
  return op.results.map((_, i) => results[i] ?? expect.unreachable(`'${op.name}' has no rule`));
}

const VALUES = range(-8, 8).map(BigInt);
/** Every interval of four bits, in either reading. */
const RANGES = range(-8, 16)
  .flatMap((low) => range(low, low < 0 ? 8 : 16).map((high) => IntRange.of(4, [BigInt(low), BigInt(high)])))
  .map((interval) => ({ interval, members: range(16).filter((i) => interval.includes(VALUES[i])) }));

const FLAGS = ['', 'overflow<nsw>', 'overflow<nuw>', 'overflow<nsw, nuw>'];
const PLAIN =
  'divsi divui ceildivsi ceildivui floordivsi remsi remui maxsi maxui minsi minui andi ori xori shrsi shrui';
const ARITHMETIC = [
  ...['addi', 'subi', 'muli', 'shli'].flatMap((name) => FLAGS.map((flags) => `arith.${name} %a, %b ${flags}`)),
  ...PLAIN.split(' ').map((name) => `arith.${name} %a, %b`),
];
const COMPARISONS = arith.INT_PREDICATES.map((predicate) => `arith.cmpi ${predicate}, %a, %b`);

test.each<[string, string[]]>([
  ...ARITHMETIC.map((text): [string, string[]] => [`${text} : i4`, ['i4']]),
  ...COMPARISONS.map((text): [string, string[]] => [`${text} : i4`, ['i1']]),
  ['arith.addui_extended %a, %b : i4, i1', ['i4', 'i1']],
  ['arith.mulsi_extended %a, %b : i4', ['i4', 'i4']],
  ['arith.mului_extended %a, %b : i4', ['i4', 'i4']],
])('%s stays in its range, for all ranges and values', (text, outputs) => {
  const { module, op } = wrapping(text, ['i4', 'i4'], outputs);
  const table = VALUES.map((a) => VALUES.map((b) => resultsOf(module, [a, b])));
  expect(table.flat(2).filter((result) => typeof result === 'bigint').length).toBeGreaterThan(16);
  // Sets of results are bit masks, which keeps the 50,000 pairs of ranges quick.
  const bitOf = (result: RuntimeValue | undefined) => (typeof result === 'bigint' ? 1 << (Number(result) + 8) : 0);
  for (const lhs of RANGES) {
    const byRhs = outputs.map((_, r) =>
      range(16).map((j) => lhs.members.reduce((set, i) => set | bitOf(table[i][j][r]), 0)),
    );
    for (const rhs of RANGES) {
      for (const [r, { signed, unsigned, width }] of inferred(op, [lhs.interval, rhs.interval]).entries()) {
        const reached = rhs.members.reduce((set, j) => set | byRhs[r][j], 0);
        const [smin, smax, umin, umax] = [...signed, ...unsigned].map(Number);
        for (let value = -8; value < 8; value++) {
          const bits = value & ((1 << width) - 1);
          if ((reached >> (value + 8)) & 1 && (value < smin || value > smax || bits < umin || bits > umax))
            expect.fail(`[${lhs.members.map((i) => i - 8)}] and [${rhs.members.map((i) => i - 8)}] give ${value}`);
        }
      }
    }
  }
});

test.each([
  ['arith.extsi %a : i4 to i6', 'i6'],
  ['arith.extui %a : i4 to i6', 'i6'],
  ['arith.trunci %a : i4 to i2', 'i2'],
  ['arith.index_cast %a : i4 to index', 'index'],
  ['arith.index_castui %a : i4 to index', 'index'],
  ['index.casts %a : i4 to index', 'index'],
  ['index.castu %a : i4 to index', 'index'],
  ['vector.broadcast %a : i4 to vector<2xi4>', 'vector<2xi4>'],
  ['tensor.splat %a : tensor<2xi4>', 'tensor<2xi4>'],
])('%s stays in its range, for all ranges and values', (text, output) => {
  const { module, op } = wrapping(text, ['i4'], [output]);
  const table = VALUES.map((a) => resultsOf(module, [a])[0]).map((result) =>
    result instanceof Grid ? result.data[1] : result,
  );
  for (const { interval, members } of RANGES) {
    const [result] = inferred(op, [interval]);
    expect(members.filter((i) => !result.includes(BigInt(String(table[i]))))).toEqual([]);
  }
});

test.each([[[0n]], [[-1n]], [[-1n, 0n]]])('arith.select on the conditions %s stays in its range', (conditions) => {
  const { module, op } = wrapping('arith.select %a, %b, %c : i4', ['i1', 'i4', 'i4'], ['i4']);
  const tables = conditions.map((condition) =>
    VALUES.map((a) => VALUES.map((b) => resultsOf(module, [condition, a, b])[0])),
  );
  const condition = IntRange.of(1, [conditions[0], conditions.at(-1)]);
  for (const lhs of RANGES) {
    const byRhs = range(16).map((j) => [...new Set(tables.flatMap((table) => lhs.members.map((i) => table[i][j])))]);
    for (const rhs of RANGES) {
      const [result] = inferred(op, [condition, lhs.interval, rhs.interval]);
      const stray = [...new Set(rhs.members.flatMap((j) => byRhs[j]))].find((value) => !result.includes(value));
      if (stray !== undefined) expect.fail(`[${lhs.members}] and [${rhs.members}] give ${stray}`);
    }
  }
});

const INDEX_OPS =
  'add sub mul divs divu ceildivs ceildivu floordivs rems remu maxs maxu mins minu and or xor shl shrs shru';
const MAPS = ['a * 3 - b', 'a mod 5 + b floordiv 3', '(a - b) ceildiv 4', '(a floordiv 2) mod 3 - b mod 8'];

test.each([
  ...INDEX_OPS.split(' ').map((name) => [`index.${name} %a, %b`, 'index']),
  ...arith.INT_PREDICATES.map((predicate) => [`index.cmp ${predicate}(%a, %b)`, 'i1']),
  ...MAPS.map((expr) => [`affine.apply affine_map<(a, b) -> (${expr})>(%a, %b)`, 'index']),
  ...['min', 'max'].map((name) => [`affine.${name} affine_map<(a, b) -> (a * 2, b - 1, 3)>(%a, %b)`, 'index']),
])('%s stays in its range, near zero and near the limits', (text, output) => {
  const { module, op } = wrapping(text, ['index', 'index'], [output]);
  const bases = text.startsWith('affine') ? [0n] : [0n, 0n, 1n << 31n, 1n << 32n, 1n << 63n];
  const operand = fc
    .tuple(fc.constantFrom(...bases), fc.bigInt(-9n, 9n), fc.bigInt(0n, 9n), fc.bigInt(0n, 9n))
    .map(([base, offset, below, above]) => ({
      value: BigInt.asIntN(64, base + offset),
      interval: IntRange.of(64, [base + offset - below, base + offset + above]),
    }));
  const property = fc.property(operand, operand, (a, b) => {
    const [result] = resultsOf(module, [a.value, b.value]);
    return typeof result !== 'bigint' || inferred(op, [a.interval, b.interval])[0].includes(result);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test.each([...ARITHMETIC, ...COMPARISONS])('%s gives the same when it is narrowed or made unsigned', (text) => {
  const output = text.includes('cmpi') ? 'i1' : 'i8';
  for (const [first, second] of [
    ['extsi', 'extsi'],
    ['extui', 'extui'],
    ['extsi', 'extui'],
  ]) {
    const source = `func.func @f(%x: i3, %y: i3) -> ${output} {
      %a = arith.${first} %x : i3 to i8
      %b = arith.${second} %y : i3 to i8
      %r = ${text} : i8
      return %r : ${output}
    }`;
    const [original, changed] = [parseModule(source), parseModule(source)];
    runPasses(changed, 'arith-unsigned-when-equivalent,arith-int-range-narrowing{int-bitwidths-supported=3,4,6}');
    for (const args of range(64).map((i) => [BigInt((i >> 3) - 4), BigInt((i & 7) - 4)])) {
      const [expected] = resultsOf(original, args);
      if (typeof expected === 'bigint')
        expect(resultsOf(changed, args), `${first} ${second} ${args}`).toEqual([expected]);
    }
  }
});
