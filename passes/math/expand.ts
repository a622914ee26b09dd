import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import {
  bitLength,
  definePass,
  didYouMean,
  elementTypeOf,
  index,
  type Operation,
  type OpMatcher,
  option,
  type Pattern,
  PipelineError,
  rewriteOnce,
  type Value,
} from '../../ir/index.ts';
import { expansion, type Formula, needsConstants } from '../arith/formula.ts';
import { expandFPowI, expandPowF } from './expand-powers.ts';
import { ceil, lacksRangeToRound, round, roundEven } from './expand-rounding.ts';

// The hyperbolic functions go through expm1 and log1p, since exp and log would lose every digit near zero.

function sinh(x: Value, f: Formula): Value {
  return f.mul(f.sub(f.apply(math.ExpM1, x), f.apply(math.ExpM1, f.apply(arith.NegF, x))), 0.5);
}

function cosh(x: Value, f: Formula): Value {
  return f.mul(f.add(f.apply(math.Exp, x), f.apply(math.Exp, f.apply(arith.NegF, x))), 0.5);
}

/** With a negative exponent nothing overflows. */
function tanh(x: Value, f: Formula): Value {
  const decay = f.apply(math.ExpM1, f.mul(f.apply(math.AbsF, x), -2));
  return f.float(math.CopySign, f.div(decay, f.add(decay, 2)), x);
}

/** log1p(a + a² / (1 + sqrt(1 + a²))), with the fraction divided through by a so that a² cannot overflow. */
function asinh(x: Value, f: Formula): Value {
  const magnitude = f.apply(math.AbsF, x);
  const inverse = f.div(1, magnitude);
  const excess = f.div(magnitude, f.add(inverse, f.apply(math.Sqrt, f.add(f.mul(inverse, inverse), 1))));
  return f.float(math.CopySign, f.apply(math.Log1p, f.add(magnitude, excess)), x);
}

function acosh(x: Value, f: Formula): Value {
  const excess = f.sub(x, 1);
  return f.apply(math.Log1p, f.add(excess, f.mul(f.apply(math.Sqrt, excess), f.apply(math.Sqrt, f.add(x, 1)))));
}

function atanh(x: Value, f: Formula): Value {
  return f.mul(f.sub(f.apply(math.Log1p, x), f.apply(math.Log1p, f.apply(arith.NegF, x))), 0.5);
}

/** A binary search: wherever the top bits are all zero, counts them and shifts them out. */
function countLeadingZeros(x: Value, f: Formula): Value {
  const width = BigInt(arith.widthOf(x.type));
  let [rest, count] = [x, f.value(0n, x.type)];
  for (let step = (1n << BigInt(bitLength(width - 1n))) / 2n; step > 0n; step /= 2n) {
    const isClear = f.cmpi(f.int(arith.ShRUI, rest, width - step), 'eq', 0n);
    count = f.select(isClear, f.int(arith.AddI, count, step), count);
    rest = f.select(isClear, f.int(arith.ShLI, rest, step), rest);
  }
  return f.select(f.cmpi(x, 'eq', 0n), width, count);
}

type Objection = (op: Operation) => string | undefined;
type Entry = [mnemonic: string, pattern: Pattern];

function entry<O>(
  def: OpMatcher<O> & { name: string },
  expand: (op: O & Operation, f: Formula) => Value,
  objection?: Objection,
): Entry {
  const mnemonic = def.name.replace('math.', '');
  return [mnemonic, expansion(`expand-${mnemonic}`, def, expand, (op) => needsConstants(op) ?? objection?.(op))];
}

function unary(def: arith.FloatUnaryDef, expand: (x: Value, f: Formula) => Value, objection?: Objection): Entry {
  return entry(def, (op, f) => expand(op.operand, f), objection);
}

const EXPANSIONS = new Map([
  unary(math.Sinh, sinh),
  unary(math.Cosh, cosh),
  unary(math.Tanh, tanh),
  unary(math.Asinh, asinh),
  unary(math.Acosh, acosh),
  unary(math.Atanh, atanh),
  unary(math.Tan, (x, f) => f.div(f.apply(math.Sin, x), f.apply(math.Cos, x))),
  unary(math.Exp2, (x, f) => f.apply(math.Exp, f.mul(x, Math.LN2))),
  unary(math.Rsqrt, (x, f) => f.div(1, f.apply(math.Sqrt, x))),
  unary(math.Ceil, ceil, lacksRangeToRound),
  unary(math.Round, round, lacksRangeToRound),
  unary(math.RoundEven, roundEven, lacksRangeToRound),
  entry(math.PowF, expandPowF, lacksRangeToRound),
  entry(math.FPowI, expandFPowI),
  entry(math.Fma, ({ a, b, c }, f) => f.add(f.mul(a, b), c)),
  entry(math.ClampF, ({ value, min, max }, f) => f.float(arith.MaximumF, f.float(arith.MinimumF, value, max), min)),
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
  summary: 'Spells out math ops in arith and more basic math ops. An expanded fma rounds twice.',
  creates: ['arith', 'math'],
  options: { ops: option.strings('The ops to expand, without their prefix. By default, all that have an expansion.') },
  run: (root, { ops }) => rewriteOnce(root, ops.length > 0 ? ops.map(expansionOf) : [...EXPANSIONS.values()]),
});
