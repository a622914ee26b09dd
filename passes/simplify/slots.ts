/** Stack memory that holds one value, and the ops that touch it. Dialects join `--mem2reg` through these interfaces. */
import * as affine from '../../dialects/affine/index.ts';
import * as llvm from '../../dialects/llvm/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { anyOp, constantInt, defineInterface, type Type, type Value } from '../../ir/index.ts';

/** The memory that an op allocates, and the type of the one value in it. */
export interface SlotView {
  readonly address: Value;
  readonly type: Type;
}

/** An op that allocates room for one value. */
export const MemorySlot = defineInterface<SlotView>('MemorySlot');

/** The memory that an op loads from or stores to. */
export interface SlotAccessView {
  readonly address: Value;
  /** What a store writes. A load has none, and gives the contents as its result. */
  readonly stored?: Value;
}

/** An op that does nothing but load or store one value. */
export const MemorySlotAccess = defineInterface<SlotAccessView>('MemorySlotAccess');

MemorySlot.implement(memref.Alloca, ({ memref: address }) =>
  address.type.count === 1 ? { address, type: address.type.element } : undefined,
);
MemorySlotAccess.implement(anyOp(memref.Load, affine.Load), (op) => ({ address: op.memref }));
MemorySlotAccess.implement(anyOp(memref.Store, affine.Store), (op) => ({ address: op.memref, stored: op.value }));

MemorySlot.implement(llvm.Alloca, (op) =>
  constantInt(op.arraySize) === 1n ? { address: op.results[0], type: op.elemType } : undefined,
);
MemorySlotAccess.implement(llvm.Load, (op) => (op.getAttr('volatile_') ? undefined : { address: op.addr }));
MemorySlotAccess.implement(llvm.Store, (op) =>
  op.getAttr('volatile_') ? undefined : { address: op.addr, stored: op.value },
);
