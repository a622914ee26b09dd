/** What the folds and canonical forms ask about the ops that their operands come from. */
import {
  type Attribute,
  constantIndex,
  DenseAttr,
  evaluateOnConstants,
  isPoison,
  type Mixed,
  type Operation,
  PoisonAttr,
  sameElements,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { POISON_INDEX } from '../elements.ts';
import { Broadcast, isBroadcastable, ShapeCast, type TransposeOp } from '../shapes.ts';
import type { VectorValue } from '../types.ts';

/** What `vector` repeats, if it is a broadcast or a shape cast that only adds leading unit dims. */
export function broadcastSource(vector: VectorValue): Value | undefined {
  const cast = vector.producer(ShapeCast)?.source;
  return cast && isBroadcastable(cast.type, vector.type) ? cast : vector.producer(Broadcast)?.source;
}

/** The scalar that is broadcast to every lane. */
export function splatSource(vector: Value): Value | undefined {
  const source = vector.producer(Broadcast)?.source;
  return source?.is(VectorType) ? undefined : source;
}

/** The scalar that both vectors are broadcasts of. */
export function commonSplat(a: Value, b: Value): Value | string {
  const scalar = splatSource(a);
  return scalar && scalar === splatSource(b) ? scalar : 'the operands are not broadcasts of one scalar';
}

/** Any rearrangement of poison is poison, and of a splat that splat. */
export function foldUniform(source: Value, type: VectorType): Attribute | undefined {
  const { constant } = source;
  if (isPoison(source)) return PoisonAttr.instance;
  return constant instanceof DenseAttr && constant.isSplat ? constant.withType(type) : undefined;
}

/** The op's result, if all of its operands are constants that are written out. */
export function foldConstants(op: Operation): Attribute | undefined {
  const constants = op.operands.flatMap(({ constant }) => (constant?.type ? constant : []));
  const isWrittenOut = constants.every(
    (constant) => constant instanceof DenseAttr || !(constant.type instanceof VectorType),
  );
  const matches =
    constants.length === op.operands.length && constants.every(({ type }, i) => type === op.operands[i].type);
  return isWrittenOut && matches ? evaluateOnConstants(op, constants)?.[0] : undefined;
}

const MOST_COPIED_ELEMENTS = 256;

/** Folding an insertion into this constant does not leave two large constants in the place of one. */
export const isCheapToCopy = (dest: VectorValue): boolean =>
  dest.hasOneUse || (dest.type.fixedCount ?? Number.POSITIVE_INFINITY) <= MOST_COPIED_ELEMENTS;

/** The position as numbers, unless a part of it is a value or poison. */
export function staticPosition(position: readonly Mixed[]): readonly number[] | undefined {
  return position.every((at): at is number => typeof at === 'number' && at >= 0) ? position : undefined;
}

/** The position with numbers for the constants that are valid in `type`; undefined if there are none. */
export function withConstantIndices(position: readonly Mixed[], type: VectorType): Mixed[] | undefined {
  const folded = position.map((at, dim) => {
    const known = constantIndex(at);
    return known !== undefined && known >= POISON_INDEX && known < type.dims[dim].min ? known : at;
  });
  return sameElements(folded, position) ? undefined : folded;
}

/** The transpose only moves unit dims, so the elements stay in their order. */
export function keepsOrder({ vector, permutation }: TransposeOp): boolean {
  const moved = permutation.filter((dim) => !vector.type.dims[dim].isUnit);
  return moved.every((dim, i) => i === 0 || moved[i - 1] < dim);
}
