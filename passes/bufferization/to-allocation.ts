/** Bufferizes one op into a new buffer, such as one in fast memory, and leaves the code around it on tensors. */

import * as bufferization from '../../dialects/bufferization/index.ts';
import { leadingSlice } from '../../dialects/common/slices.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  type Attribute,
  afterValue,
  before,
  constantIndex,
  MemRefType,
  type Operation,
  ResultShapes,
  type Rewriter,
  TensorType,
  type Type,
  type Value,
  withDefaults,
} from '../../ir/index.ts';
import { TensorFacts } from './analysis/facts.ts';
import { convertOp } from './convert.ts';
import { bufferTypeFor, isTensor, touchesTensors } from './interface.ts';
import './ops/index.ts';
import { bufferizeOptions } from './options.ts';
import { Scope } from './scope.ts';

export const COPY_OPS = ['bufferization.materialize_in_destination', 'memref.copy', 'linalg.copy'] as const;

export interface AllocationOptions {
  readonly memorySpace?: Attribute;
  readonly copyOp?: string;
  readonly onStack?: boolean;
  /** Only the destination moves to the buffer, and the op stays on tensors. */
  readonly destinationOnly?: boolean;
  /** Frees the buffer at the end of the block. */
  readonly deallocates?: boolean;
}

function allocateFor(rw: Rewriter, value: Value<TensorType>, options: AllocationOptions): Value {
  const { type } = value;
  const sizes = type.isStatic
    ? type.shape
    : (ResultShapes.of(value.op)?.sizesOf(rw, value) ?? tensor.sizesOf(rw, value));
  const fields = {
    dynamicSizes: type.dynamicDims.map((dim) => rw.index(sizes[dim])),
    memref: MemRefType.get(type.shape, type.element, undefined, options.memorySpace),
  };
  if (options.onStack) return rw.emit(memref.Alloca, fields);
  const buffer = rw.emit(memref.Alloc, fields);
  const end = buffer.block?.last;
  if (options.deallocates && end) rw.at(before(end), () => rw.create(memref.Dealloc, { memref: buffer }));
  return buffer;
}

function copyInto(
  rw: Rewriter,
  source: Value<TensorType>,
  dest: Value,
  { copyOp = COPY_OPS[0] }: AllocationOptions,
): void {
  if (copyOp === COPY_OPS[0]) {
    rw.create(bufferization.MaterializeInDestination, { source, dest, writable: true });
    return;
  }
  const buffer = rw.emit(bufferization.ToBuffer, {
    tensor: source,
    buffer: bufferTypeFor(source.type, 'any', undefined),
    readOnly: true,
  });
  if (copyOp === 'memref.copy') rw.create(memref.Copy, { source: buffer, target: dest });
  else rw.create(linalg.Copy, { inputs: [buffer], outputs: [dest] });
}

const asTensor = (rw: Rewriter, buffer: Value, type: Type): Value =>
  rw.emit(bufferization.ToTensor, { buffer, result: type, restrict: true, writable: true });

function fillBorder(rw: Rewriter, op: tensor.PadOp, buffer: Value): void {
  const value = tensor.paddingValue(op);
  if (value) linalg.buildFill(rw, tensor.paddingOutside(rw, op, value), buffer);
  else linalg.buildGenerate(rw, buffer, op.region);
}

function padToAllocation(rw: Rewriter, op: tensor.PadOp, options: AllocationOptions): Value {
  const buffer = allocateFor(rw, op.result, options);
  if ([...op.low, ...op.high].some((amount) => constantIndex(amount) !== 0)) fillBorder(rw, op, buffer);
  copyInto(
    rw,
    op.source,
    memref.subView(rw, buffer, { ...leadingSlice(tensor.sizesOf(rw, op.source)), offsets: op.low }),
    options,
  );
  rw.replace(op, asTensor(rw, buffer, op.result.type));
  return buffer;
}

/** Gives the new buffer, or why there can be none. */
export function bufferizeToAllocation(rw: Rewriter, op: Operation, options: AllocationOptions): Value | string {
  rw.focus(op);
  if (op.is(tensor.Pad)) return padToAllocation(rw, op, options);
  if (op.is(bufferization.AllocTensor)) {
    if (!op.result.is(TensorType)) return 'the tensor has no rank';
    const buffer = allocateFor(rw, op.result, options);
    if (op.copy) copyInto(rw, op.copy.as(TensorType), buffer, options);
    rw.replace(op, asTensor(rw, buffer, op.result.type));
    return buffer;
  }
  const writer = op.is(vector.Mask) ? vector.maskedOpOf(op) : op;
  const facts = new TensorFacts(new Scope(op), withDefaults(bufferizeOptions));
  if (!writer || !facts.viewOf(writer)) return 'the op cannot be bufferized';
  const [result, otherResult] = writer.results.filter(isTensor);
  const [use, otherUse] = result ? facts.sourcesOf(result) : [];
  if (!use || otherResult || otherUse || use.op !== writer || !use.value.is(TensorType))
    return 'the op has not exactly one ranked destination';
  if (!facts.roleOf(use).writes && use.value.type !== result.type) return 'the op makes only a view';
  const hasNestedTensors = facts.scope.topDown.some(
    (inner) => inner !== writer && writer.contains(inner) && touchesTensors(inner),
  );
  if (hasNestedTensors && !options.destinationOnly) return 'there are tensors within the op';
  const dest = use.value;
  const buffer = allocateFor(rw, dest, options);
  if (!dest.producer(tensor.Empty)) copyInto(rw, dest, buffer, options);
  const bridge = asTensor(rw, buffer, dest.type);
  rw.setOperand(use, bridge);
  if (options.destinationOnly) return buffer;
  for (const { op: made } of convertOp(op, facts.options, rw.listener).filter(isTensor)) {
    if (made?.is(bufferization.ToTensor)) rw.update(made, { restrict: true, writable: true });
  }
  if (bridge.op && bridge.isUnused) rw.erase(bridge.op);
  return buffer;
}

/** Has the users of `value` work on a tensor with a buffer of its own, which starts as a copy if they read it. */
export function promoteTensor(rw: Rewriter, value: Value<TensorType>, memorySpace: Attribute | undefined): Value {
  const { type, uses } = value;
  const isRead = uses.some((use) => linalg.Structured.of(use.op)?.reads(use) ?? true);
  rw.point = afterValue(value);
  rw.loc = value.loc;
  const dynamicSizes = type.dynamicDims.map((dim) => rw.emit(tensor.Dim, { source: value, index: rw.index(dim) }));
  const dest = rw.emit(bufferization.AllocTensor, { dynamicSizes, result: type, memorySpace });
  const promoted = isRead
    ? rw.create(bufferization.MaterializeInDestination, { source: value, dest }).results[0]
    : dest;
  for (const use of uses) rw.setOperand(use, promoted);
  return promoted;
}
