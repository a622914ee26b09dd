import * as llvm from '../../../dialects/llvm/index.ts';
import {
  type AnyMemRefType,
  AnyOpDef,
  ComplexType,
  type ConversionPattern,
  type ConversionRewriter,
  elementTypeOf,
  FloatType,
  FunctionType,
  IntegerAttr,
  IntegerType,
  i64,
  isIntType,
  isMemRefType,
  isTensorType,
  MemRefType,
  memo,
  type Operation,
  type OpMatcher,
  pattern,
  type Replacement,
  strideInBytes,
  type Type,
  TypeConverter,
  type Value,
  VectorType,
} from '../../../ir/index.ts';

/** Undefined for a memory space that is not a number. */
export function pointerInto({ space }: AnyMemRefType): Type | undefined {
  if (!space) return llvm.ptr;
  return space instanceof IntegerAttr && space.value >= 0n ? llvm.PointerType.get(Number(space.value)) : undefined;
}

function convertVector(type: VectorType): Type | undefined {
  const element = llvmTypes.convertOne(type.element);
  const outer = type.dims.slice(0, -1);
  if (!element || outer.some((dim) => dim.scalable)) return undefined;
  return outer.reduceRight<Type>(
    (inner, dim) => llvm.arrayOf(dim.min, inner),
    VectorType.get([type.dims.at(-1) ?? 1], element),
  );
}

function convertType(type: Type): Type | readonly Type[] | undefined {
  if (isIntType(type)) return type.width > 0 ? IntegerType.get(type.width) : undefined;
  if (type instanceof FloatType) return llvm.floatName(type) ? type : IntegerType.get(type.width);
  if (type instanceof VectorType) return convertVector(type);
  if (type instanceof FunctionType) return llvm.ptr;
  if (type instanceof ComplexType) return llvm.structOf(llvmTypes.convertAll([type.part, type.part]));
  if (!isMemRefType(type)) return llvm.anyValue.test(type) ? type : undefined;
  const pointer = pointerInto(type);
  if (!pointer || !llvmTypes.convert(type.element)) return undefined;
  if (!(type instanceof MemRefType)) return [i64, llvm.ptr];
  return type.strided && [pointer, pointer, ...new Array<Type>(1 + 2 * type.rank).fill(i64)];
}

export const llvmTypes: TypeConverter = new TypeConverter({ convert: convertType });

const packedTypes = new Map<Type, Type>();

/** A convertible type as one LLVM type: how it lies in memory, and how a function returns it. */
export function packedType(type: Type): Type {
  return memo(packedTypes, type, () => {
    const parts = llvmTypes.convertAll([type]);
    if (!isMemRefType(type)) return parts[0];
    if (!(type instanceof MemRefType) || type.rank === 0) return llvm.structOf(parts);
    const perDim = llvm.arrayOf(type.rank, i64);
    return llvm.structOf([...parts.slice(0, 3), perDim, perDim]);
  });
}

/** What one element of a buffer takes. How LLVM pads an i192 depends on its version and target, so that is settled here. */
export function cellType(element: Type): Type {
  return isIntType(element) && element.width > 128 ? IntegerType.get(8 * strideInBytes(element)) : packedType(element);
}

export function whyUnconvertible(type: Type): string | undefined {
  if (llvmTypes.convert(type)) return undefined;
  if (isTensorType(type)) return `${type} must be bufferized first`;
  if (type instanceof VectorType && type.isScalable)
    return `LLVM has no ${type}: only the last dimension can be scalable, unless vscale is fixed`;
  if (type instanceof MemRefType && !type.strided) return `the layout of ${type} has no strides`;
  return `LLVM has no counterpart of ${type}`;
}

/** Says why the values of an op cannot all be converted. */
function whyStuck({ operands, results }: Operation): string | undefined {
  for (const { type } of operands) if (!llvmTypes.convert(type)) return whyUnconvertible(type);
  for (const { type } of results) if (!llvmTypes.convert(type)) return whyUnconvertible(type);
  return undefined;
}

/** Such floats are held as integers, so they can be moved but not computed with. */
export function whyNoArithmetic({ operands, results }: Operation): string | undefined {
  const isForeign = ({ type }: Value): boolean => {
    const element = elementTypeOf(type);
    return element instanceof FloatType && !llvmTypes.isLegal(element);
  };
  const foreign = operands.find(isForeign) ?? results.find(isForeign);
  return foreign && `LLVM cannot compute with ${elementTypeOf(foreign.type)}`;
}

/** A lowering of the ops whose types can be converted, and against which `whyNot` has nothing. */
export function toLlvm<O>(
  kind: OpMatcher<O>,
  rewrite: (op: O & Operation, rw: ConversionRewriter) => Replacement | undefined | void,
  whyNot?: (op: O & Operation) => string | undefined,
): ConversionPattern {
  return pattern<O, true, ConversionRewriter>(kind instanceof AnyOpDef ? `${kind.name}-to-llvm` : 'to-llvm', kind, {
    match: (op) => whyStuck(op) ?? whyNot?.(op) ?? true,
    rewrite: (_, rw, op) => rewrite(op, rw),
  });
}
