/** Turns ops on constants into constants. These can be large, so none of this is a canonical form. */
import * as tensor from '../../dialects/tensor/index.ts';
import {
  allIndices,
  constantIndex,
  DenseAttr,
  evaluateOnConstants,
  FloatAttr,
  IntegerAttr,
  isEffectFree,
  linearize,
  numberToBits,
  type Pattern,
  pattern,
  type Value,
} from '../../ir/index.ts';

const MOST_ELEMENTS = 2 ** 24;

function scalarConstant(value: Value | undefined): IntegerAttr | FloatAttr | undefined {
  const constant = value?.constant;
  return constant instanceof IntegerAttr || constant instanceof FloatAttr ? constant : undefined;
}

/** generate { yield 5 }  =>  dense<5> */
const generateAsConstant = pattern('generate-as-constant', tensor.Generate, {
  match(op) {
    if (!op.result.type.isStatic || !isEffectFree(op)) return 'the shape is dynamic, or the body has effects';
    return scalarConstant(op.regions[0].entry.terminator.operands[0]) ?? 'the body does not yield a constant';
  },
  rewrite: (element, rw, { result: { type } }) => rw.constant(DenseAttr.splat(type, element), type),
});

/** Without `aggressive`, a constant that has other users is not copied. */
export function asConstantPatterns(aggressive: boolean): Pattern[] {
  /** pad dense<[1, 2]> low[1] high[0] with 0  =>  dense<[0, 1, 2]> */
  const padAsConstant = pattern('pad-as-constant', tensor.Pad, {
    match(op) {
      const [source, border] = [op.source.constant, scalarConstant(tensor.paddingValue(op))];
      if (op.nofold) return "the pad is marked 'nofold'";
      if (!(source instanceof DenseAttr) || !border) return 'the source or the padding is not constant';
      if (source.isLarge) return 'the source is too large';
      if (!aggressive && !op.source.hasOneUse) return 'the source has other users';
      const [low, high] = [op.low, op.high].map((amounts) => amounts.map((amount) => constantIndex(amount) ?? -1));
      if ([...low, ...high].some((amount) => amount < 0)) return 'an amount is not a constant, or negative';
      const type = op.source.type.withShape(tensor.paddedShape(op.source.type.shape, low, high));
      return type.count <= MOST_ELEMENTS ? { source, border, low, type } : 'the constant would be too large';
    },
    rewrite({ source, border, low, type }, rw, op) {
      const { shape } = op.source.type;
      const bits = new Array<bigint>(type.count).fill(
        border instanceof FloatAttr ? border.bits : numberToBits(border.type, border.value),
      );
      let position = 0;
      for (const indices of allIndices(shape))
        bits[
          linearize(
            indices.map((at, dim) => at + low[dim]),
            type.shape,
          )
        ] = source.bitsAt(position++);
      return tensor.castTo(rw, rw.constant(DenseAttr.fromBits(type, bits), type), op.result.type);
    },
  });
  return [generateAsConstant, padAsConstant];
}

/** extract_slice dense<[1, 2, 3]> [1] [2] [1]  =>  dense<[2, 3]>, if nothing else needs the whole */
export const sliceAsConstant = pattern('slice-as-constant', tensor.ExtractSlice, {
  match(op) {
    const constants = op.operands.flatMap((operand) => operand.constant ?? []);
    if (constants.length < op.operands.length || !op.result.type.isStatic) return 'an operand is not constant';
    if (!op.source.hasOneUse) return 'the source has other users';
    return evaluateOnConstants(op, constants) ?? 'the slice has no constant value';
  },
  rewrite: ([value], rw, op) => rw.constant(value, op.result.type),
});
