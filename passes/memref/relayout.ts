/** Puts a view in the place of a buffer that has the same shape but another layout. */
import * as memref from '../../dialects/memref/index.ts';
import {
  Call,
  type MemRefType,
  RegionFlow,
  type Rewriter,
  SelectLike,
  Terminator,
  type Use,
  type Value,
  ViewLike,
} from '../../ir/index.ts';

/** The op would break, or mean something else, if this operand had other strides. */
function pinsLayout({ op, value }: Use): boolean {
  if (op.is(memref.Store)) return op.value === value;
  return op.has(Terminator) || [Call, RegionFlow, SelectLike, ViewLike].some((kind) => kind.matches(op));
}

/** Why the users of a buffer cannot take one with another offset and other outer strides, if they cannot. */
export function checkCanRelayout(buffer: Value): string | undefined {
  for (const use of buffer.uses) {
    const { op } = use;
    const problem = op.is(memref.SubView)
      ? checkCanRelayout(op.result)
      : pinsLayout(use) && `'${op.name}' depends on the layout of the buffer`;
    if (problem) return problem;
  }
  return undefined;
}

/** Replaces the uses of a buffer for which `checkCanRelayout` has no objection. Its subviews get new types. */
export function relayout(rw: Rewriter, buffer: Value, replacement: Value<MemRefType>): void {
  for (const use of buffer.uses) {
    const { op } = use;
    if (op.is(memref.SubView)) {
      relayout(rw, op.result, memref.subView(rw.focus(op), replacement, op, memref.droppedDimsOf(op)));
      rw.erase(op);
    } else rw.setOperand(use, replacement);
  }
}
