/** Quantizing and dequantizing as arithmetic on the stored integers. */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as quant from '../../dialects/quant/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  AffineMap,
  type Builder,
  constantExpr,
  DenseAttr,
  dimExpr,
  elementTypeOf,
  type FloatType,
  f32,
  f64,
  IntegerType,
  type Pattern,
  pattern,
  range,
  TensorType,
  type Type,
  UnrankedTensorType,
  type Value,
  withElementType,
} from '../../ir/index.ts';

/** Computes one element. The zero point is a float of the `exactType`. */
type Formula = (f: arith.Arithmetic, x: Value, scale: Value, zeroPoint: Value) => Value;

/** A float type that holds every stored integer, and every difference from a zero point. */
function exactType({ storage, expressed, scalings }: quant.Uniform): FloatType {
  const isSmall = scalings.every(({ zeroPoint }) => Math.abs(Number(zeroPoint)) <= 2 ** 16);
  return isSmall && storage.width <= 16 && expressed.width <= 32 ? f32 : f64;
}

/** The shape of the table of scalings, and how a tensor of some rank indexes it. */
function tableOf(
  { axis, blocks, scalings }: quant.Uniform,
  rank: number,
): { shape: readonly number[]; map: AffineMap } {
  if (!blocks) return { shape: [scalings.length], map: AffineMap.projection(rank, [axis ?? 0]) };
  const results = range(rank).map((dim) => {
    const length = quant.blockLength(blocks, dim);
    return length ? dimExpr(dim).floorDiv(length) : constantExpr(0);
  });
  return { shape: blocks.counts, map: AffineMap.get(rank, 0, results) };
}

function scaleEach(b: Builder, input: Value, uniform: quant.Uniform, element: Type, formula: Formula): Value {
  const { axis, blocks, expressed, scalings } = uniform;
  const f = new arith.Arithmetic(b);
  const exact = exactType(uniform);
  const withOneScaling = (x: Value): Value =>
    formula(f, x, b.constant(scalings[0].scale, expressed), b.constant(scalings[0].zeroPoint, exact));
  if (!input.is(TensorType)) return withOneScaling(input);
  const sizes = tensor.sizesOf(b, input);
  if (axis === undefined && !blocks)
    return linalg.buildMapped(b, { sizes, element, inputs: [input] }, ([x]) => withOneScaling(x));
  const { shape, map } = tableOf(uniform, sizes.length);
  const table = (type: FloatType, entry: (scaling: quant.Scaling) => number): Value =>
    b.emit(arith.Constant, { value: DenseAttr.get(TensorType.get(shape, type), scalings.map(entry)) });
  const inputs = [
    input,
    table(expressed, ({ scale }) => scale),
    table(exact, (scaling) => Number(quant.zeroPointOf(uniform, scaling))),
  ];
  const maps = [AffineMap.identity(sizes.length), map, map];
  return linalg.buildMapped(b, { sizes, element, inputs, maps }, ([x, scale, zero]) => formula(f, x, scale, zero));
}

function uniformOf({ type }: Value): quant.Uniform | string {
  const element = elementTypeOf(type);
  if (type instanceof UnrankedTensorType) return 'its rank is not known';
  return quant.UniformType.test(element) ? element.params : `${element} does not say how to scale`;
}

/** qcast x  =>  scast (fptosi clamp(roundeven(x / scale) + zero)) */
const quantize = pattern('lower-qcast', quant.QCast, {
  match: (op) => uniformOf(op.result),
  rewrite(uniform, rw, { input, result }) {
    const { min, max, width, isSigned } = uniform.storage;
    const bits = IntegerType.get(width);
    const stored = scaleEach(rw, input, uniform, bits, (f, x, scale, zero) => {
      const steps = f.apply(math.RoundEven, f.convert(f.div(x, scale), zero.type));
      const moved = f.add(f.select(f.compareFloats(steps, 'uno', steps), 0, steps), zero);
      return f.convert(f.binary(arith.MinimumF, f.binary(arith.MaximumF, moved, min), max), bits, isSigned);
    });
    return rw.emit(quant.SCast, { input: stored, result: result.type });
  },
});

/** dcast q  =>  (sitofp (scast q) - zero) * scale */
const dequantize = pattern('lower-dcast', quant.DCast, {
  match: (op) => uniformOf(op.input),
  rewrite(uniform, rw, { input }) {
    const { storage, expressed } = uniform;
    const stored = rw.fold(quant.SCast, { input, result: withElementType(input.type, IntegerType.get(storage.width)) });
    return scaleEach(rw, stored, uniform, expressed, (f, x, scale, zero) =>
      f.mul(f.convert(f.sub(f.convert(x, zero.type, storage.isSigned), zero), expressed), scale),
    );
  },
});

export const castLowerings: readonly Pattern[] = [quantize, dequantize];
