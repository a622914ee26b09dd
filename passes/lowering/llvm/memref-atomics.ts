import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  before,
  type ConversionPattern,
  type ConversionRewriter,
  endOf,
  IntegerType,
  type Operation,
  type OpOf,
  startOf,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { combine } from './arith.ts';
import { elementAddress } from './descriptors.ts';
import { callHelper, splitHere, whyNoBlocks } from './support.ts';
import { packedType, toLlvm, whyNoArithmetic } from './types.ts';
import { apply, bitcast, member } from './values.ts';

/** Retries `compute` until the memory is found as it was read. Gives that value, which is compared by its bits. */
function compareAndSwap(rw: ConversionRewriter, ptr: Value, type: Type, compute: (current: Value) => Value): Value {
  const bits = IntegerType.get(arith.widthOf(type));
  const { head, tail } = splitHere(rw);
  const attempt = rw.addBlock(head, [bits]);
  rw.create(llvm.Br, { dest: attempt, destOperands: [apply(rw, llvm.Load, [ptr], bits)] });
  rw.point = endOf(attempt);
  const [cmp] = attempt.args;
  const current = bitcast(rw, cmp, type);
  const val = bitcast(rw, compute(current), bits);
  const outcome = rw.emit(llvm.AtomicCmpXchg, {
    ptr,
    cmp,
    val,
    successOrdering: 'acq_rel',
    failureOrdering: 'monotonic',
  });
  const [found, condition] = [member(rw, outcome, [0]), member(rw, outcome, [1])];
  rw.create(llvm.CondBr, { condition, trueDest: tail, falseDest: attempt, falseDestOperands: [found] });
  rw.point = startOf(tail);
  return current;
}

const ATOMIC_OPS: Partial<Record<arith.AtomicKind, OpOf<typeof llvm.AtomicRMW>['binOp']>> = {
  addf: 'fadd',
  addi: 'add',
  andi: '_and',
  assign: 'xchg',
  maxs: 'max',
  maxu: 'umax',
  mins: 'min',
  minu: 'umin',
  ori: '_or',
  xori: '_xor',
};

function lowerAtomic(op: OpOf<typeof memref.AtomicRMW>, rw: ConversionRewriter): Value {
  const [ptr, val, binOp] = [elementAddress(rw, op.memref, op.indices), rw.converted(op.value), ATOMIC_OPS[op.kind]];
  // Not every LLVM can add f16 or bf16 atomically.
  if (binOp && (binOp !== 'fadd' || arith.widthOf(val.type) > 16))
    return rw.emit(llvm.AtomicRMW, { ptr, val, binOp, ordering: 'acq_rel' });
  return callHelper(rw, `atomic.${op.kind}`, [ptr, val], val.type, ([address, operand]) =>
    compareAndSwap(rw, address, val.type, (current) => combine(rw, op.kind, current, operand)),
  )[0];
}

function lowerGenericAtomic(op: OpOf<typeof memref.GenericAtomicRMW>, rw: ConversionRewriter): Value {
  const { entry } = op.atomicBody;
  const type = packedType(op.result.type);
  rw.convertBlock(entry);
  return compareAndSwap(rw, elementAddress(rw, op.memref, op.indices), type, (current) =>
    rw.converted(rw.inlineBody(entry, rw.point ?? before(op), [current])[0]),
  );
}

function whyNotAtomic(op: Operation): string | undefined {
  const { type } = op.results[0];
  return (
    whyNoArithmetic(op) ??
    ([8, 16, 32, 64].includes(arith.widthOf(type)) ? undefined : `LLVM has no atomic access to ${type}`)
  );
}

export const atomicPatterns: readonly ConversionPattern[] = [
  toLlvm(memref.AtomicRMW, lowerAtomic, whyNotAtomic),
  toLlvm(memref.GenericAtomicRMW, lowerGenericAtomic, (op) => whyNotAtomic(op) ?? whyNoBlocks(op)),
];
