/** Contractions as smaller products. Loops are peeled off until what is left has the form that a strategy wants. */
import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  type Dim,
  elementTypeOf,
  FloatType,
  f32,
  IndexType,
  isNumberType,
  type Pattern,
  range,
  type Type,
  type Value,
  VectorType,
  withElementType,
} from '../../../ir/index.ts';
import { multiply, multiplyInto } from './outer-product.ts';
import { areFixed, assemble, pieceAt, sliceAlong, withSliceAlong, zerosOf } from './pieces.ts';

export const CONTRACTION_STRATEGIES = ['dot', 'outerproduct', 'parallelarith', 'llvmintr'] as const;
export type ContractionStrategy = (typeof CONTRACTION_STRATEGIES)[number];

/** A value, and the loop that each of its dims runs along. */
export interface Indexed {
  readonly value: Value;
  readonly loops: readonly number[];
}

/** What is left of a contraction. Unlike the op, it may have scalar factors or nothing to sum over. */
export interface Product {
  readonly lhs: Indexed;
  readonly rhs: Indexed;
  readonly acc: Indexed;
  readonly mask: Indexed | undefined;
  readonly kind: vector.CombiningKind;
  /** The loops that are left. `dims` has the sizes of all that there were. */
  readonly loops: readonly number[];
  readonly dims: readonly Dim[];
}

export function productOf(op: vector.ContractionOp, mask?: Value): Product {
  const [lhs, rhs, acc] = op.operands.map((value, i) => ({ value, loops: op.indexingMaps[i].asDims() ?? [] }));
  const dims = vector.iterationDims(op);
  const loops = range(dims.length);
  return { lhs, rhs, acc, mask: mask && { value: mask, loops }, kind: op.kind, loops, dims };
}

const summedLoops = ({ loops, acc }: Product): number[] => loops.filter((loop) => !acc.loops.includes(loop));

/** Broadcasts and transposes a value so that its dims run along `order`, which includes its own loops. */
export function arrange(b: Builder, { value, loops }: Indexed, order: readonly number[], dims: readonly Dim[]): Value {
  if (order.length === 0) return value;
  const all = [...order.filter((loop) => !loops.includes(loop)), ...loops];
  const widened = vector.broadcast(
    b,
    value,
    all.map((loop) => dims[loop]),
  );
  return vector.transpose(
    b,
    widened,
    order.map((loop) => all.indexOf(loop)),
  );
}

/** A factor in the element type of the accumulator. Integers keep their sign. */
function promote(b: Builder, value: Value, { acc }: Product): Value {
  const convert = (from: Value, to: Type): Value => {
    const element = elementTypeOf(from.type);
    if (element === to) return from;
    const args = { in: from, out: withElementType(from.type, to) };
    const growth = vector.elementBits(to) - vector.elementBits(element);
    if (element instanceof FloatType) {
      if (growth === 0) return convert(convert(from, f32), to);
      return growth > 0 ? b.emit(arith.ExtF, args) : b.emit(arith.TruncF, args);
    }
    if (to instanceof FloatType) return b.emit(arith.SIToFP, args);
    if (element instanceof IndexType || to instanceof IndexType) return b.emit(arith.IndexCast, args);
    return growth > 0 ? b.emit(arith.ExtSI, args) : b.emit(arith.TruncI, args);
  };
  return convert(value, elementTypeOf(acc.value.type));
}

/** A matrix times a matrix or a vector. `rows` runs along the first loop of the result, and `columns` along the second. */
interface MatrixForm {
  readonly rows: Indexed;
  readonly columns: Indexed;
  readonly summed: number;
}

function matrixFormOf(p: Product): MatrixForm | undefined {
  const [[summed, ...others], outer] = [summedLoops(p), p.acc.loops];
  if (summed === undefined || others.length > 0 || outer.length === 0 || outer.length > 2) return undefined;
  const [rows, columns] = p.lhs.loops.includes(outer[0]) ? [p.lhs, p.rhs] : [p.rhs, p.lhs];
  const spans = ({ loops }: Indexed, wanted: readonly number[]): boolean =>
    loops.length === wanted.length && wanted.every((loop) => loops.includes(loop));
  return spans(rows, [summed, outer[0]]) && spans(columns, [summed, ...outer.slice(1)])
    ? { rows, columns, summed }
    : undefined;
}

/** Both factors with the summed loop first or last, as rows and columns. */
function arrangeFactors(b: Builder, p: Product, { rows, summed }: MatrixForm, place: 'first' | 'last'): Value[] {
  const factors = [p.lhs, p.rhs].map((factor) => {
    const outer = factor.loops.filter((loop) => loop !== summed);
    return arrange(b, factor, place === 'first' ? [summed, ...outer] : [...outer, summed], p.dims);
  });
  return rows === p.lhs ? factors : factors.reverse();
}

/** Builds the product, or gives undefined with nothing built if it does not have the strategy's form. */
type Strategy = (b: Builder, p: Product) => Value | undefined;

const asOuterProducts: Strategy = (b, p) => {
  const form = matrixFormOf(p);
  if (!form || p.dims[form.summed].scalable) return undefined;
  const [first, second] = p.acc.loops.map((loop) => p.dims[loop]);
  if (second && first.scalable && !second.scalable) return undefined;
  const factors = arrangeFactors(b, p, form, 'first');
  const mask = p.mask && arrange(b, p.mask, [form.summed, ...p.acc.loops], p.dims);
  return range(p.dims[form.summed].min).reduce((acc, step) => {
    const [lhs, rhs] = factors.map((factor) => vector.extract(b, factor, [step])).map((part) => promote(b, part, p));
    const lanes = mask && vector.extract(b, mask, [step]);
    return vector.maskOp(b, b.create(vector.OuterProduct, { lhs, rhs, acc, kind: p.kind }), lanes).results[0];
  }, p.acc.value);
};

const asDotProducts: Strategy = (b, p) => {
  const form = matrixFormOf(p);
  if (!form || p.mask || !areFixed(p.acc.loops.map((loop) => p.dims[loop]))) return undefined;
  const factors = arrangeFactors(b, p, form, 'last').map((factor) => promote(b, factor, p));
  const lines: Value[][] = [[], []];
  const sums = assemble(b, zerosOf(b, p.acc.value.type), p.acc.loops.length, (position) => {
    const [row, column] = factors.map((factor, i) => {
      const at = position[i] ?? 0;
      lines[i][at] ??= pieceAt(b, factor, position.slice(i, i + 1));
      return lines[i][at];
    });
    return b.emit(vector.Reduction, { kind: p.kind, vector: multiply(b, row, column) });
  });
  return vector.combine(b, p.kind, sums, p.acc.value);
};

/** For a product whose summed loops, if any, run once. */
const asElementwise: Strategy = (b, p) => {
  const summed = summedLoops(p);
  if (!summed.every((loop) => p.dims[loop].isUnit)) return undefined;
  const [lhs, rhs, mask] = (p.mask ? [p.lhs, p.rhs, p.mask] : [p.lhs, p.rhs])
    .map((operand) => arrange(b, operand, [...summed, ...p.acc.loops], p.dims))
    .map((value) =>
      pieceAt(
        b,
        value,
        summed.map(() => 0),
      ),
    );
  return multiplyInto(b, p.kind, [promote(b, lhs, p), promote(b, rhs, p)], p.acc.value, mask);
};

/** LLVM's matrices are column-major, so the factors change places: it computes the transposed product. */
const asMatrixIntrinsic: Strategy = (b, p) => {
  const form = matrixFormOf(p);
  const { type } = p.acc.value;
  if (!form || p.mask || p.kind !== 'add' || p.acc.loops.length !== 2 || !areFixed(p.dims)) return undefined;
  if (elementTypeOf(type) instanceof IndexType) return undefined;
  const [row, column] = p.acc.loops;
  const [m, n, k] = [row, column, form.summed].map((loop) => p.dims[loop].min);
  const rows = vector.shapeCast(b, promote(b, arrange(b, form.rows, [row, form.summed], p.dims), p), [m * k]);
  const columns = vector.shapeCast(b, promote(b, arrange(b, form.columns, [form.summed, column], p.dims), p), [k * n]);
  const res = VectorType.get([m * n], elementTypeOf(type));
  const args = { lhs: columns, rhs: rows, lhsRows: n, lhsColumns: k, rhsColumns: m, res };
  const [flat] = b.createNamed(llvm.intrinsic('matrix.multiply'), args).results;
  return vector.combine(b, 'add', p.acc.value, vector.shapeCast(b, flat, [m, n]));
};

const STRATEGIES: Readonly<Record<ContractionStrategy, Strategy>> = {
  dot: asDotProducts,
  outerproduct: asOuterProducts,
  parallelarith: asElementwise,
  llvmintr: asMatrixIntrinsic,
};

/** One step of a loop. */
function atStep(b: Builder, p: Product, loop: number, step: number): Product {
  const slice = (operand: Indexed): Indexed => {
    const dim = operand.loops.indexOf(loop);
    return dim < 0
      ? operand
      : { value: sliceAlong(b, operand.value, dim, step), loops: operand.loops.toSpliced(dim, 1) };
  };
  const loops = p.loops.filter((other) => other !== loop);
  return { ...p, lhs: slice(p.lhs), rhs: slice(p.rhs), acc: slice(p.acc), mask: p.mask && slice(p.mask), loops };
}

/** Batch loops go first, then those of one factor, then all summed loops but the last. */
function loopToPeel(p: Product): number | undefined {
  const isShared = (loop: number): boolean => p.lhs.loops.includes(loop) && p.rhs.loops.includes(loop);
  const batch = p.lhs.loops.filter((loop) => isShared(loop) && p.acc.loops.includes(loop));
  const free = [...p.lhs.loops, ...p.rhs.loops].filter((loop) => !isShared(loop));
  return p.loops.length > 1 ? [...batch, ...free, ...p.loops].find((loop) => !p.dims[loop].scalable) : undefined;
}

function lowerProduct(b: Builder, p: Product, strategy: Strategy): Value {
  const whole = strategy(b, p) ?? (summedLoops(p).length === 0 ? asElementwise(b, p) : undefined);
  if (whole) return whole;
  const loop = loopToPeel(p);
  if (loop === undefined) {
    const [lhs, rhs] = [p.lhs, p.rhs].map((factor) => promote(b, arrange(b, factor, p.loops, p.dims), p));
    const sum = b.create(vector.Reduction, { kind: p.kind, vector: multiply(b, lhs, rhs), acc: p.acc.value });
    return vector.maskOp(b, sum, p.mask?.value).results[0];
  }
  const [steps, dim] = [range(p.dims[loop].min), p.acc.loops.indexOf(loop)];
  if (dim < 0) {
    const add = (value: Value, step: number): Value =>
      lowerProduct(b, atStep(b, { ...p, acc: { ...p.acc, value } }, loop, step), strategy);
    return steps.reduce(add, p.acc.value);
  }
  return steps.reduce(
    (result, step) => withSliceAlong(b, result, dim, step, lowerProduct(b, atStep(b, p, loop, step), strategy)),
    zerosOf(b, p.acc.value.type),
  );
}

function whyNotLowered(p: Product, strategy: ContractionStrategy): string | undefined {
  const [from, to] = [p.lhs, p.acc].map(({ value }) => elementTypeOf(value.type));
  const isConvertible =
    from instanceof FloatType ? to instanceof FloatType : !(from instanceof IndexType && to instanceof FloatType);
  if (!isNumberType(from) || !isConvertible) return `${from} cannot be accumulated in ${to}`;
  const scalable = p.loops.filter((loop) => p.dims[loop].scalable);
  const isOuter =
    strategy === 'outerproduct' && matrixFormOf(p) && scalable.every((loop) => p.acc.loops.includes(loop));
  return scalable.length > 1 && !isOuter ? 'it has several scalable loops' : undefined;
}

export function contractionPatterns(strategy: ContractionStrategy): Pattern[] {
  return [
    vector.maskablePattern(`contraction-to-${strategy}`, vector.Contraction, {
      handlesMask: true,
      match(op, mask) {
        const product = productOf(op, mask);
        return whyNotLowered(product, strategy) ?? product;
      },
      rewrite: (product, rw) => lowerProduct(rw, product, STRATEGIES[strategy]),
    }),
  ];
}
