/**
 * Checks that are best made in the llvm dialect. There every division, allocation and call has one form, whatever op it
 * came from, and nothing that Terrace optimizes is in their way.
 */
import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  ArrayAttr,
  anyOp,
  Call,
  constantIndex,
  DenseAttr,
  definePass,
  endOf,
  IntegerAttr,
  i1,
  i64,
  isNumberType,
  NONE,
  type Operation,
  type OpOf,
  option,
  Rewriter,
  StringAttr,
  startOf,
  strideInBytes,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { callGroupsOf } from '../../analysis/symbol-uses.ts';
import { callByName, callExternal, fillBody, splitHere, stringAddress } from '../llvm/support.ts';
import { apply, byteSize, callIntrinsic, compare, indexValue, number, plus, select } from '../llvm/values.ts';
import { trackAllocations } from './allocations.ts';
import { failureMessage } from './origins.ts';
import { FAILURES } from './runtime-names.ts';

/** Goes on at the rewriter unless `isWrong`. */
function failIf(rw: Rewriter, isWrong: Value, op: Operation, problem: string): void {
  const { head, tail } = splitHere(rw);
  const failed = rw.addBlock(head.region?.last ?? tail);
  rw.create(llvm.CondBr, { condition: isWrong, trueDest: failed, falseDest: tail });
  rw.point = endOf(failed);
  callExternal(rw, FAILURES.fail, [stringAddress(rw, failureMessage(op, problem))]);
  rw.create(llvm.Unreachable, {});
  rw.point = startOf(tail);
}

const Division = anyOp(llvm.SDiv, llvm.UDiv, llvm.SRem, llvm.URem);

function mayBe({ constant }: Value, value: bigint): boolean {
  if (constant instanceof IntegerAttr) return constant.value === value;
  return !(constant instanceof DenseAttr) || constant.values().includes(value);
}

/** The remainder of the least integer by -1 is 0, as it is by 1, but processors trap on it. */
function checkDivision(rw: Rewriter, op: Operation): void {
  const [lhs, rhs] = op.operands;
  const equals = (value: Value, constant: bigint): Value => compare(rw, 'eq', value, number(rw, constant, value.type));
  const inAnyLane = (holds: Value): Value =>
    holds.is(VectorType) ? callIntrinsic(rw, 'vector.reduce.or', [holds], i1) : holds;
  if (mayBe(rhs, 0n)) failIf(rw, inAnyLane(equals(rhs, 0n)), op, 'the divisor is zero');
  if (!mayBe(rhs, -1n)) return;
  if (op.def === llvm.SRem) op.setOperands([lhs, select(rw, equals(rhs, -1n), number(rw, 1n, rhs.type), rhs)]);
  if (op.def !== llvm.SDiv) return;
  const width = arith.widthOf(lhs.type);
  const least = -(1n << BigInt(width - 1));
  const overflows = apply(rw, llvm.And, [equals(lhs, least), equals(rhs, -1n)]);
  failIf(rw, inAnyLane(overflows), op, `the quotient of ${least} and -1 does not fit in ${width} bits`);
}

const stackTop = (rw: Rewriter): Value =>
  apply(rw, llvm.PtrToInt, [callIntrinsic(rw, 'stacksave', NONE, llvm.ptr)], i64);

/** So much may be taken unchecked at the start of a function, from the room that the runtime leaves below the limit. */
const FREE_FRAME_BYTES = 128 << 10;

/** Roughly, and not less than it is but for scalable vectors. */
function bytesOf(type: Type): number {
  if (llvm.StructType.test(type)) return type.params.members.reduce((sum, member) => sum + bytesOf(member), 0);
  if (llvm.FixedArrayType.test(type)) return type.params.length * bytesOf(type.params.element);
  if (type instanceof VectorType) return type.dims[0].min * bytesOf(type.element);
  return isNumberType(type) ? strideInBytes(type) : 8;
}

/**
 * Small slots move to the entry, where LLVM can keep them in registers: a check before them has ended that block.
 * LLVM would take a large constant one before any check could run, so its count passes through the check.
 */
function checkStackSlots(rw: Rewriter, fn: llvm.FuncOp): void {
  const slots: OpOf<typeof llvm.Alloca>[] = [];
  let unchecked = 0;
  for (const op of fn.findAll(llvm.Alloca)) {
    const count = constantIndex(op.arraySize) ?? Infinity;
    const bytes = count * bytesOf(op.elemType);
    if (bytes <= FREE_FRAME_BYTES - unchecked && op.block && !op.block.isInCycle) {
      unchecked += bytes;
      rw.move(op, startOf(fn.body.entry));
      rw.update(op, {
        arraySize: rw.focus(op).emit(llvm.Constant, { value: IntegerAttr.get(BigInt(count), i64), res: i64 }),
      });
    } else if (op.arraySize.type === i64) slots.push(op);
  }
  for (const op of slots) {
    const limit = callExternal(rw.focus(op), FAILURES.stackLimit, NONE, i64)[0];
    const room = callIntrinsic(rw, 'smax', [apply(rw, llvm.Sub, [stackTop(rw), limit]), indexValue(rw, 0)]);
    const itemBytes = callIntrinsic(rw, 'umax', [indexValue(rw, byteSize(rw, op.elemType, 1)), indexValue(rw, 1)]);
    const most = apply(rw, llvm.UDiv, [room, itemBytes]);
    const count = callIntrinsic(rw, 'umin', [op.arraySize, most]);
    failIf(rw, compare(rw, 'ne', count, op.arraySize), op, 'there is no room on the stack');
    rw.update(op, { arraySize: count });
  }
}

const NO_TAIL_CALLS = ArrayAttr.get(['disable-tail-calls', 'true'].map((word) => StringAttr.get(word)));

/**
 * @f(x) { f(y) }  =>  @f(x) { deep(x, stack limit) };  @deep(x, limit) { fail if the stack is below limit; deep(y, limit + 1) }
 * An argument costs less than asking the thread. It grows, so that recursion that LLVM turns into a loop ends too.
 */
function checkRecursion(rw: Rewriter, group: readonly llvm.FuncOp[]): void {
  const deepName = (name: string | undefined): string => `terrace.deep.${name}`;
  const members = new Set<Operation | undefined>(group);
  const calls = group.map((fn) =>
    fn.findAll(llvm.Call).filter((call) => call.callee === undefined || members.has(Call.of(call)?.callee)),
  );
  for (const [i, fn] of group.entries()) {
    const { inputs, result } = fn.functionType.params;
    const deep = rw.focus(fn).create(llvm.Func, {
      symName: deepName(fn.symName),
      functionType: llvm.SignatureType.get({ inputs: [...inputs, i64], result }),
      linkage: 'internal',
    });
    for (const block of fn.body.blocks) deep.body.insert(block);
    const limit = deep.body.entry.addArgument(i64, fn.loc);
    fillBody(rw, fn, (args) => {
      const given = callExternal(rw, FAILURES.stackLimit, NONE, i64);
      return callByName(rw, deep.symName, [...args, ...given], result).results[0];
    });
    // A call through a pointer gets the limit anew, so it must use up the stack instead.
    if (calls[i].some(({ callee }) => callee === undefined))
      for (const op of [fn, deep])
        rw.update(op, { passthrough: ArrayAttr.get([...(op.passthrough?.items ?? []), NO_TAIL_CALLS]) });
    for (const call of calls[i]) {
      rw.focus(call);
      failIf(rw, compare(rw, 'ult', stackTop(rw), limit), call, 'calls are nested too deeply for the stack');
      if (call.callee === undefined) continue;
      const args = [...call.operands, indexValue(rw, plus(rw, limit, 1))];
      rw.replace(call, callByName(rw, deepName(call.callee), args, call.results[0]?.type ?? llvm.voidType));
    }
  }
}

function checkStack(rw: Rewriter, root: Operation): void {
  for (const { functions, isRecursive } of callGroupsOf(root)) {
    const group = functions.filter((fn) => fn.is(llvm.Func)).filter((fn) => !fn.functionType.params.isVariadic);
    for (const fn of group) checkStackSlots(rw, fn);
    // A call through a pointer may lead anywhere.
    if (isRecursive || group.some((fn) => fn.findAll(llvm.Call).some(({ callee }) => callee === undefined)))
      checkRecursion(rw, group);
  }
}

export const containFailures = definePass('llvm-contain-failures', {
  summary: "In the llvm dialect, has what would crash the process call the JIT's runtime, which ends only the call.",
  options: {
    division: option.boolean('Check integer divisions', true),
    allocation: option.boolean('Check allocations, and have a failure free them', true),
    stack: option.boolean('Check recursive calls and large allocations on the stack', true),
  },
  creates: ['llvm'],
  run(root, { division, allocation, stack }) {
    const rw = new Rewriter();
    // Last to first, so that no op is cut off its block twice.
    if (division) for (const op of root.findAll(Division).reverse()) checkDivision(rw.focus(op), op);
    if (allocation) trackAllocations(rw, root);
    if (stack) checkStack(rw, root);
  },
});
