/** Operators that read an image at positions that another tensor gives. */
import * as arith from '../../../api/dialects/arith.ts';
import * as math from '../../../api/dialects/math.ts';
import * as scf from '../../../api/dialects/scf.ts';
import type { Mixed, Value } from '../../../api/index.ts';
import { evenShare, requireBelow, requireEach, requireSizes } from '../arrays/checks.ts';
import { reshape } from '../arrays/layout.ts';
import { cast, generate, widened } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { FLOAT32, FLOAT64, INT64, workingType } from '../file/data-types.ts';
import { FLOATS, type Node, NUMBERS, type Operators } from '../node.ts';
import { withBias } from './convolutions.ts';
import { clampedPlace, cubic, LINEAR, sample, type Tap, tapOrZero, weighted } from './interpolation.ts';
import { matmul } from './products.ts';
import { kernelOf, windowsOf } from './windows.ts';

/** The most spatial axes, since the taps of all are written out. */
const MOST_AXES = 4;

/** The images, of which an element can be read wherever one is asked for. */
function imagesOf(node: Node, kinds = FLOATS): Operand {
  const [{ code }, [x]] = [node, node.alike(1, kinds)];
  if (x.rank < 3 || x.rank > MOST_AXES + 2) node.fail(`it needs images of 1 to ${MOST_AXES} dimensions, not ${x}`);
  for (const size of x.sizes.slice(2)) code.require(code.compare(size, '>', 0), `the images of ${x} are empty`);
  return x;
}

/** Folds a position back and forth between two mirrors. */
function reflected(f: Scalars, position: Value, first: number, span: Value): Value {
  const within = f.binary(arith.RemF, f.abs(f.sub(position, first)), f.mul(span, 2));
  return f.add(f.sub(span, f.abs(f.sub(within, span))), first);
}

function gridSample(node: Node): Operand {
  const { code } = node;
  const x = imagesOf(node, NUMBERS);
  const [[batch, channels, ...lengths], aligns] = [x.sizes, node.flag('align_corners')];
  const grid = requireSizes(node.input(1), [batch, ...lengths.map(() => undefined), lengths.length], 'the grid');
  if (grid.type.kind !== 'float') node.fail(`the grid must hold floats, unlike ${grid}`);
  const mode = node.choice('mode', ['linear', 'bilinear', 'nearest', 'cubic', 'bicubic']);
  const padding = node.choice('padding_mode', ['zeros', 'border', 'reflection']);
  const f = new Scalars(code.builder, x.type === FLOAT64 || grid.type === FLOAT64 ? FLOAT64 : FLOAT32);

  function tapsAt(coordinate: Value, length: Mixed): Tap[] {
    // -1 and 1 stand for the centres of the outermost elements, or for their outer edges.
    const [first, span] = aligns ? [0, f.sub(f.ofSize(length), 1)] : [-0.5, f.ofSize(length)];
    const position = f.add(f.mul(f.mul(f.add(coordinate, 1), span), 0.5), first);
    const tap = (whole: Value, weight?: Value): Tap => {
      if (padding === 'zeros') return tapOrZero(f, length, whole, weight);
      return {
        place: clampedPlace(f, padding === 'border' ? whole : reflected(f, whole, first, span), length),
        weight,
      };
    };
    if (mode === 'nearest') return [tap(f.apply(math.RoundEven, position))];
    // Far outside, all taps fall on the border, and an infinite position would have no weights.
    const near = padding === 'border' ? f.clamp(position, -2, f.add(f.ofSize(length), 1)) : position;
    return weighted(f, mode.endsWith('cubic') ? cubic(-0.75) : LINEAR, near).map((pair) => tap(...pair));
  }

  return generate(code, x.type, [batch, channels, ...grid.sizes.slice(1, -1)], (_, [image, channel, ...place]) => {
    const coordinate = (axis: number): Value =>
      new Scalars(code.builder, grid.type).to(f.type, grid.at([image, ...place, lengths.length - 1 - axis]));
    const taps = lengths.map((length, axis) => tapsAt(coordinate(axis), length));
    return f.to(x.type, sample(f, x, [image, channel], taps));
  });
}

function affineGrid(node: Node): Operand {
  const { code } = node;
  const [batch, , ...lengths] = node.sizesIn(node.input(1));
  const axes = lengths.length;
  if (axes !== 2 && axes !== 3) node.fail('the size must be that of a batch of images or volumes');
  for (const size of lengths) code.require(code.compare(size, '>=', 0), 'a size is negative');
  const [given] = node.alike(1, FLOATS);
  const theta = widened(requireSizes(given, [batch, axes, axes + 1], 'theta'));
  const grid = generate(code, theta.type, [theta.sizes[0], ...lengths, axes], (f, [image, ...at]) => {
    const coordinates = lengths.map((length, axis) => {
      const [twice, size] = [f.mul(f.ofSize(at[axis]), 2), f.ofSize(length)];
      return f.sub(
        node.flag('align_corners') ? f.div(twice, f.max(f.sub(size, 1), 1)) : f.div(f.add(twice, 1), size),
        1,
      );
    });
    const entry = (column: number): Value => theta.at([image, at[axes], column]);
    return coordinates.reverse().reduce((sum, x, column) => f.add(sum, f.mul(x, entry(column))), entry(axes));
  });
  return cast(grid, given.type);
}

/** The most samples along one axis of a bin. It bounds the time that a region of absurd size takes. */
const MOST_SAMPLES = 4096;

function roiAlign(node: Node): Operand {
  const { code } = node;
  const x = requireSizes(imagesOf(node), [undefined, undefined, undefined, undefined], 'the images');
  const regions = widened(requireSizes(node.alike(2)[1], [undefined, 4], 'the regions'));
  const images = requireSizes(node.input(2), [regions.sizes[0]], 'the batch indices');
  requireBelow(images, x.sizes[0], 'a batch index names no image');
  // ONNX Runtime takes the greatest of the weighted corners, where the operator's text asks for that of the samples.
  if (node.choice('mode', ['avg', 'max']) === 'max')
    node.fail("the mode 'max' is not supported, since runtimes disagree on it");
  const shifts =
    node.opset >= 16 &&
    node.choice('coordinate_transformation_mode', ['half_pixel', 'output_half_pixel']) === 'half_pixel';
  const [bins, ratio] = [[node.int('output_height', 1), node.int('output_width', 1)], node.int('sampling_ratio', 0)];
  if (Math.min(...bins) < 1 || ratio < 0)
    node.fail('the sizes of the output must be positive, and sampling_ratio not negative');
  const [f, scale] = [new Scalars(code.builder, regions.type), node.float('spatial_scale', 1)];
  const longest = (MOST_SAMPLES * Math.min(...bins)) / 2;
  if (ratio === 0)
    requireEach(regions, (_, a) => f.is(f.abs(f.mul(a, scale)), '<=', longest), 'a region is far too large');

  return generate(code, x.type, [regions.sizes[0], x.sizes[1], ...bins], (_, [region, channel, ...bin]) => {
    const axes = bins.map((count, axis) => {
      const [start, end] = [1 - axis, 3 - axis].map((i) =>
        f.sub(f.mul(regions.at([region, i]), scale), shifts ? 0.5 : 0),
      );
      const width = f.div(shifts ? f.sub(end, start) : f.max(f.sub(end, start), 1), count);
      const samples = ratio || code.max(code.size(f.to(INT64, f.apply(math.Ceil, width))), 0);
      return { first: f.add(start, f.mul(f.ofSize(bin[axis]), width)), width, samples };
    });
    function sumOver(taps: readonly Tap[][], start: Value): Value {
      if (taps.length === axes.length) return f.add(start, sample(f, x, [images.at([region]), channel], taps));
      const [{ first, width, samples }, length] = [axes[taps.length], x.sizes[2 + taps.length]];
      return scf.forLoop(code.builder, { lower: 0, upper: samples, step: 1, inits: [start] }, (i, [sum]) => {
        const position = f.add(first, f.div(f.mul(f.add(f.ofSize(i), 0.5), width), f.ofSize(samples)));
        const exists = f.and(f.is(position, '>=', -1), f.is(position, '<=', f.ofSize(length)));
        const next = weighted(f, LINEAR, position).map(([whole, weight]) => ({
          place: clampedPlace(f, whole, length),
          weight,
          exists,
        }));
        return [sumOver([...taps, next], sum)];
      }).results[0];
    }
    const count = code.max(code.mul(...axes.map(({ samples }) => samples)), 1);
    return f.to(x.type, f.div(sumOver([], f.constant(0)), f.ofSize(count)));
  });
}

/** Samples the windows, which the offsets bend, and then multiplies them by the weights as matrices. */
function deformableConvolution(node: Node): Operand {
  const { code } = node;
  const [x, [, weights, givenOffsets], givenMask] = [imagesOf(node), node.alike(3), node.optional(4)];
  const [[batch, channels, ...lengths], kernel] = [x.sizes, kernelOf(node, weights)];
  const windows = windowsOf(node, x, kernel);
  const [places, groups, sets] = [windows.map(({ count }) => count), node.int('group', 1), node.int('offset_group', 1)];
  const [depth, perSet] = [groups, sets].map((parts) => evenShare(code, channels, parts, `the channels of ${x}`));
  const filters = evenShare(code, weights.sizes[0], groups, `the filters of ${weights}`);
  code.agree(depth, weights.sizes[1], `the channels of a group of ${x} and those that ${weights} reads`);
  const split = (y: Operand, parts: readonly Mixed[], what: string): Operand =>
    reshape(cast(requireSizes(y, [batch, code.mul(...parts), ...places], what), workingType(x.type)), [
      batch,
      ...parts,
      ...places,
    ]);
  const offsets = split(givenOffsets, [sets, ...kernel, kernel.length], 'the offsets');
  const mask = givenMask && split(givenMask, [sets, ...kernel], 'the mask');

  const columns = generate(
    code,
    offsets.type,
    [batch, channels, ...kernel, ...places],
    (f, [image, channel, ...at]) => {
      const [tap, place, set] = [
        at.slice(0, kernel.length),
        at.slice(kernel.length),
        code.floorDiv(channel, code.max(perSet, 1)),
      ];
      const taps = windows.map(({ stride, dilation, low }, axis) => {
        const straight = code.sub(code.add(code.mul(place[axis], stride), code.mul(tap[axis], dilation)), low);
        const position = f.add(f.ofSize(straight), offsets.at([image, set, ...tap, axis, ...place]));
        return weighted(f, LINEAR, position).map((pair) => tapOrZero(f, lengths[axis], ...pair));
      });
      const element = sample(f, x, [image, channel], taps);
      return mask ? f.mul(element, mask.at([image, set, ...at])) : element;
    },
  );
  const inner = code.mul(depth, ...kernel);
  const sums = matmul(
    reshape(weights, [groups, filters, inner]),
    reshape(columns, [batch, groups, inner, code.mul(...places)]),
  );
  return withBias(reshape(sums, [batch, weights.sizes[0], ...places]), node.optional(3), x.type);
}

export const SAMPLING: Operators = {
  AffineGrid: affineGrid,
  DeformConv: deformableConvolution,
  GridSample: gridSample,
  RoiAlign: roiAlign,
};
