/** What convolutions and poolings share. Images have their batch first, their channels last, and the axes between. */
import * as affine from '../../dialects/affine/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import { type Mixed, range, symbolExpr, type Value } from '../../ir/index.ts';
import type { Tensor, Translator } from './translator.ts';

export interface Sliding {
  readonly output: Value;
  /** Before and after each axis. */
  readonly pad: readonly number[];
  readonly stride: readonly number[];
  readonly dilation?: readonly number[];
}

export function padImage(t: Translator, source: Tensor, pad: readonly number[], value: () => Value): Tensor {
  if (pad.every((amount) => amount === 0)) return source;
  const side = (first: number): number[] => [0, ...range(pad.length / 2).map((axis) => pad[2 * axis + first]), 0];
  return tensor.pad(t.builder, { source, low: side(0), high: side(1), value: value() }).result;
}

/** The sizes of the output but for its channels: one element for each place of a window in the padded image. */
export function slidingSizes(t: Translator, op: Sliding, image: Tensor, window: readonly Mixed[]): Mixed[] {
  const { output, pad, stride, dilation } = op;
  return t.resultSizes(output, window.length + 1, (dim) => {
    if (dim === 0) return t.size(image, 0);
    const axis = dim - 1;
    const reach = symbolExpr(1)
      .sub(1)
      .mul(dilation?.[axis] ?? 1)
      .add(1);
    const places = symbolExpr(0)
      .add(pad[2 * axis] + pad[2 * axis + 1])
      .sub(reach)
      .floorDiv(stride[axis])
      .add(1);
    return affine.applyFolded(t.builder, places, [t.size(image, dim), window[axis]]);
  });
}
