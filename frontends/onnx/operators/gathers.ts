/** Operators that read elements at positions that another tensor gives. */
import { type Mixed, range } from '../../../api/index.ts';
import { requireIndices } from '../arrays/checks.ts';
import type { Code } from '../arrays/code.ts';
import { reshape, slice } from '../arrays/layout.ts';
import { compute, counter } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Operators } from '../node.ts';

/** A negative index counts from the end. */
export const fromStart = (code: Code, i: Mixed, size: Mixed): Mixed =>
  code.select(code.compare(i, '<', 0), code.add(i, size), i);

/** `x` with `axis` replaced by the dims of `indices`, which are in range. */
export function gather(x: Operand, indices: Operand, axis: number): Operand {
  const { code } = x;
  const sizes = x.sizes.toSpliced(axis, 1, ...indices.sizes);
  if (indices.count === 1) {
    const offset = fromStart(code, code.size(indices.item), x.sizes[axis]);
    return reshape(slice(x, { [axis]: { offset, size: 1 } }), sizes);
  }
  return compute(code, x.type, sizes, [[indices, range(indices.rank).map((dim) => axis + dim)]], (_, i) => {
    const at: Mixed[] = sizes.map((_size, loop) => counter(code, loop));
    return x.at(at.toSpliced(axis, indices.rank, fromStart(code, code.size(i), x.sizes[axis])));
  });
}

export const GATHERS: Operators = {
  Gather(node) {
    const [x, indices] = node.inputs(2);
    const axis = node.axis(node.int('axis', 0), x.rank);
    requireIndices(indices, x.sizes[axis], `axis ${axis} of ${x}`);
    return gather(x, indices, axis);
  },
};
