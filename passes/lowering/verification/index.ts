/** Assertions that stop a native program where the interpreter would report undefined behaviour. */
import * as affine from '../../../dialects/affine/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  anyOp,
  DYNAMIC,
  definePass,
  isArrayType,
  isDynamic,
  MemRefType,
  type Mixed,
  type Operation,
  option,
  range,
  type Value,
} from '../../../ir/index.ts';

import { Checks } from './checks.ts';
import { checkVectorAccess } from './vectors.ts';

function checkSlice(
  checks: Checks,
  whole: Value,
  slice: Record<'offsets' | 'sizes' | 'strides', readonly Mixed[]>,
): void {
  for (const [dim, size] of slice.sizes.entries()) {
    const offset = slice.offsets[dim];
    checks.require(size, 'sge', 0, `the size of the slice is negative in dimension ${dim}`);
    checks.unlessEmpty([size], () => {
      checks.inBounds(offset, whole, dim, 'the start of the slice');
      checks.inBounds(
        checks.advance(offset, checks.advance(size, -1, 1), slice.strides[dim]),
        whole,
        dim,
        'the end of the slice',
      );
    });
  }
}

function checkCast(checks: Checks, source: Value, { type }: Value): void {
  if (!isArrayType(type)) return;
  checks.require(checks.rank(source), 'eq', type.rank, `the rank is not ${type.rank}`);
  const { b } = checks;
  const shape = type.shape.map(() => DYNAMIC);
  const open =
    type instanceof MemRefType ? type.withShape(shape, { offset: DYNAMIC, strides: shape }) : type.withShape(shape);
  const ranked = open instanceof MemRefType ? memref.castTo(b, source, open) : tensor.castTo(b, source, open);
  const matches = (actual: Mixed, stated: number, what: string): void => {
    if (!isDynamic(stated)) checks.require(actual, 'eq', stated, `${what} is not ${stated}`);
  };
  for (const [dim, size] of type.shape.entries()) matches(checks.size(ranked, dim), size, `size ${dim}`);
  if (!(type instanceof MemRefType && type.strided)) return;
  const { offset, strides } = b.create(memref.ExtractStridedMetadata, { source: ranked });
  matches(offset, type.strided.offset, 'the offset');
  for (const [dim, stride] of type.strided.strides.entries()) matches(strides[dim], stride, `stride ${dim}`);
}

function checkStructured(checks: Checks, view: linalg.StructuredOp): void {
  const ranges = view.buildLoopRanges(checks.b);
  const arrays = view.op.uses.filter(({ value }) => isArrayType(value.type));
  for (const use of arrays) {
    for (const [dim, expr] of view.mapOf(use).results.entries()) {
      const [loop, operand] = [expr.asDim(), `operand ${use.index}`];
      if (loop !== undefined) {
        checks.require(
          checks.size(use.value, dim),
          'eq',
          ranges[loop],
          `size ${dim} of ${operand} is not the length of loop ${loop}`,
        );
        continue;
      }
      checks.unlessEmpty(ranges, () => {
        const map = view.mapOf(use).subMap([dim]);
        for (const corner of [ranges.map(() => 0), ranges.map((size) => checks.advance(size, -1, 1))])
          checks.inBounds(affine.applyFolded(checks.b, map, corner), use.value, dim, `an index into ${operand}`);
      });
    }
  }
}

function addChecks(op: Operation, checks: Checks): void {
  const element = (array: Value, indices: readonly Value[]): void => {
    for (const [dim, position] of indices.entries()) checks.inBounds(position, array, dim, 'the index');
  };
  const view = linalg.Structured.of(op);
  if (view) checkStructured(checks, view);
  else if (op.is(anyOp(memref.Load, memref.Store, memref.AtomicRMW, memref.GenericAtomicRMW)))
    element(op.memref, op.indices);
  else if (op.is(tensor.Extract)) element(op.tensor, op.indices);
  else if (op.is(tensor.Insert)) element(op.dest, op.indices);
  else if (op.is(anyOp(memref.SubView, tensor.ExtractSlice))) checkSlice(checks, op.source, op);
  else if (op.is(tensor.InsertSlice)) checkSlice(checks, op.dest, op);
  else if (op.is(anyOp(memref.Cast, tensor.Cast))) checkCast(checks, op.source, op.results[0]);
  else if (op.is(anyOp(memref.Dim, tensor.Dim)))
    checks.require(op.index, 'ult', checks.rank(op.source), 'there is no such dimension');
  else if (op.is(memref.Copy) && op.source.is(MemRefType) && op.target.is(MemRefType)) {
    for (const dim of range(op.source.type.rank))
      checks.require(
        checks.size(op.source, dim),
        'eq',
        checks.size(op.target, dim),
        `source and target differ in size ${dim}`,
      );
  } else if (op.is(anyOp(memref.ExpandShape, tensor.ExpandShape))) {
    for (const [dim, group] of op.reassociation.entries()) {
      const size = checks.size(op.src, dim);
      const total = group.map((part) => op.outputShape[part]).reduce((lhs, rhs) => checks.advance(0, lhs, rhs));
      checks.require(total, 'eq', size, `the sizes that dimension ${dim} is split into do not multiply to its own`);
    }
  } else checkVectorAccess(checks, op);
}

definePass('generate-runtime-verification', {
  summary:
    'Adds assertions that indices, vector accesses, slices, casts and the shapes of structured ops are valid at run time.',
  options: { verboseLevel: option.integer('0 gives the cause and the location; 1 shows the op too', 1) },
  creates: ['affine', 'arith', 'cf', 'memref', 'scf', 'tensor', 'vector'],
  run(root, { verboseLevel }) {
    const ops: Operation[] = [];
    root.walk((op) => {
      if (op !== root) ops.push(op);
    });
    for (const op of ops) addChecks(op, new Checks(op, verboseLevel > 0));
  },
});
