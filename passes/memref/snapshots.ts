/** Copies, at run time, a buffer that must keep its contents while another that overlaps it is written. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  after,
  type Builder,
  DYNAMIC,
  definePass,
  dynamicPart,
  MemRefType,
  type Operation,
  Rewriter,
  StridedLayoutAttr,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { AddressTests, hasAddresses, hasGaps, isReadOnly, mayOverlap } from '../analysis/memory/index.ts';

/** A type that both a buffer of `type` and a new one can be cast to. Rows that are contiguous stay so. */
function commonType(type: MemRefType): MemRefType {
  const dense = type.withShape(type.shape);
  if (dense === type || !memref.checkCast(dense, type)) return type;
  const strides = type.strided?.strides.map((stride, dim) => (dim === type.rank - 1 && stride === 1 ? 1 : DYNAMIC));
  return MemRefType.get(type.shape, type.element, StridedLayoutAttr.get(DYNAMIC, strides ?? []), type.space);
}

/** The buffer itself if `isSafe`, and else a copy on the heap, which the caller frees. */
export function snapshotUnless(builder: Builder, isSafe: Value, source: Value<MemRefType>): Value {
  const type = commonType(source.type);
  const copy = (): Value[] => {
    const dynamicSizes = dynamicPart(memref.sizesOf(builder, source));
    const target = builder.emit(memref.Alloc, { dynamicSizes, memref: type.withShape(type.shape) });
    builder.create(memref.Copy, { source, target });
    return [memref.castTo(builder, target, type)];
  };
  return scf.ifThenElse(builder, isSafe, () => [memref.castTo(builder, source, type)], copy).results[0];
}

/** op(a, b)  =>  op(a and b are apart or identical ? a : a copy of a, b), for an op that reads all before it writes */
function guardInput(rw: Rewriter, op: Operation, [input, { value: output }]: readonly Use[]): void {
  const source = input.value;
  if (!hasAddresses(source) || !hasAddresses(output)) return;
  if (source === output || isReadOnly(source) || !mayOverlap(source, output)) return;
  const tests = new AddressTests(rw.focus(op));
  const isSafe = tests.any([tests.areApart(output, source), tests.areIdentical(output, source)]);
  const snapshot = snapshotUnless(rw, isSafe, source);
  rw.setOperand(input, snapshot);
  rw.point = after(op);
  scf.ifThenElse(
    rw,
    isSafe,
    () => [],
    () => void rw.create(memref.Dealloc, { memref: snapshot }),
  );
}

export const guardSoftmax = definePass('guard-softmax', {
  summary: 'Has a softmax on buffers read a copy of its input, if at run time that overlaps its output.',
  standard: { for: ['linalg.softmax'] },
  before: { 'linalg-decompose-softmax': 'the parts of a softmax no longer show what they share' },
  creates: ['scf', 'memref', 'arith'],
  run(root) {
    for (const op of root.findAll(linalg.Softmax)) guardInput(new Rewriter(), op, op.uses);
  },
});

export const guardCopies = definePass('guard-copies', {
  summary: 'Has a strided memref.copy go by way of a new buffer, if at run time its source overlaps its target.',
  standard: { for: ['memref.copy'] },
  after: { 'convert-linalg-to-loops': 'bufferization and the guards of kernels make copies' },
  before: {
    'expand-strided-metadata': 'it tells buffers apart by their views',
    'lower-affine': 'it tells buffers apart by their offsets',
  },
  creates: ['scf', 'memref', 'arith'],
  run(root) {
    // A copy from one run of bytes to another is lowered to a move, which allows for overlap.
    for (const op of root.findAll(memref.Copy)) if (op.operands.some(hasGaps)) guardInput(new Rewriter(), op, op.uses);
  },
});
