import { expect, test } from 'vitest';
import '../../passes/index.ts';
import { IntegerAttr, i64, parseModule, printOp, verifyChanges } from '../../ir/index.ts';

const inFunction = (...lines) =>
  `func.func @f(%a: i32, %b: i32, %w: i64, %i: index, %j: index, %m: memref<9xi32>) {\n${lines.join('\n')}\nreturn\n}`;
/** An observer hears of every token, so with one the parser takes no short cut. */
const observer = { valuesNamed() {}, blockNamed() {}, opRead() {}, finished() {} };

function outcome(text, options) {
  try {
    return printOp(parseModule(text, { allowUnregistered: true, ...options }), { generic: true, debugInfo: true });
  } catch (error) {
    return error.diagnostics.map(({ loc, message }) => `${loc.position.line}:${loc.position.column} ${message}`).join();
  }
}

test.each([
  ['other operands', '%0 = arith.subi %a, %b : i32', '%1 = arith.subi %b, %0 : i32'],
  ['one operand twice', '%0 = arith.subi %a, %b : i32', '%1 = arith.subi %b, %b : i32'],
  ['one operand twice, first', '%0 = arith.subi %a, %a : i32', '%1 = arith.subi %b, %a : i32'],
  ['operands out of order', 'affine.store %a, %m[%i] : memref<9xi32>', 'affine.store %b, %m[%j] : memref<9xi32>'],
  ['a merged name', '%0 = affine.load %m[%i + %j] : memref<9xi32>', '%1 = affine.load %m[%i + %i] : memref<9xi32>'],
  ['a wrong type', '%0 = arith.subi %a, %b : i32', '%1 = arith.subi %a, %w : i32'],
  ['an unknown name', '%0 = arith.subi %a, %b : i32', '%1 = arith.subi %a, %x : i32'],
  ['a name in a string', '%0 = arith.subi %a, %b {s = "%w"} : i32', '%1 = arith.subi %a, %b {s = "%i"} : i32'],
  ['a second line', '%0 = arith.constant 1', '%1 = arith.constant 1\n: i8'],
  ['a location', '%0 = arith.constant 1 : i8', '%1 = arith.constant 1 : i8\nloc("here")'],
  ['too many results', '%0 = arith.subi %a, %b : i32', '%1, %2 = arith.subi %a, %b : i32'],
])('a repeated line with %s reads as it would alone', (_, first, second) => {
  const text = inFunction(first, second, ...[8, 9].map((n) => first.replace('%0 =', `%${n} =`)));
  expect(outcome(text)).toBe(outcome(text, { observer }));
});

test('ops of one shape each print their own operands', () => {
  const lines = ['%a, %b', '%b, %b', '%b, %a', '%a, %a'].map((pair, n) => `%${n} = arith.subi ${pair} : i32`);
  const printed = printOp(parseModule(inFunction(...lines)));
  expect(printed.match(/(?<=subi ).*(?= :)/g)).toEqual([
    '%arg0, %arg1',
    '%arg1, %arg1',
    '%arg1, %arg0',
    '%arg0, %arg0',
  ]);
});

test('an op that changes leaves its shape behind', () => {
  const module = parseModule(inFunction(...[0, 1, 2].map((n) => `%${n} = arith.subi %a, %b : i32`)));
  const body = module.body.entry.first.regions[0].entry;
  const last = body.bodyOps.at(-1);
  last.setAttr('note', IntegerAttr.get(7, i64));
  expect(printOp(module).match(/note = 7/g)).toHaveLength(1);
  last.uses[1].set(body.args[2]);
  expect(() => verifyChanges(module)).toThrow("'rhs' of type i64");
});

test('uses are listed latest first, however late they are asked for', () => {
  const module = parseModule(inFunction(...[0, 1, 2].map((n) => `%${n} = arith.subi %a, %b : i32`)));
  const body = module.body.entry.first.regions[0].entry;
  const [first, second, third] = body.bodyOps;
  second.uses[1].set(body.args[0]);
  const order = body.args[0].uses.map(({ op, index }) => `${[first, second, third].indexOf(op)}.${index}`);
  expect(order).toEqual(['1.1', '2.0', '1.0', '0.0']);
});

test('a name without its prefix means nothing outside the regions of its dialect', () => {
  const calls = ['call @g() : () -> ()', 'call @g() : () -> ()'];
  const text = (...more) => `func.func private @g()\n${inFunction(...calls, ...more)}`;
  expect(outcome(text()).match(/"func.call"/g)).toHaveLength(2);
  expect(outcome(text('scf.execute_region {', ...calls, 'scf.yield', '}'))).toContain("6:1 there is no op 'call'");
});
