import {
  anyType,
  CachedSyntax,
  defineOp,
  evaluateElementwise,
  fromBool,
  Grid,
  HandlesPoison,
  i1,
  isTensorType,
  isTrue,
  like,
  MovesBits,
  type OpOf,
  oneOf,
  Poison,
  Pure,
  type RuntimeValue,
  SelectLike,
  VectorType,
  withElementType,
} from '../../ir/index.ts';
import { boolLike, boolsFor, FAST_MATH_FORMAT, fastMathProps, floatLike, intLike } from './fields.ts';
import { compareInts, INT_PREDICATES } from './integer-rules.ts';

export const CmpI = defineOp('arith.cmpi', {
  summary: 'Compares two integers, as signed or as unsigned.',
  operands: { lhs: intLike, rhs: like('lhs') },
  results: { result: boolsFor('lhs') },
  props: { predicate: oneOf(INT_PREDICATES) },
  traits: Pure,
  format: '$predicate `,` $lhs `,` $rhs attr-dict `:` type($lhs)',
  scalar: ({ lhs, rhs }, _, op) => fromBool(compareInts(op.predicate, lhs, rhs)),
});
export type CmpIOp = OpOf<typeof CmpI>;

/** Each predicate, with the outcomes that satisfy it: less, equal, greater, or `?` for unordered. */
const FLOAT_OUTCOMES = {
  false: '',
  oeq: '=',
  ogt: '>',
  oge: '>=',
  olt: '<',
  ole: '<=',
  one: '<>',
  ord: '<=>',
  ueq: '?=',
  ugt: '?>',
  uge: '?>=',
  ult: '?<',
  ule: '?<=',
  une: '?<>',
  uno: '?',
  true: '?<=>',
};
export type FloatPredicate = keyof typeof FLOAT_OUTCOMES;
const FLOAT_PREDICATES = Object.keys(FLOAT_OUTCOMES).filter((word): word is FloatPredicate => word in FLOAT_OUTCOMES);

export function compareFloats(predicate: FloatPredicate, lhs: number, rhs: number): boolean {
  const outcome = lhs < rhs ? '<' : lhs > rhs ? '>' : lhs === rhs ? '=' : '?';
  return FLOAT_OUTCOMES[predicate].includes(outcome);
}

export const CmpF = defineOp('arith.cmpf', {
  summary: 'Compares two floats. A NaN fails the predicates that start with `o`, and passes those with `u`.',
  operands: { lhs: floatLike, rhs: like('lhs') },
  results: { result: boolsFor('lhs') },
  props: { predicate: oneOf(FLOAT_PREDICATES), ...fastMathProps },
  traits: Pure,
  format: `$predicate ',' $lhs ',' $rhs ${FAST_MATH_FORMAT} attr-dict ':' type($lhs)`,
  scalar: ({ lhs, rhs }, _, op) => fromBool(compareFloats(op.predicate, lhs, rhs)),
});
export type CmpFOp = OpOf<typeof CmpF>;

/** Poison in the value that is not picked does no harm. */
function pick(condition: RuntimeValue, ifTrue: RuntimeValue, ifFalse: RuntimeValue): RuntimeValue {
  if (!(condition instanceof Poison)) return isTrue(condition) ? ifTrue : ifFalse;
  return ifTrue instanceof Grid ? Grid.filled(ifTrue.shape, condition) : condition;
}

export const Select = defineOp('arith.select', {
  summary: 'One of two values, picked as a whole by an i1, or element by element by a mask.',
  operands: { condition: boolLike, true_value: anyType, false_value: like('true_value') },
  results: { result: like('true_value') },
  traits: Pure | HandlesPoison | MovesBits | CachedSyntax,
  format: '$condition `,` $true_value `,` $false_value attr-dict `:` custom<types>($condition, $true_value)',
  directives: {
    types: {
      parse(parser, draft) {
        const first = parser.type();
        const second = parser.accept(',') ? parser.type() : undefined;
        draft.setTypes('condition', second ? first : i1);
        draft.setTypes('true_value', second ?? first);
      },
      print: (out, { condition, result }) =>
        out.write(out.types(condition.type === i1 ? [result.type] : [condition.type, result.type])),
    },
  },
  verify({ condition, result: { type } }) {
    if (condition.type === i1) return undefined;
    const isMaskable = type instanceof VectorType || isTensorType(type);
    if (isMaskable && condition.type === withElementType(type, i1)) return undefined;
    return `needs a condition of type i1${isMaskable ? ` or ${withElementType(type, i1)}` : ''}, not ${condition.type}`;
  },
  scalar: ({ condition, trueValue, falseValue }) => pick(condition, trueValue, falseValue),
  evaluate: ({ condition, trueValue, falseValue }, op): RuntimeValue | readonly RuntimeValue[] =>
    condition instanceof Grid
      ? evaluateElementwise(op, [condition, trueValue, falseValue])
      : pick(condition, trueValue, falseValue),
});
export type SelectOp = OpOf<typeof Select>;

SelectLike.implement(Select, (op) => ({ condition: op.condition, ifTrue: op.trueValue, ifFalse: op.falseValue }));
