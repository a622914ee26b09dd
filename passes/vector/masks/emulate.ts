/** Masked loads and stores, for a machine that has none. */
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { anyOp, gcd, type Pattern, pattern, range, strideInBytes, type Value } from '../../../ir/index.ts';
import { addOffset } from '../transfers/bases.ts';

/** maskedload x[i], m, p  =>  for each lane l: if m[l] then p[l] = load x[i + l] */
export const emulateMaskedAccess: Pattern = pattern(
  'emulate-masked-access',
  anyOp(vector.MaskedLoad, vector.MaskedStore),
  {
    match({ mask: { type }, base }) {
      if (type.rank > 1 || type.fixedCount === undefined) return 'it is not one row of a fixed size';
      return base.type.rank === 0 && type.fixedCount > 1 ? 'the buffer has no dim to go along' : range(type.fixedCount);
    },
    rewrite(lanes, rw, op) {
      const { base, mask } = op;
      let carried: readonly Value[] = op.is(vector.MaskedLoad) ? [op.passThru] : [];
      for (const lane of lanes) {
        const indices = op.indices.map((index, dim) =>
          dim === base.type.rank - 1 ? addOffset(rw, index, lane) : index,
        );
        // The promised alignment is that of the first lane.
        const alignment = op.alignment && gcd(op.alignment, lane * strideInBytes(base.type.element));
        const place = { memref: base, indices, alignment };
        const previous = carried;
        const access = (): readonly Value[] =>
          op.is(vector.MaskedLoad)
            ? [vector.insert(rw, rw.emit(memref.Load, place), previous[0], [lane])]
            : rw.create(memref.Store, { value: vector.extract(rw, op.valueToStore, [lane]), ...place }).results;
        carried = scf.ifThenElse(
          rw,
          vector.extract(rw, mask, [lane]),
          access,
          previous.length > 0 ? () => previous : undefined,
        ).results;
      }
      return carried;
    },
  },
);
