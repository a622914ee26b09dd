import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import {
  bitLength,
  definePass,
  didYouMean,
  elementTypeOf,
  f32,
  f64,
  index,
  type Operation,
  type OpMatcher,
  option,
  type Pattern,
  PipelineError,
  rewriteOnce,
  type Value,
} from '../../ir/index.ts';
import { expansion, needsConstants } from '../arith/expansion.ts';
import { acosh, asinh, atanh, cosh, sinh, tanh } from './expand-hyperbolic.ts';
import { exp2, expandFPowI, expandPowF, isSmallPower } from './expand-powers.ts';
import { ceil, lacksRangeToRound, round, roundEven } from './expand-rounding.ts';
import { computeIn, lacksWiderType } from './working-precision.ts';

/** A binary search: wherever the top bits are all zero, counts them and shifts them out. */
function countLeadingZeros(x: Value, f: arith.Arithmetic): Value {
  const width = BigInt(arith.widthOf(x.type));
  let [rest, count] = [x, f.operand(0n, x.type)];
  for (let step = (1n << BigInt(bitLength(width - 1n))) / 2n; step > 0n; step /= 2n) {
    const isClear = f.compare(f.shiftRight(rest, width - step), 'eq', 0n);
    count = f.select(isClear, f.add(count, step), count);
    rest = f.select(isClear, f.shiftLeft(rest, step), rest);
  }
  return f.select(f.compare(x, 'eq', 0n), width, count);
}

type Objection = (op: Operation) => string | undefined;
type Entry = [mnemonic: string, pattern: Pattern];

function entry<O>(
  def: OpMatcher<O> & { name: string },
  expand: (op: O & Operation, f: arith.Arithmetic) => Value,
  objection?: Objection,
): Entry {
  const mnemonic = def.name.replace('math.', '');
  return [mnemonic, expansion(`expand-${mnemonic}`, def, expand, (op) => needsConstants(op) ?? objection?.(op))];
}

function unary(
  def: arith.FloatUnaryDef,
  expand: (x: Value, f: arith.Arithmetic) => Value,
  objection?: Objection,
): Entry {
  return entry(def, (op, f) => expand(op.operand, f), objection);
}

/** In a type narrower than f32, the steps would overflow, and their roundings would take most of the digits. */
function inexact(def: arith.FloatUnaryDef, expand: (x: Value, f: arith.Arithmetic) => Value): Entry {
  return unary(def, (x, f) => computeIn(f32, [x], f, (wide) => expand(wide, f)));
}

const EXPANSIONS = new Map([
  inexact(math.Sinh, sinh),
  inexact(math.Cosh, cosh),
  inexact(math.Tanh, tanh),
  inexact(math.Asinh, asinh),
  inexact(math.Acosh, acosh),
  inexact(math.Atanh, atanh),
  inexact(math.Tan, (x, f) => f.div(f.apply(math.Sin, x), f.apply(math.Cos, x))),
  unary(math.Exp2, exp2, lacksWiderType),
  inexact(math.Rsqrt, (x, f) => f.div(1, f.apply(math.Sqrt, x))),
  unary(math.Ceil, ceil, lacksRangeToRound),
  unary(math.Round, round, lacksRangeToRound),
  unary(math.RoundEven, roundEven, lacksRangeToRound),
  entry(math.PowF, expandPowF, (op) => (isSmallPower(op) ? undefined : (lacksRangeToRound(op) ?? lacksWiderType(op)))),
  entry(math.FPowI, expandFPowI, (op) => (isSmallPower(op) ? undefined : lacksWiderType(op))),
  entry(math.Fma, (op, f) => computeIn(f64, op.operands, f, (a, b, c) => f.add(f.mul(a, b), c)), lacksWiderType),
  entry(math.ClampF, ({ value, min, max }, f) => f.binary(arith.MaximumF, f.binary(arith.MinimumF, value, max), min)),
  entry(
    math.CountLeadingZeros,
    ({ operand }, f) => countLeadingZeros(operand, f),
    (op) => (elementTypeOf(op.results[0].type) === index ? 'the width of an index depends on the target' : undefined),
  ),
]);

function expansionOf(mnemonic: string): Pattern {
  const found = EXPANSIONS.get(mnemonic);
  if (!found)
    throw new PipelineError(`there is no expansion for '${mnemonic}'${didYouMean(mnemonic, EXPANSIONS.keys())}`);
  return found;
}

export const mathExpandOps = definePass('math-expand-ops', {
  summary: 'Spells out math ops in arith and more basic math ops, where that keeps their accuracy.',
  creates: ['arith', 'math'],
  options: { ops: option.strings('The ops to expand, without their prefix. By default, all that have an expansion.') },
  run: (root, { ops }) => rewriteOnce(root, ops.length > 0 ? ops.map(expansionOf) : [...EXPANSIONS.values()]),
});
