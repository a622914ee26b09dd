/** Comparisons, and operators on truths and bits. */
import * as arith from '../../../api/dialects/arith.ts';
import { map } from '../arrays/broadcasting.ts';
import { type Body, cast } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Relation } from '../arrays/scalars.ts';
import { BOOL, workingType } from '../file/data-types.ts';
import { FLOATS, INTEGERS, type Kinds, type Node, type Operators, type Translate } from '../node.ts';
import { pairOf } from './arithmetic.ts';
import { unary } from './functions.ts';

const TRUTHS: Kinds = ['bool'];

function test(operands: readonly Operand[], body: Body): Operand {
  const widened = operands.map((x) => cast(x, workingType(x.type)));
  return map(widened, body, BOOL);
}

const comparison =
  (relation: Relation): Translate =>
  (node) =>
    test(pairOf(node), (f, a, b) => f.is(a, relation, b));

const bitwise =
  (name: 'and' | 'or' | 'xor', kinds: Kinds): Translate =>
  (node) =>
    map(pairOf(node, kinds), (f, a, b) => f[name](a, b));

/** A shift by the width or more, or by a negative amount, moves every bit out. */
function shift(node: Node): Operand {
  if (!node.has('direction')) node.fail('it needs a direction');
  const isLeft = node.choice('direction', ['LEFT', 'RIGHT']) === 'LEFT';
  return map(pairOf(node, INTEGERS), (f, a, amount) => {
    const held = f.binary(arith.MinUI, amount, f.type.element.width - 1);
    if (!isLeft && f.type.kind === 'signed') return f.binary(arith.ShRSI, a, held);
    return f.select(f.is(held, '==', amount), isLeft ? f.shiftLeft(a, held) : f.shiftRight(a, held), 0);
  });
}

export const LOGIC: Operators = {
  Equal: comparison('=='),
  Greater: comparison('>'),
  GreaterOrEqual: comparison('>='),
  Less: comparison('<'),
  LessOrEqual: comparison('<='),
  And: bitwise('and', TRUTHS),
  Or: bitwise('or', TRUTHS),
  Xor: bitwise('xor', TRUTHS),
  Not: unary((f, a) => f.not(a), TRUTHS),
  BitwiseAnd: bitwise('and', INTEGERS),
  BitwiseOr: bitwise('or', INTEGERS),
  BitwiseXor: bitwise('xor', INTEGERS),
  BitwiseNot: unary((f, a) => f.not(a), INTEGERS),
  BitShift: shift,
  IsNaN: (node) => test(node.alike(1, FLOATS), (f, a) => f.is(a, '!=', a)),
  IsInf: (node) =>
    test(node.alike(1, FLOATS), (f, a) => {
      const isAbove = node.flag('detect_positive', true) && f.is(a, '==', Infinity);
      const isBelow = node.flag('detect_negative', true) && f.is(a, '==', -Infinity);
      return node.code.bit(node.code.any(isAbove, isBelow));
    }),
  Where(node) {
    const [condition, a, b] = node.inputs(3);
    if (condition.type !== BOOL || a.type !== b.type)
      node.fail(`it cannot choose by ${condition} between ${a} and ${b}`);
    return map([condition, a, b], (f, holds, x, y) => f.select(holds, x, y), a.type);
  },
};
