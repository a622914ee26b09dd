/** Whether the slices that a loop takes add up to a whole tensor. */

import * as affine from '../../../dialects/affine/index.ts';
import { knownDim } from '../../../dialects/common/dims.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AffineExpr,
  constantExpr,
  constantIndex,
  DestinationStyle,
  type Induction,
  isDynamic,
  Loop,
  type Mixed,
  memo,
  mergeSizes,
  type Operation,
  range,
  sameIndex,
  simplifyExpr,
  symbolExpr,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { provablyEqual, sizeAlong } from '../../analysis/value-bounds/index.ts';
import type { Tile } from './interface.ts';

/** Along `dim`, the tile is all of the array. */
export function isWholeSize({ offsets, sizes }: Tile, array: Value, dim: number): boolean {
  return sameIndex(offsets[dim], 0) && provablyEqual(sizes[dim], sizeAlong(array, dim));
}

/** Indices as expressions over common symbols. Unlike value bounds, these may multiply and divide by dynamic sizes. */
class Formulas {
  private readonly symbols = new Map<Value, Map<number, AffineExpr>>();
  private count = 0;

  of(item: Mixed): AffineExpr {
    if (typeof item === 'number') return constantExpr(item);
    const { op } = item;
    const known = constantIndex(item);
    if (known !== undefined) return constantExpr(known);
    if (op?.is(affine.Apply)) return this.resultsOf(op)[0];
    const dim = op?.is(tensor.Dim) ? knownDim(op) : undefined;
    return op && dim !== undefined ? this.sizeOf(op.operands[0], dim) : this.symbolFor(item, -1);
  }

  sizeOf(array: Value, dim: number): AffineExpr {
    const { shape } = array.as(TensorType).type;
    if (!isDynamic(shape[dim])) return constantExpr(shape[dim]);
    const empty = array.producer(tensor.Empty);
    if (empty) return this.of(mergeSizes(shape, empty.operands)[dim]);
    const init = DestinationStyle.of(array.op)?.inits[array.index];
    return init ? this.sizeOf(init.value, dim) : this.symbolFor(array, dim);
  }

  /** The expressions that the size is the least of. A floor at zero makes no difference to what a tile holds. */
  optionsOf(size: Mixed): AffineExpr[] {
    const op = typeof size === 'number' ? undefined : size.op;
    if (op?.is(affine.Min)) return this.resultsOf(op);
    const isFloored =
      op?.is(affine.Max) &&
      op.operands.length === 1 &&
      this.resultsOf(op).every((result) => result === constantExpr(0) || result === this.of(op.operands[0]));
    return op && isFloored ? this.optionsOf(op.operands[0]) : [this.of(size)];
  }

  private resultsOf({ map, operands }: affine.AppliedMap): AffineExpr[] {
    const inputs = operands.map((operand) => this.of(operand));
    return map.results.map((result) => result.replace(inputs.slice(0, map.numDims), inputs.slice(map.numDims)));
  }

  private symbolFor(value: Value, dim: number): AffineExpr {
    return memo(
      memo(this.symbols, value, () => new Map()),
      dim,
      () => symbolExpr(this.count++),
    );
  }
}

const equal = (a: AffineExpr, b: AffineExpr): boolean =>
  simplifyExpr(a) === simplifyExpr(b) || simplifyExpr(a.sub(b)) === constantExpr(0);

/** The counter steps through the dimension tile by tile, from its start to its end. */
function walksDimension({ variable, lower, upper, step }: Induction, tile: Tile, array: Value, dim: number): boolean {
  if (lower === undefined || upper === undefined || !sameIndex(lower, 0)) return false;
  const formulas = new Formulas();
  const [counter, offset, end] = [formulas.of(variable), formulas.of(tile.offsets[dim]), formulas.of(upper)];
  const extent = formulas.sizeOf(array, dim);
  const scale = simplifyExpr(offset.substitute((expr) => (expr === counter ? constantExpr(1) : undefined)));
  const stride = scale.mul(formulas.of(step));
  const reachesEnd =
    (simplifyExpr(end.mul(scale).sub(extent)).asConstant() ?? -1) >= 0 ||
    equal(end, extent.ceilDiv(scale)) ||
    equal(scale, extent.ceilDiv(end));
  return (
    equal(offset, counter.mul(scale)) &&
    reachesEnd &&
    formulas.optionsOf(tile.sizes[dim]).every((size) => equal(size, stride) || equal(size, extent.sub(offset)))
  );
}

/** Over all iterations of a nest of loops, the tile is known to hold each element of `array` exactly once. */
export function partitions(loops: readonly Operation[], tile: Tile, array: Value): boolean {
  const unused = new Set(loops.flatMap((loop) => Loop.of(loop)?.inductions ?? []));
  const isCovered = (dim: number): boolean => {
    const walker = [...unused].find((induction) => walksDimension(induction, tile, array, dim));
    return walker ? unused.delete(walker) : isWholeSize(tile, array, dim);
  };
  return range(tile.sizes.length).every(isCovered) && unused.size === 0;
}
