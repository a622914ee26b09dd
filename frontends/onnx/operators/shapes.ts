/** Operators that read or change a shape, and keep the elements. */
import { isPermutation, type Mixed, range } from '../../../api/index.ts';
import { broadcast } from '../arrays/broadcasting.ts';
import { concat, reshape, squeeze, transpose, unsqueeze } from '../arrays/layout.ts';
import { constantOf, fromElements, type Operand, spellSizes } from '../arrays/operand.ts';

import { BOOL, INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';

function sizesAsTensor({ code }: Node, sizes: readonly Mixed[], shape?: readonly number[]): Operand {
  const elements = sizes.map((size) => code.integer(size));
  return fromElements(code, INT64, elements, shape);
}

/** In the shape that Reshape is given, 0 keeps a size, and one -1 takes what is left. */
function resolveShape(node: Node, x: Operand, written: readonly Mixed[]): Mixed[] {
  const { code } = node;
  const misfit = `${x} cannot take the shape ${spellSizes(written)}`;
  const sizes = written.map((size, dim) => {
    code.require(code.compare(size, '>=', -1), misfit);
    if (node.flag('allowzero')) return size;
    const isZero = code.compare(size, '==', 0);
    if (dim >= x.rank) code.require(size !== 0, misfit);
    if (dim >= x.rank || code.same(size, x.sizes[dim])) return size;
    if (typeof size === 'number' || code.compare(size, '>=', 0) !== true)
      return code.select(isZero, x.sizes[dim], size);
    // A size that was computed from others is meant as it is, and a choice here would hide it from all that follows.
    const isAsMeant = code.any(code.not(isZero), code.compare(x.sizes[dim], '==', 0));
    code.require(isAsMeant, `size ${dim} of the new shape is computed to be 0, which would keep that of ${x}`);
    return size;
  });

  const areOpen = sizes.map((size) => code.compare(size, '==', -1));
  if (areOpen.every((isOpen) => isOpen === false)) return sizes;
  code.require(code.compare(code.add(...areOpen.map((isOpen) => code.select(isOpen, 1, 0))), '<=', 1), misfit);
  const given = code.mul(...sizes.map((size, dim) => code.select(areOpen[dim], 1, size)));
  const rest = code.floorDiv(x.count, code.select(code.any(...areOpen), given, 1));
  return sizes.map((size, dim) => code.select(areOpen[dim], rest, size));
}

export const SHAPES: Operators = {
  Identity: (node) => node.input(0),
  // An optional that holds a tensor is that tensor.
  Optional: (node) => node.input(0),
  OptionalGetElement: (node) => node.input(0),
  OptionalHasElement: (node) => constantOf(node.code, BOOL, [node.optional(0) ? 1 : 0], []),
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
    return broadcast(node.input(0), node.countsIn(node.input(1)));
  },
  Concat: (node) =>
    concat(node.alike(), node.axis(node.int('axis', node.opset < 4 ? 1 : undefined), node.input(0).rank)),
};
