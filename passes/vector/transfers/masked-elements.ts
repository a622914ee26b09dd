/** Masked transfers on buffers of vectors, where a lane of the mask stands for a whole element. */
import * as memref from '../../../dialects/memref/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { allIndices, MemRefType, type Pattern, pattern, type Value } from '../../../ir/index.ts';
import { guarded, hasScalableRowCount, locate } from './rows.ts';
import { whyOtherElements } from './to-loads.ts';

/** mask m { read x[i] : memref<?xvector<4xf32>>, vector<2x4xf32> }  =>  [if m[0] load x[i], if m[1] load x[i + 1]] */
export const maskedElementsPattern: Pattern = pattern('masked-elements-to-accesses', vector.Mask, {
  match(op) {
    const transfer = vector.transferOf(op);
    if (!transfer?.movesVectors || !transfer.base.is(MemRefType)) return 'it masks no transfer on a buffer of vectors';
    if (hasScalableRowCount(transfer, transfer.map.numResults)) return 'the number of elements depends on vscale';
    return whyOtherElements(transfer) ?? transfer;
  },
  rewrite(transfer, rw, { mask, passthru }) {
    const { base, map, type } = transfer;
    const maskDims = vector.maskDimsOf(map);
    let whole: Value | undefined = transfer.isRead ? rw.emit(ub.Poison, { result: type }) : undefined;
    for (const position of allIndices(type.dims.slice(0, map.numResults).map(({ min }) => min))) {
      const isOn = vector.extract(rw, mask, maskDims.length > 0 ? maskDims.map((dim) => position[dim]) : [0]);
      const { indices, isInside } = locate(rw, transfer, position);
      const padding = transfer.isRead ? [transfer.padding] : [];
      const access = (): readonly Value[] =>
        transfer.isRead
          ? rw.create(memref.Load, { memref: base, indices }).results
          : rw.create(memref.Store, { value: vector.extract(rw, transfer.vector, position), memref: base, indices })
              .results;
      const [element] = guarded(
        rw,
        isOn,
        () => guarded(rw, isInside, access, () => padding),
        () => (passthru ? [vector.extract(rw, passthru, position)] : padding),
      );
      whole &&= position.length > 0 ? vector.insert(rw, element, whole, position) : element;
    }
    return whole ?? [];
  },
});
