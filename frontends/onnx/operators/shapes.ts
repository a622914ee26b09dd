/** Operators that read or change a shape, and keep the elements. */
import { i64, isPermutation, type Mixed, range } from '../../../api/index.ts';
import { broadcast } from '../arrays/broadcasting.ts';
import { concat, reshape, squeeze, transpose, unsqueeze } from '../arrays/layout.ts';
import { fromElements, type Operand, spellSizes } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';

function sizesAsTensor({ code }: Node, sizes: readonly Mixed[], shape?: readonly number[]): Operand {
  const f = new Scalars(code.builder, INT64);
  const elements = sizes.map((size) => (typeof size === 'number' ? f.constant(size) : f.convert(size, i64)));
  return fromElements(code, INT64, elements, shape);
}

/** In the shape that Reshape is given, 0 keeps a size, and one -1 takes what is left. */
function resolveShape(node: Node, x: Operand, written: readonly Mixed[]): Mixed[] {
  const { code } = node;
  const misfit = `${x} cannot take the shape ${spellSizes(written)}`;
  const sizes = written.map((size, dim) => {
    code.require(code.compare(size, '>=', -1), misfit);
    if (node.flag('allowzero')) return size;
    if (dim >= x.rank) code.require(size !== 0, misfit);
    return dim < x.rank ? code.select(code.compare(size, '==', 0), x.sizes[dim], size) : size;
  });
  if (sizes.filter((size) => size === -1).length > 1) node.fail(misfit);
  const areOpen = sizes.map((size) => code.compare(size, '==', -1));
  if (areOpen.every((isOpen) => isOpen === false)) return sizes;
  const given = code.mul(...sizes.map((size, dim) => code.select(areOpen[dim], 1, size)));
  const rest = code.floorDiv(x.count, code.select(code.any(...areOpen), given, 1));
  return sizes.map((size, dim) => code.select(areOpen[dim], rest, size));
}

export const SHAPES: Operators = {
  Identity: (node) => node.input(0),
  Shape(node) {
    const { sizes } = node.input(0);
    return sizesAsTensor(node, sizes.slice(node.int('start', 0), node.int('end', sizes.length)));
  },
  Size: (node) => sizesAsTensor(node, [node.input(0).count], []),
  Reshape(node) {
    const [x, shape] = [node.input(0), node.optional(1)];
    return reshape(x, resolveShape(node, x, shape ? node.sizesIn(shape) : node.ints('shape')));
  },
  Flatten(node) {
    const [x, written] = [node.input(0), node.int('axis', 1)];
    const axis = written === x.rank ? written : node.axis(written, x.rank);
    return reshape(x, [node.code.mul(...x.sizes.slice(0, axis)), node.code.mul(...x.sizes.slice(axis))]);
  },
  Squeeze(node) {
    const [x, axes] = [node.input(0), node.listed(1, 'axes')];
    if (axes?.length) return squeeze(x, node.axes(axes, x.rank));
    if (!x.value.type.isStatic) node.fail(`with no axes given, the sizes of ${x} must be known`);
    const units = range(x.rank).filter((dim) => x.sizes[dim] === 1);
    return squeeze(x, units);
  },
  Unsqueeze(node) {
    const [x, axes] = [node.input(0), node.listed(1, 'axes') ?? node.fail('it needs axes')];
    return unsqueeze(x, node.axes(axes, x.rank + axes.length));
  },
  Transpose(node) {
    const x = node.input(0);
    const permutation = node.ints('perm', range(x.rank).reverse());
    if (permutation.length !== x.rank || !isPermutation(permutation))
      node.fail(`[${permutation.join(', ')}] is no permutation of the axes of ${x}`);
    return transpose(x, permutation);
  },
  Expand(node) {
    const sizes = node.sizesIn(node.input(1));
    for (const size of sizes) node.code.require(node.code.compare(size, '>=', 0), 'the shape has a negative size');
    return broadcast(node.input(0), sizes);
  },
  Concat: (node) =>
    concat(node.alike(), node.axis(node.int('axis', node.opset < 4 ? 1 : undefined), node.input(0).rank)),
};
