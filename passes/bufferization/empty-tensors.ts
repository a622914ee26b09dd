/** An empty tensor can be any tensor of its shape. Choosing the place where the result must end up saves a buffer and a copy. */

import * as bufferization from '../../dialects/bufferization/index.ts';
import { sliceOf } from '../../dialects/common/slices.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  afterValue,
  anyOp,
  DestinationStyle,
  Dominance,
  definePass,
  definePatternPass,
  isTensorType,
  lowering,
  mayHaveSameShape,
  type Operation,
  type OpOf,
  Rewriter,
  TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';

/** The operands that have the shape of `value`, and whose buffer it can take over. */
function destinationsOf(value: Value): readonly Use[] {
  const { op } = value;
  if (!op) return [];
  if (op.name === tensor.Cast.name) return op.uses;
  const init = DestinationStyle.of(op)?.inits[value.index];
  if (init) return init.value.type === value.type ? [init] : [];
  const isStatic = value.is(TensorType) && value.type.isStatic;
  const carried = op.is(scf.For) ? scf.carriedBy(op)[value.index] : undefined;
  if (carried)
    return isStatic || chainFrom(carried.yielded).some((use) => use.value === carried.arg) ? [carried.init] : [];
  return isStatic && op.is(scf.If) ? op.regions.map((region) => region.entry.terminator.uses[value.index]) : [];
}

function chainFrom(start: Use): Use[] {
  const chain = new Set([start]);
  for (const use of chain) for (const next of destinationsOf(use.value)) chain.add(next);
  return [...chain];
}

const emptyUsesBehind = (start: Use): Use[] => chainFrom(start).filter((use) => use.value.producer(tensor.Empty));

const Insertion = anyOp(tensor.InsertSlice, tensor.ParallelInsertSlice, bufferization.MaterializeInDestination);
type InsertionOp = OpOf<typeof Insertion>;

/** The part of its destination that `op` overwrites. */
function buildOverwritten(rw: Rewriter, op: InsertionOp): Value {
  const { source, dest } = op;
  if (op.is(tensor.AnyInsertSlice))
    return rw.emit(tensor.ExtractSlice, { source: dest, ...sliceOf(op), result: source.type });
  if (isTensorType(dest.type)) return dest;
  // Only one op can hold the promise that nothing else makes a tensor of this buffer.
  rw.modify(op, () => op.setAttr('restrict', undefined));
  return rw.emit(bufferization.ToTensor, { buffer: dest, restrict: true, writable: true });
}

/** insert_slice (fill (empty)) into d[s]  =>  insert_slice (fill (extract_slice d[s])) into d[s] */
export function eliminateEmptyTensors(rw: Rewriter, root: Operation): void {
  const dominance = new Dominance();
  for (const op of root.findAll(Insertion)) {
    const needed = op.operands.slice(1);
    for (const use of emptyUsesBehind(op.uses[0])) {
      if (!isTensorType(op.dest.type) && !op.getAttr('restrict')) break;
      const empty = use.value;
      if (empty === op.dest || !mayHaveSameShape(empty.type, op.source.type)) continue;
      const isValid = (anchor: Operation | undefined): boolean =>
        anchor !== undefined &&
        !anchor.parentOp?.is(scf.InParallel) &&
        (anchor.contains(use.op) || dominance.opDominates(anchor, use.op)) &&
        needed.every((value) => dominance.valueDominates(value, anchor));
      const anchor = [empty.op, ...needed.map((value) => afterValue(value).anchor)].find(isValid);
      if (!anchor) continue;
      rw.focus(anchor).setOperand(use, tensor.castTo(rw, buildOverwritten(rw, op), empty.type));
    }
  }
}

definePass('eliminate-empty-tensors', {
  summary: 'Computes a tensor that is inserted into another right in its place there, instead of in an empty tensor.',
  run: (root) => eliminateEmptyTensors(new Rewriter(), root),
});

/** generic ins(fill (empty)) outs(d)  =>  generic ins(empty) outs(fill d), where the body does not read d */
export function reuseUnreadInits(rw: Rewriter, root: Operation): void {
  const dominance = new Dominance();
  for (const op of root.findAll(linalg.Generic)) {
    const view = linalg.structured(op);
    for (const input of view.reductionLoops.length === 0 ? view.inputUses : []) {
      const { value } = input;
      const [empty, ...others] = emptyUsesBehind(input).map((use) => use.value);
      const isTwin = (use: Use): boolean =>
        !view.reads(use) && use.value.type === value.type && view.mapOf(use) === view.mapOf(input);
      const init = view.mapOf(input).isPermutation() ? view.initUses.find(isTwin) : undefined;
      if (
        !init ||
        !empty?.op ||
        others.length > 0 ||
        empty.type !== value.type ||
        !dominance.valueDominates(init.value, empty.op)
      )
        continue;
      rw.replaceUses(empty, init.value);
      rw.setOperand(init, input.value);
      rw.setOperand(input, empty);
      rw.replaceUses(view.argOf(input), view.argOf(init));
    }
  }
}

/** tensor.empty  =>  bufferization.alloc_tensor */
export function emptyToAllocTensor(rw: Rewriter, op: tensor.EmptyOp): Operation {
  const alloc = rw
    .focus(op)
    .create(bufferization.AllocTensor, { dynamicSizes: op.dynamicSizes, result: op.result.type });
  rw.replace(op, alloc);
  return alloc;
}

definePatternPass('empty-tensor-to-alloc-tensor', {
  summary: 'Gives each empty tensor a buffer of its own.',
  patterns: () => [lowering('empty-to-alloc-tensor', tensor.Empty, (op, rw) => void emptyToAllocTensor(rw, op))],
});
