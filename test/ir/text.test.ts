import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import '../../dialects/index.ts';
import { DiagnosticError, MAX_NESTING, parseModule, printOp, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';

const read = (text) => parseModule(text, { allowUnregistered: true });
const list = (item, maxLength = 3) => fc.array(item, { maxLength }).map((items) => items.join(', '));
const spelled = (parts, spell) => fc.tuple(...parts).map((values) => spell(...values));

const integerType = spelled(
  [fc.constantFrom('i', 'si', 'ui'), fc.integer({ min: 2, max: 130 })],
  (sign, width) => sign + width,
);
const floatType = fc.constantFrom('f16', 'bf16', 'f32', 'f64', 'f8E5M2', 'f128');
const scalarType = fc.oneof(integerType, floatType, fc.constant('index'));
const dims = (size) => fc.array(size, { maxLength: 3 }).map((sizes) => sizes.map((item) => `${item}x`).join(''));
const bytes = fc
  .uint8Array({ maxLength: 6 })
  .map((data) => `"${[...data].map((byte) => `\\${byte.toString(16).padStart(2, '0')}`).join('')}"`);

const { region } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 2 },
    scalarType,
    spelled([dims(fc.constantFrom(1, 4, '[1]', '[8]')), scalarType], (shape, element) => `vector<${shape}${element}>`),
    spelled(
      [fc.constantFrom('tensor', 'memref'), dims(fc.constantFrom(0, 7, '?')), scalarType],
      (kind, shape, element) => `${kind}<${shape}${element}>`,
    ),
    spelled([list(tie('type')), list(tie('type'))], (inputs, results) => `(${inputs}) -> (${results})`),
  ),
  affine: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('d0', 'd1', 's0', '-7'),
    spelled([tie('affine'), fc.constantFrom('+', '-'), tie('affine')], (a, operator, b) => `(${a} ${operator} ${b})`),
    spelled(
      [tie('affine'), fc.constantFrom('* -3', 'mod 4', 'floordiv 2', 'ceildiv s0')],
      (a, rest) => `(${a} ${rest})`,
    ),
  ),
  attribute: fc.oneof(
    { maxDepth: 2 },
    fc.bigInt({ min: -(2n ** 99n), max: 2n ** 99n }).map((value) => `${value} : i101`),
    fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }).map((bits) => `0x${bits.toString(16)} : f64`),
    bytes,
    bytes.map((name) => `@${name}`),
    tie('type'),
    fc
      .array(fc.integer({ min: -8, max: 7 }), { minLength: 1, maxLength: 120, size: 'max' })
      .map((items) => `dense<[${items}]> : tensor<${items.length}xi4>`),
    list(tie('affine')).map((results) => `affine_map<(d0, d1)[s0] -> (${results})>`),
    list(tie('attribute')).map((items) => `[${items}]`),
  ),
  region: fc.array(
    fc.record({ type: tie('type'), attribute: tie('attribute'), inner: fc.option(tie('region'), { maxDepth: 2 }) }),
    { maxLength: 3 },
  ),
}));

function spellRegion(ops, path) {
  const lines = ops.map((op, i) => {
    const name = `%v${path}_${i}`;
    const inner = op.inner ? ` ({\n${spellRegion(op.inner, `${path}_${i}`)}})` : '';
    return `${name} = "x.make"()${inner} {a = ${op.attribute}} : () -> (${op.type})\n"x.use"(${name}) : (${op.type}) -> ()\n`;
  });
  return lines.join('');
}

test('generated IR survives printing and reading, in both forms', () => {
  const property = fc.property(region, (ops) => {
    // Reading an affine expression simplifies it a little more each time, so the comparison starts from the second printout.
    const printed = printOp(read(printOp(read(spellRegion(ops, '')))));
    expect(printOp(read(printed))).toBe(printed);
    expect(printOp(read(printOp(read(printed), { generic: true, debugInfo: true })))).toBe(printed);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('damaged text gives a diagnostic or valid IR, never an exception', { timeout: 120_000 }, () => {
  const root = new URL('../../lit-tests/', import.meta.url);
  const samples = readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith('.mlir'))
    .sort()
    .flatMap((name) =>
      readFileSync(new URL(name, root), 'utf8')
        .replace(/\/\/(?! -----).*/g, '')
        .split(/^\/\/ -----|^(?=func\.func)/m),
    )
    .map((text) => text.match(/\s+|[%@^#!]?[\w.]+|./g) ?? [])
    .filter((tokens) => tokens.length > 10 && tokens.length < 1500);
  const damage = fc.tuple(
    fc.noBias(fc.nat()),
    fc.noBias(fc.nat()),
    fc.noBias(fc.nat()),
    fc.constantFrom('drop', 'copy', 'cut', 'generic'),
  );
  const property = fc.property(damage, ([sample, place, other, kind]) => {
    let tokens = samples[sample % samples.length];
    try {
      if (kind === 'generic') tokens = printOp(read(tokens.join('')), { generic: true }).match(/\s+|[%@^#!]?[\w.]+|./g);
      const at = place % tokens.length;
      const damaged =
        kind === 'cut' ? tokens.slice(0, at) : tokens.with(at, kind === 'drop' ? '' : tokens[other % tokens.length]);
      read(printOp(read(damaged.join(''))));
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.TERRACE_RUNS ?? 3000), endOnFailure: true });
});

test('text copied from a terminal has its colour codes named', () => {
  expect(() => read('\x1b[1mmodule {}')).toThrow('colour code');
});

describe('limits', () => {
  const nestedLoops = (depth) =>
    `func.func @f(%n: index) {${Array.from({ length: depth }, (_, i) => `scf.for %i${i} = %n to %n step %n {`).join('')} vector.print %n : index ${'}'.repeat(depth)} return }`;

  test('regions nest to the limit, through every stage', () => {
    const module = read(nestedLoops(MAX_NESTING - 1));
    expect(printOp(module)).toContain('scf.for');
    runPasses(module, 'cse,loop-invariant-code-motion,lower-to-llvm');
    expect(printOp(module)).toContain('llvm.cond_br');
  });

  test.each([
    ['regions', nestedLoops(MAX_NESTING)],
    ['attributes', `#a = ${'['.repeat(100_000)}`],
    ['types', `!t = ${'tuple<'.repeat(100_000)}`],
    ['expressions', `#a = affine_map<(d0) -> (${'('.repeat(100_000)}`],
    ['constants', `#a = dense<${'['.repeat(100_000)}`],
    ['locations', `#a = loc(${'"a"('.repeat(100_000)}`],
  ])('%s that nest deeper are refused', (_, text) =>
    expect(() => read(text)).toThrow(/levels deep, which is the limit/),
  );

  test('aliases cannot build what is too deep or too large to print', () => {
    const chain = (length, link) =>
      `#a0 = 1\n${Array.from({ length }, (_, i) => `#a${i + 1} = ${link(`#a${i}`)}\n`).join('')}"x.y"() {a = #a${length}} : () -> ()`;
    expect(() => read(chain(50_000, (item) => `[${item}]`))).toThrow(/levels deep, which is the limit/);
    expect(() => read(chain(60, (item) => `[${item}, ${item}]`))).toThrow(/stands for more than/);
  });

  test('an affine expression is refused if it is too long', () => {
    expect(() => read(`#a = affine_map<(d0) -> (${Array(3000).fill('d0').join(' + ')})>`)).toThrow('2000 operators');
  });

  test('a constant is refused if it has too many elements, or they take too much memory', () => {
    expect(() => read('#a = dense<1> : tensor<100000000x100000000xi8>')).toThrow('at most 1e+15 elements');
    expect(() => read(`#a = dense<[${Array(1000).fill(1)}]> : tensor<1000xi16000000>`)).toThrow('is 1 GB');
  });

  test('huge splats and sparse constants are never expanded', () => {
    const type = 'tensor<1000000x1000000xi32>';
    const module = read(`func.func @f() -> (${type}, i32, i32) {
      %i = arith.constant 7 : index
      %splat = arith.constant dense<3> : ${type}
      %sparse = arith.constant sparse<[[7, 7]], [5]> : ${type}
      %sum = arith.addi %splat, %splat : ${type}
      %a = tensor.extract %sum[%i, %i] : ${type}
      %b = tensor.extract %sparse[%i, %i] : ${type}
      return %sum, %a, %b : ${type}, i32, i32 }`);
    runPasses(module, 'canonicalize');
    expect(printOp(module)).toContain(`dense<6> : ${type}`);
    expect(printOp(module)).toContain('arith.constant 6 : i32');
  });

  test('long chains of ops and of blocks need no stack', { timeout: 120_000 }, () => {
    const steps = (step) => Array.from({ length: 30_000 }, (_, i) => step(i)).join('\n');
    const module = read(`
      func.func @ops(%v0: i8) -> i8 { ${steps((i) => `%v${i + 1} = arith.muli %v${i}, %v0 : i8`)} return %v30000 : i8 }
      func.func @blocks(%c: i1) { cf.br ^b0 ${steps((i) => `^b${i}: cf.cond_br %c, ^b${i + 1}, ^b0`)} ^b30000: return }`);
    runPasses(module, 'cse');
    expect(printOp(module)).toContain('^bb30001');
  });
});
