/** What each op needs of its indices and sizes, without which the interpreter reports undefined behaviour. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as func from '../../../dialects/func/index.ts';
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
  visibilityOf,
} from '../../../ir/index.ts';
import { SymbolUses } from '../../analysis/symbol-uses.ts';
import type { Checks } from './checks.ts';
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
      checks.inBounds(
        checks.advance(offset, checks.advance(size, -1, 1), slice.strides[dim]),
        whole,
        dim,
        'the end of the slice',
      );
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
          checks.inBounds(
            affine.expandMap(checks.b, { map, operands: corner.map((at) => checks.b.index(at)) })[0],
            use.value,
            dim,
            `an index into ${operand}`,
          );
      });
    }
  }
}

/** No machine has more elements than this, and their bytes can still be counted in an index. */
const MOST_ELEMENTS = 2 ** 50;

/** The sizes are multiplied as floats, which do not wrap. */
function checkAllocation(checks: Checks, sizes: readonly Mixed[]): void {
  const { b } = checks;
  for (const [dim, size] of sizes.entries()) checks.require(size, 'sge', 0, `the size is negative in dimension ${dim}`);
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

const countOf = (checks: Checks, sizes: readonly Mixed[]): Mixed =>
  sizes.reduce((lhs, rhs) => checks.advance(0, lhs, rhs), 1);

function checkView(checks: Checks, { source, byteShift, sizes, result: { type } }: OpOf<typeof memref.View>): void {
  if (!isNumberType(type.element)) return;
  const shape = mergeSizes(type.shape, sizes);
  checkAllocation(checks, shape);
  const count = countOf(checks, shape);
  checks.require(byteShift, 'sge', 0, 'the view starts before its source');
  checks.require(
    checks.advance(byteShift, count, strideInBytes(type.element)),
    'sle',
    checks.size(source, 0),
    'the view ends after its source',
  );
}

/** A view may reach beyond its source, into the rest of the allocation. Only a source that is all of it sets a limit. */
function checkReinterpretation(
  checks: Checks,
  { source, offsets, sizes, strides }: OpOf<typeof memref.ReinterpretCast>,
): void {
  const { b } = checks;
  const owner = source.argumentOf?.isEntry ? source.argumentOf.parentOp : undefined;
  const isFromOutside = owner?.is(func.Func) && visibilityOf(owner) === 'public' && !isCalled(owner);
  const isWhole = isFromOutside || source.op?.is(anyOp(memref.AllocLike, memref.GetGlobal));
  if (!isWhole || !source.is(MemRefType) || source.type.layout) return;
  const count = countOf(
    checks,
    range(source.type.rank).map((dim) => checks.size(source, dim)),
  );
  checks.unlessEmpty(sizes, () => {
    const reaches = sizes.map((size, dim) => b.index(checks.advance(0, checks.advance(size, -1, 1), strides[dim])));
    for (const extreme of [arith.MinSI, arith.MaxSI]) {
      const end = reaches.reduce<Mixed>(
        (sum, lhs) => checks.advance(sum, b.fold(extreme, { lhs, rhs: b.index(0) }), 1),
        offsets[0],
      );
      checks.require(end, 'ult', count, 'the view reaches outside its source');
    }
  });
}

const isCalled = (callee: func.FuncOp): boolean => new SymbolUses(callee.parentOp ?? callee).usersOf(callee).length > 0;

function checkSameShape(checks: Checks, source: Value, target: Value): void {
  if (!isArrayType(source.type) || !isArrayType(target.type)) return;
  for (const dim of range(source.type.rank))
    checks.require(checks.size(source, dim), 'eq', checks.size(target, dim), `source and target differ in size ${dim}`);
}

function loadSize({ b }: Checks, shape: Value, dim: number): Value {
  const size = b.emit(memref.Load, { memref: shape, indices: [b.index(dim)] });
  return size.type === index ? size : b.emit(arith.IndexCast, { in: size, out: index });
}

function checkReshape(checks: Checks, { source, shape, result }: OpOf<typeof memref.Reshape>): void {
  if (!source.is(MemRefType) || !result.is(MemRefType)) return;
  const sizes = result.type.shape.map((size, dim) => (isDynamic(size) ? loadSize(checks, shape, dim) : size));
  const given = range(source.type.rank).map((dim) => checks.size(source, dim));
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
    for (const [dim, group] of op.reassociation.entries()) {
      const size = checks.size(op.src, dim);
      const total = group.map((part) => op.outputShape[part]).reduce((lhs, rhs) => checks.advance(0, lhs, rhs));
      checks.require(total, 'eq', size, `the sizes that dimension ${dim} is split into do not multiply to its own`);
    }
  } else checkVectorAccess(checks, op);
}
