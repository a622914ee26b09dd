/** A window that slides over the spatial dimensions, which stand between the batch and the channels. */
import { floorDiv, isDynamic, range } from '../../ir/index.ts';
import { checkAtLeast, ifKnown, object, type Shape, spellShape } from './shapes.ts';

/** Each has an entry for each spatial dimension, but `pad`, which has one before and one after. */
export interface Window {
  readonly kernel: Shape;
  readonly stride: readonly number[];
  readonly pad: readonly number[];
  readonly dilation?: readonly number[];
}

/** How far the window can move along each spatial dimension of a shape. */
export function travelOf({ kernel, pad, dilation }: Window, shape: Shape): number[] {
  return kernel.map((extent, i) =>
    ifKnown(
      [shape[i + 1], extent],
      (size) => size + pad[2 * i] + pad[2 * i + 1] - (extent - 1) * (dilation?.[i] ?? 1) - 1,
    ),
  );
}

/** How many places the window has along each spatial dimension. */
export function placesOf(window: Window, shape: Shape): number[] {
  checkAtLeast(0, 'padding', window.pad);
  checkAtLeast(1, 'strides', window.stride);
  checkAtLeast(1, 'dilations', window.dilation ?? []);
  return travelOf(window, shape).map((travel, i) =>
    ifKnown([travel], () =>
      travel >= 0
        ? floorDiv(travel, window.stride[i]) + 1
        : object(`has a window that is larger than dimension ${i + 1} of ${spellShape(shape)} with its padding`),
    ),
  );
}

/** The last window must end where the padding does. */
export function checkWholeSteps(window: Window, shape: Shape): void {
  for (const [i, travel] of travelOf(window, shape).entries()) {
    if (!isDynamic(travel) && travel % window.stride[i] !== 0)
      object(
        `moves its window by ${travel} along dimension ${i + 1}, which the stride ${window.stride[i]} does not divide`,
      );
  }
}

/** An element of the kernel and the pixel under it, each by its row-major position without the channels. */
export interface Tap {
  readonly offset: number;
  readonly pixel: number;
}

/** The taps within one image. `source` gives the pixel under an offset along a spatial dimension, if there is one. */
export function tapsBy(
  kernel: Shape,
  shape: Shape,
  batch: number,
  source: (i: number, offset: number) => number,
): Tap[] {
  let taps: Tap[] = [{ offset: 0, pixel: batch }];
  for (const [i, extent] of kernel.entries()) {
    const size = shape[i + 1];
    const steps = range(extent)
      .map((offset) => ({ offset, pixel: source(i, offset) }))
      .filter(({ pixel }) => Number.isInteger(pixel) && pixel >= 0 && pixel < size);
    taps = taps.flatMap((tap) =>
      steps.map(({ offset, pixel }) => ({ offset: tap.offset * extent + offset, pixel: tap.pixel * size + pixel })),
    );
  }
  return taps;
}

/** The taps of the window for an element of the result, apart from those in the padding. */
export function tapsAt({ kernel, stride, pad, dilation }: Window, shape: Shape, at: readonly number[]): Tap[] {
  return tapsBy(
    kernel,
    shape,
    at[0],
    (i, offset) => at[i + 1] * stride[i] - pad[2 * i] + offset * (dilation?.[i] ?? 1),
  );
}
