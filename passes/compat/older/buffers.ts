/** Older forms of the tensor, memref, bufferization and scf dialects. */

import * as affine from '../../../dialects/affine/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import {
  canInferExpandedSizes,
  checkReassociation,
  expandedSizes,
  reassociationProp,
} from '../../../dialects/common/reassociation.ts';
import { buildSize } from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  anyMemRef,
  DenseArrayAttr,
  type Draft,
  derived,
  dynamicPart,
  endOf,
  isArrayType,
  isMemRefType,
  MemRefType,
  type Operation,
  type OpParser,
  type Rewriter,
  similarOp,
  staticPart,
  TensorType,
  type Type,
  takeRegion,
  UnrankedTensorType,
} from '../../../ir/index.ts';
import { afterReading, alsoRead, defineOldOp } from './define.ts';

function tensorTypeOf(type: Type): Type | undefined {
  if (type instanceof MemRefType) return TensorType.get(type.shape, type.element);
  return isMemRefType(type) ? UnrankedTensorType.get(type.element) : undefined;
}

/** Only the buffer's type used to be written. */
function readBufferType(p: OpParser, draft: Draft, [tensorField]: readonly string[]): void {
  const type = p.typeOfKind(anyMemRef);
  draft.setTypes('buffer', type);
  draft.setTypes(tensorField, tensorTypeOf(type) ?? type);
}

alsoRead(bufferization.ToBuffer, '$tensor (`read_only` $read_only^)? attr-dict `:` custom<buffer>($tensor)', {
  buffer: readBufferType,
});
alsoRead(
  bufferization.ToTensor,
  '$buffer (`restrict` $restrict^)? (`writable` $writable^)? attr-dict `:` custom<buffer>($result)',
  { buffer: readBufferType },
);

defineOldOp(
  'memref.tensor_store',
  {
    operands: { tensor: derived('memref', 'a tensor shaped like the buffer', tensorTypeOf), memref: anyMemRef },
    format: '$tensor `,` $memref attr-dict `:` type($memref)',
  },
  (op, rw) => rw.create(bufferization.MaterializeInDestination, { source: op.tensor, dest: op.memref, writable: true }),
);

/** `output_shape` used to be implied, by at most one dynamic size in each group. */
function supplyOutputShape(op: Operation, rw: Rewriter): void {
  const [[source], [result], attr] = [op.operands, op.results, op.getAttr('reassociation')];
  const groups = attr && reassociationProp.decode(attr);
  if (
    op.getAttr('static_output_shape') ||
    !groups ||
    !source ||
    !result ||
    !isArrayType(source.type) ||
    !isArrayType(result.type)
  )
    return;
  const { shape } = result.type;
  if (checkReassociation(shape, source.type.shape, groups) || !canInferExpandedSizes(shape, groups)) return;
  const sizes = expandedSizes(rw, shape, groups, (dim) => buildSize(rw, source, dim));
  op.setOperands([source, ...dynamicPart(sizes)]);
  op.setAttr('static_output_shape', DenseArrayAttr.ofIntegers(staticPart(sizes)));
}

for (const def of [tensor.ExpandShape, memref.ExpandShape])
  alsoRead(def, '$src $reassociation attr-dict `:` type($src) `into` type($result)');
afterReading(tensor.ExpandShape, supplyOutputShape);
afterReading(memref.ExpandShape, supplyOutputShape);

// It used to have no result, which only the generic form can tell.
afterReading(memref.AssumeAlignment, (op, rw) => {
  if (op.results.length > 0 || op.operands.length !== 1) return;
  rw.insert(similarOp(op, op.operands, [op.operands[0].type]));
  rw.erase(op);
});

// An `scf.parallel` used to hold one `scf.reduce` for each result, anywhere in its body, and to end with `scf.yield`.
alsoRead(scf.Reduce, (p, draft) => {
  const ref = p.enclosed('(', () => p.operand());
  draft.refer('operands', ref, p.colonTypes());
  draft.set({ reductions: [p.region()] });
});

function gatherReductions(member: Operation, rw: Rewriter): void {
  const block = member.parentOp?.is(scf.Parallel) ? member.block : undefined;
  const parts = block?.ops.filter((op) => op.is(scf.Reduce) || (op.is(scf.Yield) && op.operands.length === 0)) ?? [];
  if (!block || parts.length === 0 || (parts.length === 1 && block.last?.is(scf.Reduce))) return;
  const fields = {
    operands: parts.flatMap((op) => op.operands),
    reductions: parts.flatMap((op) => op.regions.map(takeRegion)),
  };
  rw.at(endOf(block), () => rw.create(scf.Reduce, fields));
  for (const part of parts) rw.erase(part);
}

afterReading(scf.Reduce, gatherReductions);
afterReading(scf.Yield, gatherReductions);

// In the generic form, the whole basis used to be operands.
afterReading(affine.DelinearizeIndex, (op) => {
  if (!op.getAttr('static_basis'))
    op.setAttr('static_basis', DenseArrayAttr.ofIntegers(staticPart(op.operands.slice(1))));
});
