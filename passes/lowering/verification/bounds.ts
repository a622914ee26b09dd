/** What each op needs of its indices and sizes, without which the interpreter reports undefined behaviour. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  anyOp,
  DYNAMIC,
  f64,
  i64,
  index,
  isArrayType,
  isDynamic,
  isNumberType,
  Loop,
  MemRefType,
  type Mixed,
  mergeSizes,
  type Operation,
  type OpOf,
  product,
  range,
  strideInBytes,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import type { Checks } from './checks.ts';
import { countOf, extremesOf, isWhole, sizesOf } from './extents.ts';
import { MOST_ELEMENTS } from './magnitudes.ts';
import { checkStructured } from './subscripts.ts';
import { checkAllLanes, checkVectorAccess } from './vectors.ts';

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
      const [steps, stride] = [checks.advance(size, -1, 1), slice.strides[dim]];
      if (stride !== 1)
        checks.requireShortWalk(steps, stride, `the end of the slice is out of bounds in dimension ${dim}`);
      checks.inBounds(checks.advance(offset, steps, stride), whole, dim, 'the end of the slice');
    });
  }
}

function statedBy(type: Type): number[] {
  const layout = type instanceof MemRefType && type.strided;
  return [...(isArrayType(type) ? type.shape : []), ...(layout ? [layout.offset, ...layout.strides] : [])];
}

function checkCast(checks: Checks, source: Value, { type }: Value): void {
  if (!isArrayType(type)) return;
  checks.require(checks.rank(source), 'eq', type.rank, `the rank is not ${type.rank}`);
  const { b } = checks;
  const shape = type.shape.map(() => DYNAMIC);
  if (
    isArrayType(source.type) &&
    statedBy(type).every((stated, i) => isDynamic(stated) || stated === statedBy(source.type)[i])
  )
    return;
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

function checkSigns(checks: Checks, sizes: readonly Mixed[]): void {
  for (const [dim, size] of sizes.entries()) checks.require(size, 'sge', 0, `the size is negative in dimension ${dim}`);
}

/** The sizes are multiplied as floats, which do not wrap. */
function checkAllocation(checks: Checks, sizes: readonly Mixed[]): void {
  const { b } = checks;
  checkSigns(checks, sizes);
  if (sizes.every((size) => typeof size === 'number') && product(sizes) <= MOST_ELEMENTS) return;
  const factors = sizes.map((size) =>
    b.fold(arith.SIToFP, { in: b.fold(arith.IndexCast, { in: b.index(size), out: i64 }), out: f64 }),
  );
  const lhs = factors.reduce((lhs, rhs) => b.fold(arith.MulF, { lhs, rhs }));
  checks.assert(
    b.fold(arith.CmpF, { predicate: 'ole', lhs, rhs: b.constant(MOST_ELEMENTS, f64) }),
    'there is not enough memory',
  );
}

function checkView(checks: Checks, { source, byteShift, sizes, result: { type } }: OpOf<typeof memref.View>): void {
  if (!isNumberType(type.element)) return;
  const shape = mergeSizes(type.shape, sizes);
  checkAllocation(checks, shape);
  const count = countOf(checks, shape);
  checks.require(byteShift, 'sge', 0, 'the view starts before its source');
  const room = checks.advance(checks.size(source, 0), byteShift, -1);
  checks.require(checks.advance(0, count, strideInBytes(type.element)), 'sle', room, 'the view ends after its source');
}

/** A view may reach beyond its source, into the rest of the allocation. Only a source that is all of it sets a limit. */
function checkReinterpretation(
  checks: Checks,
  { source, offsets, sizes, strides }: OpOf<typeof memref.ReinterpretCast>,
): void {
  checkSigns(checks, sizes);
  if (!isWhole(source)) return;
  const count = countOf(checks, sizesOf(checks, source));
  const problem = 'the view reaches outside its source';
  checks.unlessEmpty(sizes, () => {
    for (const [dim, size] of sizes.entries())
      checks.requireShortWalk(checks.advance(size, -1, 1), strides[dim], problem);
    for (const end of extremesOf(checks, offsets[0], sizes, strides)) checks.require(end, 'ult', count, problem);
  });
}

function checkSameShape(checks: Checks, source: Value, target: Value): void {
  if (!isArrayType(source.type) || !isArrayType(target.type)) return;
  for (const dim of range(source.type.rank))
    checks.require(checks.size(source, dim), 'eq', checks.size(target, dim), `source and target differ in size ${dim}`);
}

function checkConcat(checks: Checks, { inputs: [first, ...others], dim: axis }: OpOf<typeof tensor.Concat>): void {
  for (const other of others)
    for (const dim of range(first.type.rank).toSpliced(axis, 1))
      checks.require(checks.size(other, dim), 'eq', checks.size(first, dim), `the inputs differ in size ${dim}`);
}

function loadSize({ b }: Checks, shape: Value, dim: number): Value {
  const size = b.emit(memref.Load, { memref: shape, indices: [b.index(dim)] });
  return size.type === index ? size : b.emit(arith.IndexCast, { in: size, out: index });
}

function checkReshape(checks: Checks, { source, shape, result }: OpOf<typeof memref.Reshape>): void {
  if (!source.is(MemRefType) || !result.is(MemRefType)) return;
  const sizes = result.type.shape.map((size, dim) => (isDynamic(size) ? loadSize(checks, shape, dim) : size));
  const given = sizesOf(checks, source);
  checkAllocation(checks, sizes);
  checks.require(countOf(checks, sizes), 'eq', countOf(checks, given), 'the new shape has another number of elements');
}

function checkSteps(checks: Checks, op: Operation): void {
  for (const { step } of Loop.of(op)?.inductions ?? []) {
    if (typeof step === 'number' || (op.is(scf.For) && op.unsignedCmp)) continue;
    const wide = step.type === index ? step : checks.b.fold(arith.IndexCast, { in: step, out: index });
    checks.require(wide, 'sgt', 0, 'the step is not positive');
  }
}

export function addChecks(op: Operation, checks: Checks): void {
  const element = (array: Value, indices: readonly Value[]): void => {
    for (const [dim, position] of indices.entries()) checks.inBounds(position, array, dim, 'the index');
  };
  const view = linalg.Structured.of(op);
  if (view) checkStructured(checks, view);
  else if (op.is(anyOp(memref.Load, memref.Store, memref.AtomicRMW, memref.GenericAtomicRMW)))
    element(op.memref, op.indices);
  else if (op.is(anyOp(affine.Load, affine.Store)))
    element(op.memref, affine.expandMap(checks.b, affine.subscriptsOf(op)));
  else if (op.is(anyOp(affine.VectorLoad, affine.VectorStore))) {
    const { type } = op.is(affine.VectorLoad) ? op.result : op.value;
    checkAllLanes(checks, op.memref, affine.expandMap(checks.b, affine.subscriptsOf(op)), type);
  } else if (op.is(memref.AllocLike)) checkAllocation(checks, mergeSizes(op.memref.type.shape, op.dynamicSizes));
  else if (op.is(memref.Realloc))
    checkAllocation(checks, op.dynamicResultSize ? [op.dynamicResultSize] : op.result.type.shape);
  else if (op.is(memref.ReinterpretCast)) checkReinterpretation(checks, op);
  else if (op.is(memref.View)) checkView(checks, op);
  else if (op.is(Loop)) checkSteps(checks, op);
  else if (op.is(linalg.Softmax)) checkSameShape(checks, op.input, op.output);
  else if (op.is(tensor.Concat)) checkConcat(checks, op);
  else if (op.is(tensor.Extract)) element(op.tensor, op.indices);
  else if (op.is(tensor.Insert)) element(op.dest, op.indices);
  else if (op.is(anyOp(memref.SubView, tensor.ExtractSlice))) checkSlice(checks, op.source, op);
  else if (op.is(tensor.InsertSlice)) checkSlice(checks, op.dest, op);
  else if (op.is(anyOp(memref.Cast, tensor.Cast))) checkCast(checks, op.source, op.results[0]);
  else if (op.is(anyOp(memref.Dim, tensor.Dim)))
    checks.require(op.index, 'ult', checks.rank(op.source), 'there is no such dimension');
  else if (op.is(memref.Copy)) checkSameShape(checks, op.source, op.target);
  else if (op.is(memref.Reshape)) checkReshape(checks, op);
  else if (op.is(anyOp(memref.ExpandShape, tensor.ExpandShape))) {
    checkSigns(checks, op.outputShape);
    for (const [dim, group] of op.reassociation.entries()) {
      const problem = `the sizes that dimension ${dim} is split into do not multiply to its own`;
      const total = group
        .map((part) => op.outputShape[part])
        .reduce((lhs, rhs) => {
          checks.requireShortWalk(lhs, rhs, problem);
          return checks.advance(0, lhs, rhs);
        });
      checks.require(total, 'eq', checks.size(op.src, dim), problem);
    }
  } else checkVectorAccess(checks, op);
}
