/** A transfer's vector may order its dims freely and repeat elements. Its mask and its base are in memory order. */
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, Dim, invertPermutation, isIdentityPermutation, type Value } from '../../../ir/index.ts';

/** For each dim in memory order, its position among those dims of the vector that are not broadcast. */
function memoryOrderOf({ map }: vector.Transfer): number[] {
  return vector.maskDimsOf(map.dropResults(map.broadcastResults()));
}

export function isInMemoryOrder(transfer: vector.Transfer): boolean {
  return !transfer.baseDims.includes(undefined) && isIdentityPermutation(memoryOrderOf(transfer));
}

/** Gives each lane of the transfer's vector its element of `value`, which is in memory order. */
export function inVectorOrder(builder: Builder, value: Value, transfer: vector.Transfer): Value {
  const { type, baseDims } = transfer;
  const first = baseDims.findIndex((dim) => dim !== undefined);
  if (first < 0) {
    const only = vector.extract(
      builder,
      value,
      vector.dimsOf(value.type).map(() => 0),
    );
    return vector.broadcast(builder, only, type.dims);
  }
  const ordered = vector.transpose(builder, value, invertPermutation(memoryOrderOf(transfer)));
  const spaced = type.dims.map((dim, i) => (baseDims[i] === undefined ? Dim.unit : dim)).slice(first);
  return vector.broadcast(builder, vector.shapeCast(builder, ordered, spaced), type.dims);
}

/** Builds the transfer again without broadcast dims and with its dims in memory order. Gives what replaces it. */
export function rebuildInMemoryOrder(builder: Builder, transfer: vector.Transfer): readonly Value[] {
  const order = vector.maskDimsOf(transfer.map);
  const type = transfer.type.withDims(order.map((dim) => transfer.type.dims[dim]));
  const place = { map: transfer.map.subMap(order), inBounds: order.map((dim) => transfer.inBounds[dim]) };
  return transfer.rebuildAs(builder, type, place, (_, value) =>
    transfer.isRead ? inVectorOrder(builder, value, transfer) : vector.transpose(builder, value, order),
  );
}
