import * as llvm from '../../../dialects/llvm/index.ts';
import {
  allIndices,
  type Builder,
  type ConversionPattern,
  type ConversionRewriter,
  Dim,
  elementTypeOf,
  f64,
  i64,
  literalShape,
  type Mixed,
  memo,
  NONE,
  type Operation,
  type OpMatcher,
  type Replacement,
  replacementValues,
  type Type,
  type Value,
  VectorType,
  withElementType,
} from '../../../ir/index.ts';
import {
  changeSign,
  changesOnlySign,
  decodeSmallFloat,
  encodeSmallFloat,
  smallFormatOf,
  whyNotEncodable,
} from './small-floats.ts';
import { packedType, toLlvm } from './types.ts';
import { apply, assemble, callIntrinsic, indexValue, member, poison, times } from './values.ts';

const positionsByType = new Map<Type, readonly (readonly number[])[]>();

/** Where each row of a vector is. Any other type is its own only row. */
export function rowPositions(type: Type): readonly (readonly number[])[] {
  return memo(positionsByType, type, () => [
    ...allIndices(type instanceof VectorType ? literalShape(type).slice(0, -1) : []),
  ]);
}

/** The LLVM type of a vector's rows, or of a scalar. */
export function rowType(type: Type): Type {
  return packedType(type instanceof VectorType && type.rank > 1 ? type.withDims(type.dims.slice(-1)) : type);
}

/** A row of a value that is not yet converted. A scalar stands for itself in every row. */
export function rowOf(rw: ConversionRewriter, value: Value, position: readonly number[]): Value {
  return position.length > 0 && value.is(VectorType) ? member(rw, rw.converted(value), position) : rw.converted(value);
}

/** A converted vector of `type`, made row by row. */
export function fromRows(b: Builder, type: Type, row: (position: readonly number[], count: number) => Value): Value {
  const positions = rowPositions(type);
  return assemble(b, packedType(type), positions, positions.map(row));
}

/** A single lane can only be at 0. With AVX-512, LLVM 15 and 16 abort on a one-lane mask at a computed position. */
const laneIndex = (b: Builder, row: Value, position: Mixed): Value =>
  indexValue(b, rowDim(row.type).isUnit ? 0 : position);

export function lane(b: Builder, row: Value, position: Mixed): Value {
  return apply(b, llvm.ExtractElement, [row, laneIndex(b, row, position)], elementTypeOf(row.type));
}

export function withLane(b: Builder, row: Value, position: Mixed, value: Value): Value {
  return apply(b, llvm.InsertElement, [row, value, laneIndex(b, row, position)]);
}

export function shuffle(b: Builder, v1: Value, v2: Value, mask: readonly number[]): Value {
  return b.emit(llvm.ShuffleVector, { v1, v2, mask });
}

export const rowDim = (type: Type): Dim => (type instanceof VectorType ? type.dims.at(-1) : undefined) ?? Dim.unit;

/** A row with a scalar in every lane. */
export function splat(b: Builder, scalar: Value, type: Type): Value {
  const first = withLane(b, poison(b, type), 0, scalar);
  const dim = rowDim(type);
  return dim.isUnit ? first : shuffle(b, first, poison(b, type), new Array(dim.min).fill(0));
}

/** The number of lanes in a row, at run time. */
export function laneCount(b: Builder, type: Type): Mixed {
  const { min, scalable } = rowDim(type);
  return scalable ? times(b, callIntrinsic(b, 'vscale', NONE, i64), min) : min;
}

/** Builds one row of each result from one row of each operand. `type` is that of the first result's rows. */
export type RowRule<O = Operation> = (
  b: ConversionRewriter,
  args: readonly Value[],
  type: Type,
  op: O,
) => Value | readonly Value[];

/** A lowering of an op that treats each row alike. */
export function rowwise<O>(
  kind: OpMatcher<O>,
  rule: RowRule<O & Operation>,
  whyNot?: (op: O & Operation) => string | undefined,
): ConversionPattern {
  const rewrite = (op: O & Operation, rw: ConversionRewriter): Replacement => {
    const { type } = op.results[0];
    const build = (position: readonly number[]): Value | readonly Value[] =>
      rule(
        rw,
        op.operands.map((operand) => rowOf(rw, operand, position)),
        rowType(type),
        op,
      );
    if (!(type instanceof VectorType) || type.rank <= 1) return build(NONE);
    const rows = rowPositions(type).map((position) => replacementValues(build(position)));
    return op.results.map((result, i) => fromRows(rw, result.type, (_, count) => rows[count][i]));
  };
  return toLlvm(kind, rewrite, whyNot);
}

/** Like `rowwise`, for a rule that computes with its elements. It sees an f64 for each float that LLVM lacks. */
export function computing<O>(
  kind: OpMatcher<O>,
  rule: RowRule<O & Operation>,
  whyNot: (op: O & Operation) => string | undefined = whyNotEncodable,
): ConversionPattern {
  const widened: RowRule<O & Operation> = (b, rows, type, op) => {
    const format = smallFormatOf(op.results[0].type);
    if (format && changesOnlySign(op)) return changeSign(b, op, rows, format);
    const args = rows.map((row, i) => {
      const own = smallFormatOf(op.operands[i].type);
      return own ? decodeSmallFloat(b, row, own) : row;
    });
    if (!format) return rule(b, args, type, op);
    return replacementValues(rule(b, args, withElementType(type, f64), op)).map((row) =>
      encodeSmallFloat(b, row, format),
    );
  };
  return rowwise(kind, widened, whyNot);
}
