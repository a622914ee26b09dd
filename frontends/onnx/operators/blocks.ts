import { applyPermutation, counted, invertPermutation, range } from '../../../api/index.ts';
import { evenShare, requireBelow, requireSizes } from '../arrays/checks.ts';
import { reshape, transpose } from '../arrays/layout.ts';
import { cast, counter, nest, widened } from '../arrays/loops.ts';
import { empty, filled, type Operand, spellSizes } from '../arrays/operand.ts';
import { walk } from '../arrays/steps.ts';
import { type Node, NUMBERS, type Operators } from '../node.ts';
import { perAxis, windowsOf } from './windows.ts';

/** The order of [batch, channel, row, row in block, column, column in block] where the blocks are among the channels. */
const DEEP_ORDERS = { DCR: [0, 3, 5, 1, 2, 4], CRD: [0, 1, 3, 5, 2, 4] };

function blockingOf(node: Node): { x: Operand; block: number; order: readonly number[] } {
  const [x, block] = [node.input(0), node.int('blocksize')];
  if (x.rank !== 4) node.fail(`it needs a batch of images, not ${x}`);
  if (block < 1) node.fail('blocksize must be positive');
  return { x, block, order: DEEP_ORDERS[node.choice('mode', ['DCR', 'CRD'])] };
}

function depthToSpace(node: Node): Operand {
  const [{ code }, { x, block, order }] = [node, blockingOf(node)];
  const [batch, depth, rows, columns] = x.sizes;
  const channels = evenShare(code, depth, block * block, `the channels of ${x}`);
  const sizes = [batch, channels, rows, block, columns, block];
  const moved = transpose(reshape(x, applyPermutation(sizes, order)), invertPermutation(order));
  return reshape(moved, [batch, channels, code.mul(rows, block), code.mul(columns, block)]);
}

function spaceToDepth(node: Node): Operand {
  const [{ code }, { x, block, order }] = [node, blockingOf(node)];
  const [batch, channels, ...places] = x.sizes;
  const [rows, columns] = places.map((size) => evenShare(code, size, block, `the rows and the columns of ${x}`));
  const moved = transpose(reshape(x, [batch, channels, rows, block, columns, block]), order);
  return reshape(moved, [batch, code.mul(channels, block * block), rows, columns]);
}

/** Each place of the image sums, over the taps of a window, the element of the window that has that tap there. */
function columnsToImage(node: Node): Operand {
  const { code } = node;
  const x = requireSizes(node.alike(1, NUMBERS)[0], [undefined, undefined, undefined], 'the columns');
  const [image, kernel] = [node.sizesIn(node.input(1)), node.sizesIn(node.input(2))];
  for (const size of image) code.require(code.compare(size, '>=', 0), 'the image has a negative size');
  const sizes = [x.sizes[0], evenShare(code, x.sizes[1], code.mul(...kernel), `axis 1 of ${x}`), ...image];
  const windows = windowsOf(node, { sizes }, kernel);
  const blocks = widened(reshape(x, [sizes[0], sizes[1], ...kernel, ...windows.map(({ count }) => count)]));
  const tapLoops = kernel.map((_, axis) => sizes.length + axis);
  const [sums] = nest(
    [[empty(code, blocks.type, kernel), tapLoops]],
    [[filled(code, blocks.type, sizes, 0), range(sizes.length)]],
    (f, _, sum) => {
      const taps = tapLoops.map((loop) => counter(code, loop));
      const found = windows.map(({ stride, dilation, low, count }, axis) => {
        const start = code.sub(code.add(counter(code, 2 + axis), low), code.mul(taps[axis], dilation));
        const window = code.min(code.max(code.floorDiv(start, stride), 0), code.sub(count, 1));
        return { window, exists: code.compare(code.mul(window, stride), '==', start) };
      });
      const element = blocks.at([counter(code, 0), counter(code, 1), ...taps, ...found.map(({ window }) => window)]);
      return f.add(sum, f.select(code.bit(code.all(...found.map(({ exists }) => exists))), element, 0));
    },
  );
  return cast(sums, x.type);
}

function maxUnpool(node: Node): Operand {
  const { code } = node;
  const [x, kernel, stated] = [node.input(0), node.ints('kernel_shape'), node.optional(2)];
  const axes = kernel.length;
  if (x.rank !== axes + 2) node.fail(`a window of ${counted(axes, 'dimension')} does not fit ${x}`);
  const [strides, pads] = [perAxis(node, 'strides', axes, 1), perAxis(node, 'pads', axes, 0, 2)];
  const places = kernel.map((size, axis) =>
    code.add(code.mul(code.sub(x.sizes[axis + 2], 1), strides[axis]), size - pads[axis] - pads[axis + axes]),
  );
  for (const size of places) code.require(code.compare(size, '>', 0), 'the padding leaves no output');
  const sizes = [...x.sizes.slice(0, 2), ...places];
  // ONNX's own example takes the indices to be within `sizes` even then, and ONNX Runtime within the stated shape.
  const ambiguous = `an output_shape other than ${spellSizes(sizes)} leaves open which shape the indices count in`;
  const shape = stated ? node.sizesIn(stated) : sizes;
  code.require(
    shape.length === x.rank && code.all(...shape.map((size, dim) => code.compare(size, '==', sizes[dim]))),
    ambiguous,
  );

  const count = code.mul(...sizes);
  const indices = requireSizes(node.input(1), x.sizes, 'the indices');
  requireBelow(indices, count, 'an index lies outside the output');
  return reshape(
    walk(x.sizes, filled(code, x.type, [count], 0), (y, at) => y.set([indices.sizeAt(at)], x.at(at))),
    sizes,
  );
}

export const BLOCKS: Operators = {
  Col2Im: columnsToImage,
  DepthToSpace: depthToSpace,
  MaxUnpool: maxUnpool,
  SpaceToDepth: spaceToDepth,
};
