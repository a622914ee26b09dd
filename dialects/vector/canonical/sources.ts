/** What the folds and canonical forms ask about the ops that their operands come from. */
import {
  type Attribute,
  constantIndex,
  constantSplat,
  DenseAttr,
  evaluateOp,
  FloatAttr,
  foldingMachine,
  Grid,
  IntegerAttr,
  i1,
  isIntType,
  isNumberType,
  isPoison,
  Jump,
  type Mixed,
  MOST_FOLDED_ELEMENTS,
  type Operation,
  PoisonAttr,
  range,
  sameElements,
  UndefinedBehavior,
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
  return isPoison(source) ? PoisonAttr.instance : constantSplat(source)?.withType(type);
}

/** The bits of a scalar constant. Those of the llvm dialect may be written in another type than they have. */
export function constantBits({ constant, type }: Value): bigint | undefined {
  if (constant instanceof FloatAttr)
    return isNumberType(type) && type.width === constant.type.width ? constant.bits : undefined;
  if (!(constant instanceof IntegerAttr && isIntType(type))) return undefined;
  return BigInt.asUintN(type.width, constant.type === i1 ? -constant.value : constant.value);
}

function bitsOf(value: Value): Grid | bigint | undefined {
  const { constant, type } = value;
  if (!(constant instanceof DenseAttr && type instanceof VectorType)) return constantBits(value);
  if (!type.fixedShape || constant.count > MOST_FOLDED_ELEMENTS) return undefined;
  return new Grid(
    type.fixedShape,
    range(constant.count).map((position) => constant.bitsAt(position)),
  );
}

/** The result of an op that only moves elements, if its operands are constants. It moves bits, so a NaN keeps its own. */
export function foldConstants(op: Operation): Attribute | undefined {
  if (!op.operands.every((operand) => operand.constant)) return undefined;
  const inputs = op.operands.map(bitsOf);
  const { type } = op.results[0];
  if (!inputs.every((input) => input !== undefined)) return undefined;
  try {
    const outcome = evaluateOp(op, inputs, foldingMachine);
    const [moved] = outcome instanceof Jump ? [] : outcome;
    const bits = moved instanceof Grid ? moved.data : [moved];
    if (!bits.every((element) => typeof element === 'bigint')) return undefined;
    if (type instanceof VectorType) return DenseAttr.fromBits(type, bits);
    return DenseAttr.fromBits(VectorType.get([], type), bits).attrAt(0);
  } catch (error) {
    if (error instanceof UndefinedBehavior) return undefined;
    throw error;
  }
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
