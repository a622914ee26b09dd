import * as arith from '../../dialects/arith/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  type Builder,
  Mapping,
  MemRefType,
  type Mixed,
  type Operation,
  Rewriter,
  strideInBytes,
  type Value,
} from '../../ir/index.ts';
import { Formula } from '../arith/formula.ts';
import { rewriteKernels, stagesOf } from './kernel.ts';
import type { Nest } from './nest.ts';
import { type BufferPair, CallSites, pairsToKeepApart } from './overlap.ts';

/** The addresses from `low` up to `high` hold all of a buffer. Strides may be negative. */
function spanOf(builder: Builder, source: Value): { low: Value; high: Value } {
  const f = new Formula(builder);
  const at = (item: Mixed): Value => builder.index(item);
  const { offsets, sizes, strides } = memref.metadataOf(builder.create(memref.ExtractStridedMetadata, { source }));
  let [first, last] = [at(offsets[0]), at(offsets[0])];
  for (const [dim, size] of sizes.entries()) {
    const reach = f.int(arith.MulI, f.int(arith.SubI, at(size), 1), at(strides[dim]));
    first = f.int(arith.AddI, first, f.int(arith.MinSI, reach, 0));
    last = f.int(arith.AddI, last, f.int(arith.MaxSI, reach, 0));
  }
  const base = builder.emit(memref.ExtractAlignedPointerAsIndex, { source });
  const bytes = strideInBytes(source.as(MemRefType).type.element);
  const addressOf = (element: Value): Value => f.int(arith.AddI, base, f.int(arith.MulI, element, bytes));
  return { low: addressOf(first), high: addressOf(f.int(arith.AddI, last, 1)) };
}

function areApart(builder: Builder, pair: BufferPair): Value {
  const f = new Formula(builder);
  const [a, b] = pair.map((buffer) => spanOf(builder, buffer));
  return f.int(arith.OrI, f.cmpi(a.high, 'sle', b.low), f.cmpi(b.high, 'sle', a.low));
}

/**
 * kernel(a, b)  =>  if (a and b are apart) kernel(distinct_objects(a, b)) else kernel(a, b)
 * for each kernel whose buffers only may overlap.
 */
export function guardKernels(root: Operation): void {
  const rw = new Rewriter();
  const callSites = new CallSites(root);
  const mayBeApart = (nest: Nest): boolean => pairsToKeepApart(nest).every(([output, other]) => output !== other);
  rewriteKernels(
    root,
    rw,
    (kernel) => {
      const nests = stagesOf(kernel).map(({ nest }) => nest);
      const pairs = nests.flatMap(pairsToKeepApart);
      const doubtful = pairs.filter(([output, other]) => callSites.mayOverlap(output, other));
      if (doubtful.length === 0) return false;
      scf.ifThenElse(
        rw,
        doubtful.map((pair) => areApart(rw, pair)).reduce((lhs, rhs) => rw.emit(arith.AndI, { lhs, rhs })),
        () => {
          const mapping = new Mapping();
          for (const pair of pairs) {
            const operands = pair.map((buffer) => mapping.get(buffer));
            mapping.setAll(pair, rw.create(memref.DistinctObjects, { operands }).results);
          }
          for (const { view } of nests) rw.clone(view.op, mapping);
        },
        () => {
          for (const { view } of nests) rw.clone(view.op);
        },
      );
      return true;
    },
    mayBeApart,
  );
}
