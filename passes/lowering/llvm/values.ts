import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  type AnyOpDef,
  type Attribute,
  after,
  type Block,
  type Builder,
  type ConversionRewriter,
  constantIndex,
  IsolatedFromAbove,
  i1,
  i64,
  isNumberType,
  type Mixed,
  memo,
  type NamedArgs,
  NONE,
  numberAttr,
  type Operation,
  type OpOf,
  startOf,
  strideInBytes,
  type Type,
  toMixed,
  type Value,
  withElementType,
} from '../../../ir/index.ts';

/** The result of a new op, which has the type of its first operand unless one is given. */
export function apply(
  b: Builder,
  def: AnyOpDef,
  operands: readonly Value[],
  type = operands[0].type,
  props?: NamedArgs,
): Value {
  return b.createFlat(def, operands, [type], props).results[0];
}

export function callIntrinsic(
  b: Builder,
  name: string,
  operands: readonly Value[],
  type?: Type,
  props?: NamedArgs,
): Value {
  return apply(b, llvm.intrinsic(name), operands, type, props);
}

/** The constants at the start of one function. */
interface Pool {
  readonly byType: Map<Type, Map<unknown, Value>>;
  last: Operation | undefined;
}

const pools = new WeakMap<Builder, Map<Block, Pool>>();

function entryAround(block: Block): Block {
  const { parentOp, region } = block;
  return parentOp?.block && !parentOp.has(IsolatedFromAbove) ? entryAround(parentOp.block) : (region?.entry ?? block);
}

function pooled(b: Builder, type: Type, key: unknown, create: () => Value): Value {
  if (!b.point) return create();
  const entry = entryAround(b.point.block);
  const byEntry = pools.get(b) ?? new Map<Block, Pool>();
  if (byEntry.size === 0) pools.set(b, byEntry);
  const pool = memo(byEntry, entry, (): Pool => ({ byType: new Map(), last: undefined }));
  return memo(
    memo(pool.byType, type, () => new Map()),
    key,
    () => {
      const value = b.at(pool.last ? after(pool.last) : startOf(entry), create);
      pool.last = value.op;
      return value;
    },
  );
}

export function constantOfAttr(b: Builder, value: Attribute, type: Type): Value {
  return pooled(b, type, value, () => apply(b, llvm.Constant, NONE, type, { value }));
}

/** A number, or a 1-D vector of it. */
export const number = (b: Builder, value: number | bigint, type: Type): Value =>
  constantOfAttr(b, numberAttr(value, type), type);
export const poison = (b: Builder, type: Type): Value =>
  pooled(b, type, 'poison', () => apply(b, llvm.PoisonValue, NONE, type));
export const zero = (b: Builder, type: Type): Value => pooled(b, type, 'zero', () => apply(b, llvm.Zero, NONE, type));

/** Index arithmetic: a `Mixed` here is a number or an i64. */
export const indexValue = (b: Builder, item: Mixed): Value => (typeof item === 'number' ? number(b, item, i64) : item);

export function plus(b: Builder, left: Mixed, right: Mixed): Mixed {
  const [x, y] = [toMixed(left), toMixed(right)];
  if (typeof x === 'number' && typeof y === 'number' && Number.isSafeInteger(x + y)) return x + y;
  return x === 0 ? y : y === 0 ? x : apply(b, llvm.Add, [indexValue(b, x), indexValue(b, y)]);
}

export function times(b: Builder, left: Mixed, right: Mixed): Mixed {
  const [x, y] = [toMixed(left), toMixed(right)];
  if (x === 0 || y === 0) return 0;
  if (typeof x === 'number' && typeof y === 'number' && Number.isSafeInteger(x * y)) return x * y;
  return x === 1 ? y : y === 1 ? x : apply(b, llvm.Mul, [indexValue(b, x), indexValue(b, y)]);
}

export const productOf = (b: Builder, items: readonly Mixed[]): Mixed =>
  items.reduce((all, item) => times(b, all, item), 1);

export function convertedIndices(rw: ConversionRewriter, items: readonly Mixed[]): Mixed[] {
  return items.map((item) => (typeof item === 'number' ? item : (constantIndex(item) ?? rw.converted(item))));
}

export function compare(b: Builder, predicate: OpOf<typeof llvm.ICmp>['predicate'], lhs: Value, rhs: Value): Value {
  return apply(b, llvm.ICmp, [lhs, rhs], withElementType(lhs.type, i1), { predicate });
}

export function compareFloats(
  b: Builder,
  predicate: OpOf<typeof llvm.FCmp>['predicate'],
  lhs: Value,
  rhs: Value,
): Value {
  return apply(b, llvm.FCmp, [lhs, rhs], withElementType(lhs.type, i1), { predicate });
}

export const select = (b: Builder, condition: Value, ifTrue: Value, ifFalse: Value): Value =>
  apply(b, llvm.Select, [condition, ifTrue, ifFalse], ifTrue.type);

/** Widens, narrows or keeps integers. */
export function resize(b: Builder, value: Value, type: Type, widen: AnyOpDef): Value {
  if (value.type === type) return value;
  return apply(b, arith.widthOf(value.type) < arith.widthOf(type) ? widen : llvm.Trunc, [value], type);
}

export const bitcast = (b: Builder, value: Value, type: Type): Value =>
  value.type === type ? value : apply(b, llvm.Bitcast, [value], type);

/** `base + offset`, counted in values of `elemType`. An offset that is a vector gives a vector of pointers. */
export function advance(b: Builder, base: Value, elemType: Type, offset: Mixed, isInBounds = false): Value {
  if (offset === 0) return base;
  const step = typeof offset === 'number' && llvm.fitsGep(offset) ? offset : indexValue(b, offset);
  const { rawConstantIndices, dynamicIndices } = llvm.gepFields([step]);
  const type = typeof step === 'number' ? base.type : withElementType(step.type, base.type);
  return apply(b, llvm.GEP, [base, ...dynamicIndices], type, {
    elemType,
    rawConstantIndices,
    noWrapFlags: isInBounds ? ['inbounds'] : undefined,
  });
}

/** The bytes that `count` values of an LLVM type take. Beyond plain numbers, that is for the target to say. */
export function byteSize(b: Builder, type: Type, count: Mixed): Mixed {
  if (isNumberType(type) && type.width <= 64) return times(b, count, strideInBytes(type));
  return apply(b, llvm.PtrToInt, [advance(b, zero(b, llvm.ptr), type, count)], i64);
}

export function stackSlot(b: Builder, elemType: Type, count: Mixed = 1): Value {
  return apply(b, llvm.Alloca, [indexValue(b, count)], llvm.ptr, { elemType });
}

/** The address of a copy on the stack. */
export function spill(b: Builder, value: Value): Value {
  const addr = stackSlot(b, value.type);
  b.create(llvm.Store, { value, addr });
  return addr;
}

export function copyBytes(b: Builder, target: Value, source: Value, size: Mixed): void {
  b.createFlat(llvm.intrinsic('memmove'), [target, source, indexValue(b, size)], NONE, { isVolatile: false });
}

/** Gives back the stack memory that `build` takes. */
export function withOwnStack<Result>(b: Builder, build: () => Result): Result {
  const top = callIntrinsic(b, 'stacksave', NONE, llvm.ptr);
  const result = build();
  b.createFlat(llvm.intrinsic('stackrestore'), [top], NONE);
  return result;
}

export function member(b: Builder, container: Value, position: readonly number[]): Value {
  const { source, path } = llvm.traceMember(container, position);
  return path.length === 0 ? source : b.emit(llvm.ExtractValue, { container: source, position: path });
}

export function withMember(b: Builder, container: Value, position: readonly number[], value: Value): Value {
  return position.length === 0 ? value : apply(b, llvm.InsertValue, [container, value], container.type, { position });
}

/** An aggregate with a value at each of the positions. */
export function assemble(
  b: Builder,
  type: Type,
  positions: readonly (readonly number[])[],
  values: readonly Value[],
): Value {
  if (positions[0]?.length === 0) return values[0];
  return positions.reduce((whole, position, i) => withMember(b, whole, position, values[i]), poison(b, type));
}
