/** Rewrites `memref.reshape` and `memref.realloc` with simpler ops. */
import * as arith from '../../dialects/arith/index.ts';
import { leadingSlice } from '../../dialects/common/slices.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  definePass,
  dynamicPart,
  index,
  isDynamic,
  lowering,
  MemRefType,
  type Mixed,
  option,
  type Pattern,
  pattern,
  rewriteOnce,
  type Value,
} from '../../ir/index.ts';

/** reshape x(shape)  =>  reinterpret_cast x to the sizes that are loaded from the shape */
export const expandReshape = pattern('expand-reshape', memref.Reshape, {
  match: ({ result }) => (result.is(MemRefType) ? result.type : 'the rank of the result is not known'),
  rewrite(type, rw, { source, shape }) {
    const loadSize = (dim: number): Value => {
      const size = rw.emit(memref.Load, { memref: shape, indices: [rw.index(dim)] });
      return size.type === index ? size : rw.emit(arith.IndexCast, { in: size, out: index });
    };
    const [sizes, strides]: Mixed[][] = [[], []];
    let stride: Mixed = 1;
    for (let dim = type.rank - 1; dim >= 0; dim--) {
      const stated = type.shape[dim];
      const size = isDynamic(stated) ? loadSize(dim) : rw.index(stated);
      sizes.unshift(size);
      strides.unshift(stride);
      if (dim === 0) break;
      if (typeof stride === 'number' && !isDynamic(stated)) stride *= stated;
      else stride = rw.emit(arith.MulI, { lhs: rw.index(stride), rhs: size });
    }
    const layout = memref.withStatedNumbers({ offsets: [0], sizes, strides }, type);
    return rw.create(memref.ReinterpretCast, { source, ...layout, result: type });
  },
});

definePass('memref-expand', {
  summary: "Rewrites each 'memref.reshape' whose result has a rank as a 'memref.reinterpret_cast'.",
  creates: ['arith', 'memref'],
  run: (op) => rewriteOnce(op, [expandReshape]),
});

/** realloc x  =>  if it grows { alloc, copy, dealloc x } else { a shorter view of x } */
function expandRealloc(emitDeallocs: boolean): Pattern {
  return lowering(
    'expand-realloc',
    memref.Realloc,
    ({ source, dynamicResultSize, alignment, result: { type } }, rw) => {
      const oldSize = source.type.isStatic ? source.type.shape[0] : rw.emit(memref.Dim, { source, index: rw.index(0) });
      const newSize = dynamicResultSize ?? type.shape[0];
      const grow = (): Value[] => {
        const buffer = rw.emit(memref.Alloc, { memref: type, dynamicSizes: dynamicPart([newSize]), alignment });
        rw.create(memref.Copy, { source, target: memref.subView(rw, buffer, leadingSlice([oldSize])) });
        if (emitDeallocs) rw.create(memref.Dealloc, { memref: source });
        return [buffer];
      };
      const shrink = (): Value[] => [
        rw.emit(memref.ReinterpretCast, { source, ...leadingSlice([newSize]), result: type }),
      ];
      // A subview that is statically too large would not verify.
      if (typeof oldSize === 'number' && typeof newSize === 'number' && oldSize >= newSize) return shrink();
      const grows = rw.emit(arith.CmpI, { predicate: 'ult', lhs: rw.index(oldSize), rhs: rw.index(newSize) });
      return scf.ifThenElse(rw, grows, grow, shrink);
    },
  );
}

definePass('expand-realloc', {
  summary: "Rewrites 'memref.realloc' as an allocation and a copy, where the buffer grows.",
  options: {
    emitDeallocs: option.boolean('Free the old buffer. Turn this off ahead of automatic deallocation.', true),
  },
  removes: ['memref.realloc'],
  creates: ['arith', 'memref', 'scf'],
  run: (op, { emitDeallocs }) => rewriteOnce(op, [expandRealloc(emitDeallocs)]),
});
