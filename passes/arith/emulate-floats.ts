import * as arith from '../../dialects/arith/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  after,
  afterValue,
  anyOp,
  definePass,
  didYouMean,
  elementTypeOf,
  FLOAT_FORMATS,
  FloatType,
  matcher,
  memo,
  type Operation,
  type OpMatcher,
  option,
  PipelineError,
  Rewriter,
  type Type,
  typesOf,
  type Value,
  withElementType,
} from '../../ir/index.ts';

/** The float type that a pass option names. */
export function floatTypeNamed(name: string): FloatType {
  if (FLOAT_FORMATS.has(name)) return FloatType.get(name);
  throw new PipelineError(`'${name}' is not a float type${didYouMean(name, FLOAT_FORMATS.keys())}`);
}

/**
 * Makes the ops of some kinds compute in `target` wherever they use a float type that `isUnsupported`, rounding each
 * result back. The conversions allow contraction, so `--canonicalize` can then drop the roundings in between.
 */
export function computeInWiderFloats(
  rw: Rewriter,
  root: Operation,
  kinds: OpMatcher<unknown>,
  isUnsupported: (type: FloatType) => boolean,
  target: FloatType,
): void {
  const fastmath = ['contract'] as const;
  const widened = new Map<Value, Value>();
  const widenType = (type: Type): Type => {
    const element = elementTypeOf(type);
    return element instanceof FloatType && isUnsupported(element) ? withElementType(type, target) : type;
  };
  const needsWidening = ({ type }: Value): boolean => widenType(type) !== type;
  const widen = (value: Value): Value =>
    memo(widened, value, () =>
      rw.at(afterValue(value), () => rw.emit(arith.ExtF, { in: value, out: widenType(value.type), fastmath })),
    );

  for (const op of root.findAll(kinds)) {
    if (!op.operands.some(needsWidening) && !op.results.some(needsWidening)) continue;
    // An integer that `target` cannot hold would be rounded twice.
    if (op.is(anyOp(arith.SIToFP, arith.UIToFP)) && arith.widthOf(op.in.type) > target.format.precision) continue;
    // A masking op holds just the one op that it masks, so the conversions go round it.
    const outer = vector.maskingOpOf(op) ?? op;
    rw.focus(outer);
    const swap = (value: Value): Value => (needsWidening(value) ? widen(value) : value);
    const narrowTypes = typesOf(outer.results);
    for (const holder of new Set([op, outer])) {
      rw.modify(holder, () => {
        holder.setOperands(holder.operands.map(swap));
        for (const result of holder.results) result.setType(widenType(result.type));
      });
    }
    for (const result of outer.results) {
      const out = narrowTypes[result.index];
      if (out === result.type) continue;
      const rounded = rw.at(after(outer), () => rw.emit(arith.TruncF, { in: result, out, fastmath }));
      rw.replaceUses(result, rounded, (use) => use.op !== rounded.op);
    }
  }
}

const doesNoArithmetic = anyOp(
  arith.Constant,
  arith.Select,
  arith.Bitcast,
  arith.ExtF,
  arith.TruncF,
  arith.ScalingExtF,
  arith.ScalingTruncF,
);
const VectorArithmetic = anyOp(
  vector.Contraction,
  vector.FMA,
  vector.MultiDimReduction,
  vector.OuterProduct,
  vector.Reduction,
  vector.Scan,
);
const FloatArithmetic = matcher((def) =>
  def.dialect?.name === 'arith' ? !doesNoArithmetic.covers(def) : VectorArithmetic.covers(def),
);

definePass('arith-emulate-unsupported-floats', {
  summary: 'Does arithmetic on float types that the target lacks in a wider type.',
  creates: ['arith'],
  options: {
    sourceTypes: option.strings('The float types that have no arithmetic.'),
    targetType: option.string('The type to compute in.', 'f32'),
  },
  run(root, { sourceTypes, targetType }) {
    const [sources, target] = [sourceTypes.map(floatTypeNamed), floatTypeNamed(targetType)];
    const tooWide = sources.find((source) => source.width >= target.width);
    if (tooWide) throw new PipelineError(`${tooWide} cannot be emulated in ${target}, which is no wider`);
    computeInWiderFloats(new Rewriter(), root, FloatArithmetic, (type) => sources.includes(type), target);
  },
});
