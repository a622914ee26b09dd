/** Proves that one index is at most another, from their linear forms and the bounds of the terms. */
import {
  type AffineExpr,
  anyOp,
  boundsOfExpr,
  type ConstantBounds,
  constantExpr,
  constantIndex,
  type Dim,
  isArrayType,
  isDynamic,
  Loop,
  type Mixed,
  memo,
  simplifyExpr,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import * as affine from '../affine/index.ts';
import * as arith from '../arith/index.ts';
import * as memref from '../memref/index.ts';
import * as tensor from '../tensor/index.ts';
import { VectorScale } from './masks.ts';

/** How far to follow a term back through affine maps. */
const DEEPEST = 8;

/** Gives indices and sizes as expressions over shared symbols, and proves inequalities between those. */
export class IndexOrder {
  /** By symbol. The first is vscale. */
  private readonly bounds: ConstantBounds[] = [{ lower: 1n }];
  private readonly atoms = new Map<Value, AffineExpr>();
  private readonly sizes = new Map<Value, Map<number, AffineExpr>>();

  index(value: Mixed, depth = 0): AffineExpr {
    if (typeof value === 'number') return constantExpr(value);
    const { constant, terms } = arith.linearFormOf(value);
    let sum = constantExpr(constant);
    for (const [atom, factor] of terms) {
      const find = (): AffineExpr =>
        (depth < DEEPEST && this.expand(atom, depth + 1)) || this.symbol(rangeOfInduction(atom));
      sum = sum.add(memo(this.atoms, atom, find).mul(constantExpr(factor)));
    }
    return sum;
  }

  lanes({ min, scalable }: Dim): AffineExpr {
    return scalable ? symbolExpr(0).mul(min) : constantExpr(min);
  }

  /** A size of a tensor or buffer. */
  size(array: Value, dim: number): AffineExpr {
    const size = isArrayType(array.type) ? array.type.shape[dim] : undefined;
    if (size !== undefined && !isDynamic(size)) return constantExpr(size);
    return memo(
      memo(this.sizes, array, () => new Map()),
      dim,
      () => this.symbol({ lower: 0n }),
    );
  }

  /** True if `a <= b` for certain. False does not mean greater. */
  provesAtMost(a: AffineExpr, b: AffineExpr): boolean {
    const { lower } = boundsOfExpr(simplifyExpr(b.sub(a)), [], this.bounds);
    return lower !== undefined && lower >= 0n;
  }

  private symbol(bounds: ConstantBounds): AffineExpr {
    return symbolExpr(this.bounds.push(bounds) - 1);
  }

  private expand({ op }: Value, depth: number): AffineExpr | undefined {
    if (op?.is(VectorScale)) return symbolExpr(0);
    if (op?.is(affine.Apply)) {
      const inputs = op.operands.map((operand) => this.index(operand, depth));
      return op.map.results[0].replace(inputs.slice(0, op.map.numDims), inputs.slice(op.map.numDims));
    }
    if (!op?.is(anyDim)) return undefined;
    const dim = constantIndex(op.operands[1]);
    return dim === undefined ? undefined : this.size(op.operands[0], dim);
  }
}

const anyDim = anyOp(memref.Dim, tensor.Dim);

/** The values that the variable of a loop with constant bounds takes. */
function rangeOfInduction(value: Value): ConstantBounds {
  const induction = Loop.of(value.argumentOf?.parentOp)?.inductions.find(({ variable }) => variable === value);
  const [lower, upper, step] = [induction?.lower, induction?.upper, induction?.step].map((bound) =>
    bound === undefined ? undefined : constantIndex(bound),
  );
  // With a negative bound, it matters whether the loop compares with a sign.
  if (lower === undefined || upper === undefined || step === undefined || step <= 0 || lower < 0 || upper <= lower)
    return {};
  return { lower: BigInt(lower), upper: BigInt(upper - 1 - ((upper - 1 - lower) % step)) };
}
