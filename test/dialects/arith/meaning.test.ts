import { expect, test } from 'vitest';
import { Func } from '../../../dialects/func/index.ts';
import { isSpeculatable, POISON, parseModule } from '../../../ir/index.ts';
import { Interpreter } from '../../../runtime/interpreter/interpreter.ts';
import { apply, argument, cast, compare, constant, type Expr, functionText, op, select } from './expressions.ts';

const parse = (expr: Expr) => parseModule(functionText(expr)).findAll(Func)[0];
const run = (expr: Expr) => new Interpreter().invoke(parse(expr), [])[0];
const onInts = (name: string, a: number, b: number) => apply(name, constant(a), constant(b));
const float = (text: string) => constant(text, 'f32');

test.each([
  ['addi', 7, 1, -8n],
  ['addi overflow<nsw>', 7, 1, POISON],
  ['addi overflow<nuw>', 7, 1, -8n],
  ['subi overflow<nuw>', 1, 2, POISON],
  ['muli overflow<nuw>', -1, 2, POISON],
  ['shli overflow<nsw>', 4, 1, POISON],
  ['shli', 1, 4, POISON],
  ['shrui', -8, 3, 1n],
  ['shrsi', -8, 3, -1n],
  ['shrsi exact', 6, 2, POISON],
  ['divsi', -7, 2, -3n],
  ['divui', -7, 2, 4n],
  ['divui exact', 7, 2, POISON],
  ['ceildivsi', -7, -2, 4n],
  ['ceildivui', -1, 2, -8n],
  ['floordivsi', -7, 2, -4n],
  ['remsi', -7, 2, -1n],
  ['remui', -1, 4, 3n],
  ['maxui', -1, 7, -1n],
])('%s of %d and %d at 4 bits', (name, a, b, expected) => {
  expect(run(onInts(name, a, b))).toBe(expected);
});

test('a division with no result is a fault', () => {
  expect(() => run(onInts('remui', 1, 0))).toThrow('the divisor is zero');
  expect(() => run(onInts('divsi', -8, -1))).toThrow('does not fit in 4 bits');
});

test('a division is speculatable only where no dividend makes it fault', () => {
  const x = argument('i4');
  const divisions = [
    apply('remui', x, x),
    apply('divsi', x, constant(-1)),
    apply('divui', x, constant(-1)),
    apply('floordivsi', x, constant(2)),
  ];
  const verdicts = divisions.map((expr) => parse(expr).body.entry.bodyOps.every(isSpeculatable));
  expect(verdicts).toEqual([false, false, true, true]);
});

test('NaN, signed zero and poison', () => {
  const nan = float('0x7FC00000');
  expect(run(apply('minimumf', float('0.0'), float('-0.0')))).toBe(-0);
  expect(run(apply('maximumf', nan, float('1.0')))).toBe(NaN);
  expect(run(apply('maxnumf', nan, float('1.0')))).toBe(1);
  expect(['one', 'une'].map((predicate) => run(compare(predicate, nan, nan)))).toEqual([0n, -1n]);
  expect(['-0.9', '15.9', '16.0'].map((text) => run(cast('fptoui', float(text), 'i4')))).toEqual([0n, -1n, POISON]);
  expect(
    run(
      select(
        constant(0, 'i1'),
        op('i4', [], () => 'ub.poison : i4'),
        constant(3),
      ),
    ),
  ).toBe(3n);
});
