import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { fail, IntegerAttr, MemRefType } from '../../../ir/index.ts';
import { Bufferizable, bufferTypeFor, isTensor, READS } from '../interface.ts';

Bufferizable.implement(bufferization.AllocTensor, (op) => ({
  isUnset: !op.copy,
  bufferType(value, types) {
    const { memorySpace, copy } = op;
    const stated = memorySpace instanceof IntegerAttr && memorySpace.value === 0n ? undefined : memorySpace;
    const space = memorySpace ? stated : copy ? types.typeOf(copy).space : types.defaultSpaceOf(value);
    return bufferTypeFor(value.type, 'row-major', space);
  },
  bufferize(rw) {
    if (op.isUnused) return rw.erase(op);
    if (!op.copy) return rw.allocate(op.result, op.dynamicSizes);
    const source = rw.buffer(op.copy);
    if (!source.is(MemRefType)) fail(op, `'${op.name}' cannot copy a tensor that has no rank`);
    const buffer = rw.allocate(op.result, bufferization.dynamicSizesOf(rw, source, source.type));
    rw.copy(source, buffer);
    return buffer;
  },
}));

Bufferizable.implement(bufferization.DeallocTensor, (op) => ({
  role: () => ({}),
  bufferize: (rw) => rw.create(memref.Dealloc, { memref: rw.buffer(op.tensor) }),
}));

Bufferizable.implement(bufferization.MaterializeInDestination, (op) => ({
  role: (use) => (use.index === 0 ? READS : { writes: true, becomes: op.results, mustBeInPlace: true }),
  isElementwise: () => true,
  insertion: { source: op.uses[0], dest: op.uses[1] },
  bufferize(rw) {
    const dest = isTensor(op.dest) ? rw.buffer(op.dest) : op.dest;
    rw.copy(rw.buffer(op.source), dest);
    return op.results.map(() => dest);
  },
}));

// These two cancel once the ops around them are converted.
Bufferizable.implement(bufferization.ToTensor, (op) => ({ isWritable: () => op.writable, bufferize: () => undefined }));
Bufferizable.implement(bufferization.ToBuffer, (op) => ({
  role: () => ({ reads: true, writes: !op.readOnly }),
  bufferize: () => undefined,
}));
