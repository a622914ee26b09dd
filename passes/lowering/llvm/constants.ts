import {
  type Attribute,
  type Builder,
  DenseAttr,
  FloatAttr,
  IntegerAttr,
  type Type,
  toDense,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { fromRows, rowPositions, rowType } from './rows.ts';
import { llvmTypes, packedType } from './types.ts';
import { constantOfAttr, number } from './values.ts';

/** The same bits, with elements of a type that LLVM has. */
export function storableElements(dense: DenseAttr): DenseAttr {
  const { element } = dense.type;
  return llvmTypes.isLegal(element) || dense.isComplex
    ? dense
    : DenseAttr.fromBytes(dense.type.withElement(packedType(element)), dense.bytes);
}

export function lowerConstant(b: Builder, value: Attribute, type: Type): Value {
  const converted = packedType(type);
  if (value instanceof IntegerAttr) return number(b, value.value, converted);
  if (value instanceof FloatAttr && converted !== type) return number(b, value.bits, converted);
  const dense = toDense(value);
  if (!dense || !(type instanceof VectorType)) return constantOfAttr(b, value, converted);
  const elements = storableElements(dense);
  const row = rowType(type);
  if (!(row instanceof VectorType)) throw new Error(`${type} has no rows`);
  if (type.rank <= 1) return constantOfAttr(b, elements.withType(row), row);
  // Row by row, so that the ops that use it find constants and no aggregate.
  const rowBytes = elements.bytes.length / rowPositions(type).length;
  return fromRows(b, type, (_, count) =>
    constantOfAttr(
      b,
      elements.isSplat
        ? elements.withType(row)
        : DenseAttr.fromBytes(row, elements.bytes.slice(count * rowBytes, (count + 1) * rowBytes)),
      row,
    ),
  );
}
