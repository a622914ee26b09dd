/**
 * The shared questions about the elements that transfers touch. Each errs on the safe side, and knows of masks,
 * permutation maps, views and vscale. Two transfers are compared with their SSA values held equal, so the
 * answer says nothing of different iterations of a loop. On tensors only positions count, whichever tensor they are in.
 */
import {
  type AffineExpr,
  constantExpr,
  constantSplat,
  Dim,
  MemRefType,
  sameIndices,
  TensorType,
  type Value,
} from '../../ir/index.ts';
import { hasUnitStrides, withDims } from '../common/slices.ts';
import * as memref from '../memref/index.ts';
import { IndexOrder } from './index-order.ts';
import { maskState } from './known-masks.ts';
import type { Transfer } from './transfer.ts';

/** From `start` up to, but not including, `end`. */
interface Span {
  readonly start: AffineExpr;
  readonly end: AffineExpr;
}

/** The number of elements that a transfer spans in each dim of its base. */
export function extentsOf({ map, type, indices }: Transfer): Dim[] {
  return indices.map((_, dim) => type.dims[map.resultOfDim(dim) ?? -1] ?? Dim.unit);
}

function spansOf(transfer: Transfer, facts: IndexOrder): Span[] {
  return extentsOf(transfer).map((extent, dim) => {
    const start = facts.index(transfer.indices[dim]);
    return { start, end: start.add(facts.lanes(extent)) };
  });
}

/** The box around a transfer, in the buffer that lies behind the casts and unit-stride subviews of its base. */
function footprintOf(transfer: Transfer, facts: IndexOrder): { buffer: Value; spans: Span[] } {
  let buffer: Value = transfer.base;
  let spans = spansOf(transfer, facts);
  for (;;) {
    const source = buffer.producer(memref.Cast)?.source;
    const view = buffer.producer(memref.SubView);
    if (source?.is(MemRefType)) buffer = source;
    else if (view && hasUnitStrides(view)) {
      const first = { start: constantExpr(0), end: constantExpr(1) };
      spans = withDims(spans, memref.droppedDimsOf(view), first).map(({ start, end }, dim) => {
        const offset = facts.index(view.offsets[dim]);
        return { start: start.add(offset), end: end.add(offset) };
      });
      buffer = view.source;
    } else return { buffer, spans };
  }
}

const onTensors = (a: Transfer, b: Transfer): boolean =>
  a.base.is(TensorType) && b.base.is(TensorType) && a.indices.length === b.indices.length;

/** False only if the indices show that the two touch no element in common. Two buffers are left to `passes/analysis/memory`. */
export function mayOverlap(a: Transfer, b: Transfer): boolean {
  if (maskState(a.mask) === 'all-false' || maskState(b.mask) === 'all-false') return false;
  if (a.base.is(TensorType) !== b.base.is(TensorType)) return false;
  const facts = new IndexOrder();
  const [first, second] = [footprintOf(a, facts), footprintOf(b, facts)];
  if (!onTensors(a, b) && first.buffer !== second.buffer) return true;
  const endsBefore = (x: Span, y: Span): boolean => facts.provesAtMost(x.end, y.start);
  const areApart = first.spans.some(
    (span, dim) => endsBefore(span, second.spans[dim]) || endsBefore(second.spans[dim], span),
  );
  return !areApart || memref.mayOverlapItself(first.buffer);
}

/** Every lane is enabled, whichever way the transfer is masked. */
function isUnmasked({ op, masking }: Transfer): boolean {
  return maskState(op.mask) === 'all-true' && maskState(masking?.mask) === 'all-true';
}

/** Each lane of one stands for the same position as that lane of the other. Bases, masks and bounds are not compared. */
export function haveSameLanes(a: Transfer, b: Transfer): boolean {
  return a.type === b.type && a.map === b.map && sameIndices(a.indices, b.indices);
}

/** True only if `outer` is sure to touch every element that `inner` does. */
export function covers(outer: Transfer, inner: Transfer): boolean {
  const sharesBounds = onTensors(outer, inner) || outer.base === inner.base;
  if (!isUnmasked(outer))
    return sharesBounds && outer.hasSimpleMask && outer.mask === inner.mask && haveSameLanes(outer, inner);
  const facts = new IndexOrder();
  const [big, small] = [footprintOf(outer, facts), footprintOf(inner, facts)];
  // A transfer that may run past the end of a view stops there, where another view of the buffer goes on.
  if (!sharesBounds && !(big.buffer === small.buffer && isInBounds(outer))) return false;
  return big.spans.every(
    ({ start, end }, dim) =>
      facts.provesAtMost(start, small.spans[dim].start) && facts.provesAtMost(small.spans[dim].end, end),
  );
}

/** True only if the transfer touches every element of its base. */
export function coversBase(transfer: Transfer): boolean {
  const facts = new IndexOrder();
  const isWhole = ({ start, end }: Span, dim: number): boolean =>
    start.asConstant() === 0 && facts.provesAtMost(facts.size(transfer.base, dim), end);
  return isUnmasked(transfer) && spansOf(transfer, facts).every(isWhole);
}

/**
 * True if no enabled lane along this dim of the vector lies past the end of the base: the op promises it, or the indices
 * and sizes prove it. Under a mask, the promise says nothing of the lanes that are off.
 */
export function isDimInBounds(transfer: Transfer, vectorDim: number): boolean {
  const dim = transfer.baseDims[vectorDim];
  if (dim === undefined || transfer.inBounds[vectorDim]) return true;
  const facts = new IndexOrder();
  const end = facts.index(transfer.indices[dim]).add(facts.lanes(transfer.type.dims[vectorDim]));
  return facts.provesAtMost(end, facts.size(transfer.base, dim));
}

/** It is promised or proved that no enabled lane lies past the end. */
export function isInBounds(transfer: Transfer): boolean {
  return transfer.inBounds.every((_, dim) => isDimInBounds(transfer, dim));
}

/**
 * True if the lanes, in row-major order, are consecutive elements of a buffer. Only the first dim that is not 1 can be
 * scalable, or shorter than its dim of the base. Whether the lanes are enabled and in bounds are other questions.
 */
export function isContiguous({ base, map, type, movesVectors }: Transfer): boolean {
  if (!base.is(MemRefType) || movesVectors || !map.isMinorIdentity()) return false;
  const first = type.dims.findIndex((dim) => !dim.isUnit);
  if (first < 0) return true;
  const dims = type.dims.slice(first);
  const sizes = base.type.shape.slice(-dims.length);
  return (
    dims.every((dim, i) => i === 0 || dim.fixed === sizes[i]) &&
    memref.areTrailingDimsContiguous(base.type, dims.length)
  );
}

/** True if `read` gives just the vector that `write` stored, provided that it sees the same base with nothing between. */
export function readsBack(write: Transfer, read: Transfer): boolean {
  if (!haveSameLanes(write, read) || !isInBounds(write)) return false;
  if (isUnmasked(write) && isUnmasked(read)) return true;
  // Lanes that are off read as padding, which must then be what the vector holds in every lane.
  const splat = constantSplat(write.vector);
  const padsAlike = read.isRead && splat !== undefined && splat.attrAt(0) === read.padding.constant;
  return padsAlike && read.hasSimpleMask && write.hasSimpleMask && (isUnmasked(write) || write.mask === read.mask);
}
