/** Proofs about indices take arithmetic to be exact. A check may rest on one only where the values are too small to wrap. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { type AffineExpr, anyOp, constantInt, index, Loop, type Mixed, memo, type Value } from '../../../ir/index.ts';

/** No machine has more elements than this, and their bytes can still be counted in an index. */
export const MOST_ELEMENTS = 2 ** 50;

const ANY = 2 ** 63;
const DEEPEST = 32;

const Mapped = anyOp(affine.Apply, affine.Min, affine.Max);
const Computed = anyOp(arith.AddI, arith.SubI, arith.MulI, arith.Select, Mapped);
const NoLarger = anyOp(
  arith.MinSI,
  arith.MaxSI,
  arith.Select,
  arith.DivSI,
  arith.FloorDivSI,
  arith.CeilDivSI,
  arith.RemSI,
  arith.IndexCast,
  arith.ExtSI,
);

/** Rough upper bounds on absolute values. */
export class Magnitudes {
  private readonly known = new Map<Value, number>();

  mayHaveWrapped(value: Value): boolean {
    const { op } = value;
    return value.type === index && !!op && (op.is(Computed) || op.regions.length > 0) && this.of(value, 0) >= ANY;
  }

  private of(item: Mixed, depth: number): number {
    if (typeof item === 'number') return Math.abs(item);
    return depth > DEEPEST ? ANY : memo(this.known, item, () => Math.min(this.compute(item, depth + 1), ANY));
  }

  private compute(value: Value, depth: number): number {
    const constant = constantInt(value);
    if (constant !== undefined) return Math.abs(Number(constant));
    const width = arith.widthOf(value.type);
    if (width < 64) return 2 ** width;
    const { op } = value;
    if (!op) return this.ofCounter(value, depth);
    if (op.is(anyOp(memref.Dim, tensor.Dim))) return MOST_ELEMENTS;
    if (op.is(vector.VectorScale)) return 2 ** 16;
    if (op.is(Mapped)) return this.ofMap({ map: op.map, operands: op.operands }, depth);
    const operands = (): number[] => op.operands.map((operand) => this.of(operand, depth));
    if (op.is(NoLarger)) return Math.max(...operands());
    if (!op.is(Computed)) return ANY;
    const [lhs, rhs] = operands();
    return op.def === arith.MulI ? lhs * rhs : lhs + rhs;
  }

  private ofCounter(value: Value, depth: number): number {
    const loop = value.argumentOf?.parentOp;
    const induction = Loop.of(loop)?.inductions.find(({ variable }) => variable === value);
    if (induction && loop?.is(affine.For))
      return Math.max(this.ofMap(affine.lowerBoundOf(loop), depth), this.ofMap(affine.upperBoundOf(loop), depth));
    return Math.max(this.of(induction?.lower ?? ANY, depth), this.of(induction?.upper ?? ANY, depth));
  }

  private ofMap({ map, operands }: affine.AppliedMap, depth: number): number {
    const ofExpr = (expr: AffineExpr): number => {
      if (expr.kind === 'constant') return Math.abs(Number(expr.value));
      if (!expr.isBinary) return this.of(operands[expr.position + (expr.kind === 'dim' ? 0 : map.numDims)], depth);
      const [lhs, rhs] = [ofExpr(expr.lhs), ofExpr(expr.rhs)];
      return expr.kind === 'add' ? lhs + rhs : expr.kind === 'mul' ? lhs * rhs : Math.max(lhs, rhs);
    };
    return Math.max(...map.results.map(ofExpr));
  }
}
