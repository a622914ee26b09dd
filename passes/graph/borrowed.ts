/**
 * A `restrict` tensor borrows its buffer, which the program may change once the tensor has been read. When a copy of the
 * tensor is simplified away, as two transpositions are, its readers would come too late.
 */
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import { anyOp, type Operation, Rewriter, type Use, type Value } from '../../ir/index.ts';
import { mayOverlap, memoryUsesOf } from '../analysis/memory/index.ts';

const View = anyOp(tensor.ExtractSlice, tensor.Cast, tensor.ExpandShape, tensor.CollapseShape, tensor.Reshape);

/** The first op after the bridge that may write or free its buffer. */
function changeAfter(bridge: bufferization.ToTensorOp): Operation | undefined {
  const changes = (op: Operation): boolean =>
    memoryUsesOf(op).some(({ buffer, isWrite }) => isWrite && (!buffer || mayOverlap(buffer, bridge.buffer)));
  let op = bridge.next;
  while (op && !changes(op)) op = op.next;
  return op;
}

/** The uses of a tensor, and of the views taken of it so far, that come after `change`. */
function usesAfter(change: Operation, value: Value): Use[] {
  return value.uses.flatMap((use) => {
    const user = change.block?.ancestorOf(use.op);
    if (user && change.isBefore(user) && !use.op.is(tensor.Dim)) return [use];
    return use.op.is(View) ? usesAfter(change, use.op.results[0]) : [];
  });
}

/** Runs `simplify`, and then gives a copy to each reader that it has made late. One that was written late stays so. */
export function keepingBorrowedContents(root: Operation, simplify: () => void): void {
  const timely = root.findAll(bufferization.ToTensor).filter((bridge) => {
    const change = bridge.restrict && changeAfter(bridge);
    return change && usesAfter(change, bridge.result).length === 0;
  });
  simplify();
  const rw = new Rewriter();
  for (const bridge of timely) {
    const change = !bridge.isErased && changeAfter(bridge);
    if (!change) continue;
    for (const use of usesAfter(change, bridge.result))
      rw.setOperand(use, rw.focus(change).emit(bufferization.AllocTensor, { copy: use.value, result: use.value.type }));
  }
}
