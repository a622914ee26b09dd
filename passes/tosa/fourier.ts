/** A transform of matrices is one of their rows and then one of their columns, each a product with a matrix of waves. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  AffineMap,
  f64,
  i64,
  type Mixed,
  type Pattern,
  range,
  symbolExpr,
  TensorType,
  type Value,
} from '../../ir/index.ts';
import { type Tensor, type Translator, translation } from './translator.ts';

/** The first `count` frequencies along a dim. `parts` are the real elements, and the imaginary ones unless they are zero. */
function transformAlong(t: Translator, parts: readonly Tensor[], dim: number, turn: number, count?: Mixed): Tensor[] {
  const { builder } = t;
  const { element } = parts[0].type;
  const own = t.sizes(parts[0]);
  const [length, sizes] = [own[dim], own.with(dim, count ?? own[dim])];
  const real = (x: Value): Value => t.convert(t.convert(x, i64), f64);
  const waves = [math.Cos, math.Sin].map((wave) =>
    linalg.buildMapped(builder, { sizes: [length, sizes[dim]], element }, () => {
      const [at, frequency] = linalg.buildIndices(builder, 2);
      const phase = t.div(real(t.binary(arith.RemUI, t.mul(at, frequency), length)), real(builder.index(length)));
      return t.convert(t.apply(wave, t.mul(phase, turn)), element);
    }),
  );
  const [source, table, output] = [range(3).with(dim, 3), [3, dim], range(3)].map((loops) =>
    AffineMap.projection(4, loops),
  );
  const fields = {
    inputs: [...waves, ...parts],
    inits: [t.filled(sizes, 0, element), t.filled(sizes, 0, element)],
    maps: [table, table, ...parts.map(() => source), output, output],
    iterators: linalg.iteratorsFor(output),
  };
  const { results } = linalg.buildGeneric(builder, fields, ([cos, sin, re, ...rest]) => {
    const [[im], [sumRe, sumIm]] = [rest.slice(0, -2), rest.slice(-2)];
    const [x, y] = [t.mul(re, cos), t.mul(re, sin)];
    return [t.add(sumRe, im ? t.sub(x, t.mul(im, sin)) : x), t.add(sumIm, im ? t.add(y, t.mul(im, cos)) : y)];
  });
  return results.map((result) => result.as(TensorType));
}

function transform(t: Translator, parts: readonly Tensor[], isInverse: boolean, columns?: Mixed): Tensor[] {
  const turn = (isInverse ? 2 : -2) * Math.PI;
  return transformAlong(t, transformAlong(t, parts, 2, turn, columns), 1, turn);
}

export const fourierLowerings: readonly Pattern[] = [
  translation(tosa.FFT2D, (op, t) => transform(t, [t.plain(op.inputReal), t.plain(op.inputImag)], op.inverse)),
  translation(tosa.RFFT2D, (op, t) => {
    const input = t.plain(op.inputReal);
    return transform(
      t,
      [input],
      false,
      affine.applyFolded(t.builder, symbolExpr(0).floorDiv(2).add(1), [t.size(input, 2)]),
    );
  }),
];
