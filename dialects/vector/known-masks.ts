/** What is known of a mask before the program runs. */
import { anyOp, constantIndex, constantInt, Dim, type Mixed, type Value } from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { ConstantMask, CreateMask, VectorScale } from './masks.ts';
import { Broadcast, ShapeCast, Transpose } from './shapes.ts';
import { dimsOf } from './types.ts';

export type MaskState = 'all-true' | 'all-false' | 'unknown';

/** `n`, if the value is `n * vscale`. */
export function vscaleMultiple(value: Value): number | undefined {
  if (value.producer(VectorScale)) return 1;
  const product = value.producer(arith.MulI);
  if (product?.lhs.producer(VectorScale)) return constantIndex(product.rhs);
  return product?.rhs.producer(VectorScale) ? constantIndex(product.lhs) : undefined;
}

/** What a bound of `vector.create_mask` does to its dim, at every vscale. */
export function boundState(bound: Mixed, dim: Dim): MaskState {
  const constant = typeof bound === 'number' ? bound : constantInt(bound);
  const least = constant ?? (typeof bound === 'number' ? undefined : vscaleMultiple(bound));
  if (least === undefined) return 'unknown';
  if (least <= 0) return 'all-false';
  return least >= dim.min && (constant === undefined || !dim.scalable) ? 'all-true' : 'unknown';
}

/** The state of a mask that is true where all of its parts are. */
function intersect(parts: readonly MaskState[]): MaskState {
  if (parts.includes('all-false')) return 'all-false';
  return parts.includes('unknown') ? 'unknown' : 'all-true';
}

/** For a mask that is a leading box, what is known of each of its dims. */
export function dimStates(mask: Value): MaskState[] | undefined {
  const dimAt = (i: number): Dim => dimsOf(mask.type)[i] ?? Dim.unit;
  const created = mask.producer(CreateMask);
  if (created) return created.operands.map((bound, i) => boundState(bound, dimAt(i)));
  // A constant mask counts a scalable dim in multiples of vscale.
  return mask.producer(ConstantMask)?.maskDimSizes.map((size, i) => boundState(size, Dim.get(dimAt(i).min)));
}

/** Whether a mask enables every lane or none, at every vscale. No mask at all enables every lane. */
export function maskState(mask: Value | undefined): MaskState {
  if (!mask) return 'all-true';
  let source = mask;
  while (source.op?.is(rearranges)) source = source.op.operands[0];
  const splat = constantInt(source);
  if (splat !== undefined) return splat === 0n ? 'all-false' : 'all-true';
  return intersect(dimStates(source) ?? ['unknown']);
}

const rearranges = anyOp(Broadcast, ShapeCast, Transpose);
