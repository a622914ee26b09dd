/** Elementwise operators of two inputs or more. */
import * as arith from '../../../api/dialects/arith.ts';
import * as math from '../../../api/dialects/math.ts';
import { constantFloat, constantInt, range, type Value } from '../../../api/index.ts';
import { map, mapFormula } from '../arrays/broadcasting.ts';
import { requireEach } from '../arrays/checks.ts';
import { reshape } from '../arrays/layout.ts';
import type { Body } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { FLOAT64 } from '../file/data-types.ts';
import { type Kinds, type Node, NUMBERS, type Operators, type Translate } from '../node.ts';

/** Before opset 7, the second input may be broadcast from a given axis of the first. */
function aligned(node: Node, [a, b]: readonly Operand[]): Operand[] {
  if (!node.flag('broadcast') || !node.has('axis') || b.rank === 0) return [a, b];
  const after = a.rank - node.axis(node.int('axis'), a.rank) - b.rank;
  if (after < 0) node.fail(`${b} does not fit into ${a} from axis ${node.int('axis')}`);
  return [a, reshape(b, [...b.sizes, ...range(after).map(() => 1)])];
}

/** The two inputs of a binary operator. */
export const pairOf = (node: Node, kinds?: Kinds): Operand[] => aligned(node, node.alike(2, kinds));

const binary =
  (body: Body): Translate =>
  (node) =>
    mapFormula(pairOf(node, NUMBERS), body);

const variadic =
  (combine: Body, finish = (_: Scalars, total: Value, _count: number): Value => total): Translate =>
  (node) =>
    mapFormula(node.alike(undefined, NUMBERS), (f, ...all) =>
      finish(
        f,
        all.reduce((a, b) => combine(f, a, b)),
        all.length,
      ),
    );

/** Integer division traps on a divisor of 0, which is an error, and on the least integer over -1, which wraps. */
function division(node: Node, divide: Body, overMinusOne: Body): Operand {
  const [a, b] = pairOf(node, NUMBERS);
  if (a.type.kind !== 'float' && a.count !== 0)
    requireEach(b, (f, y) => f.is(y, '!=', 0), 'an integer is divided by zero');
  return mapFormula([a, b], (f, x, y) => {
    if (a.type.kind !== 'signed') return divide(f, x, y);
    const isMinusOne = f.is(y, '==', -1);
    return f.select(isMinusOne, overMinusOne(f, x), divide(f, x, f.select(isMinusOne, 1, y)));
  });
}

/** With the sign of the dividend, as in C, or else that of the divisor, as in Python. */
function remainder(f: Scalars, x: Value, y: Value, followsDividend: boolean): Value {
  const rest = f.byKind(arith.RemF, arith.RemSI, arith.RemUI, x, y);
  if (followsDividend || f.type.kind === 'unsigned') return rest;
  const signsDiffer = f.xor(f.is(rest, '<', 0), f.is(y, '<', 0));
  const floored = f.select(f.and(signsDiffer, f.is(rest, '!=', 0)), f.add(rest, y), rest);
  return f.type.kind === 'float' ? f.binary(math.CopySign, floored, y) : floored;
}

const SMALL_POWERS = new Map<number, Body>([
  [1, (_, x) => x],
  [2, (f, x) => f.mul(x, x)],
  [3, (f, x) => f.mul(f.mul(x, x), x)],
  [4, (f, x) => f.mul(f.mul(x, x), f.mul(x, x))],
]);

const FLOAT_POWERS = new Map<number, Body>([
  ...SMALL_POWERS,
  [0.5, (f, x) => f.apply(math.Sqrt, x)],
  [-0.5, (f, x) => f.div(1, f.apply(math.Sqrt, x))],
  [-1, (f, x) => f.div(1, x)],
]);

/** By squaring, so that it is exact and wraps as products do. A negative power is rounded towards zero. */
function integerPower(f: Scalars, base: Value, g: Scalars, exponent: Value): Value {
  let [result, square] = [f.constant(1), base];
  for (const bit of range(g.type.element.width)) {
    result = f.select(g.is(g.and(g.shiftRight(exponent, bit), 1), '!=', 0), f.mul(result, square), result);
    square = f.mul(square, square);
  }
  return f.select(f.and(g.is(exponent, '<', 0), f.is(f.abs(base), '!=', 1)), 0, result);
}

function power(node: Node): Operand {
  const [x, y] = aligned(node, [node.alike(1, NUMBERS)[0], node.input(1)]);
  const { builder, elements } = node.code;
  const [only] = (y.count === 1 && elements.ifFew(y.value)) || [];
  const known = only && (constantFloat(only) ?? constantInt(only));
  const short = (x.type.kind === 'float' ? FLOAT_POWERS : SMALL_POWERS).get(Number(known));
  if (short && y.rank <= x.rank) return mapFormula([x], short);
  const raise: Body = (f, a, b) => f.binary(math.PowF, a, b);
  if (x.type === y.type && x.type.kind === 'float') return mapFormula([x, y], raise);
  const [g, wide] = [new Scalars(builder, y.type), new Scalars(builder, FLOAT64)];
  if (x.type.kind !== 'float' && y.type.kind !== 'float') return map([x, y], (f, a, b) => integerPower(f, a, g, b));
  return map([x, y], (f, a, b) => wide.to(x.type, raise(wide, f.to(FLOAT64, a), g.to(FLOAT64, b))));
}

export const ARITHMETIC: Operators = {
  Add: binary((f, a, b) => f.add(a, b)),
  Sub: binary((f, a, b) => f.sub(a, b)),
  Mul: binary((f, a, b) => f.mul(a, b)),
  Div: (node) =>
    division(
      node,
      (f, a, b) => f.div(a, b),
      (f, a) => f.negate(a),
    ),
  Mod: (node) =>
    division(
      node,
      (f, a, b) => remainder(f, a, b, node.flag('fmod')),
      (f) => f.constant(0),
    ),
  Pow: power,
  Sum: variadic((f, a, b) => f.add(a, b)),
  Mean: variadic(
    (f, a, b) => f.add(a, b),
    (f, total, count) => f.div(total, count),
  ),
  Max: variadic((f, a, b) => f.max(a, b)),
  Min: variadic((f, a, b) => f.min(a, b)),
};
