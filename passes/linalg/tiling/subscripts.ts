/** Which subscripts mean the same in a tile as in the whole op, and what to do with the others. */
import * as affine from '../../../dialects/affine/index.ts';
import type * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AffineExpr,
  type AffineMap,
  type Builder,
  MemRefType,
  range,
  summands,
  type Value,
} from '../../../ir/index.ts';

/** How far an index moves per step of each loop; undefined unless it is a constant plus multiples of loops, none negative. */
export function coefficientsOf(index: AffineExpr, numLoops: number): number[] | undefined {
  const coefficients = range(numLoops).fill(0);
  for (const term of summands(index)) {
    if (term.kind === 'constant') continue;
    const [loop, factor] = term.kind === 'mul' ? [term.lhs.asDim(), term.rhs.asConstant()] : [term.asDim(), 1];
    if (loop === undefined || factor === undefined || factor < 0) return undefined;
    coefficients[loop] += factor;
  }
  return coefficients;
}

/** The index never falls as a loop goes on, so a tile's first and last iterations bound it. */
export function isRising(index: AffineExpr, numLoops: number): boolean {
  const isDivided = index.kind === 'floordiv' && (index.rhs.asConstant() ?? 0) > 0;
  return coefficientsOf(isDivided ? index.lhs : index, numLoops) !== undefined;
}

/** The index counts from the start of a slice as it did from the start of the whole, for tiles at multiples of `steps`. */
export function survivesCuts(index: AffineExpr, steps: readonly number[]): boolean {
  if (coefficientsOf(index, steps.length)) return true;
  const divisor = isRising(index, steps.length) || index.kind === 'mod' ? index.rhs.asConstant() : undefined;
  const coefficients = coefficientsOf(index.lhs, steps.length);
  return steps.every((step, loop) =>
    divisor && coefficients ? (coefficients[loop] * step) % divisor === 0 : step === 0 || !index.usesDim(loop),
  );
}

/** The first index of these maps that does not survive the cuts, as a reason to decline. */
export function whyIndexIsLost(maps: readonly AffineMap[], steps: readonly number[]): string | undefined {
  const lost = maps.flatMap((map) => map.results).find((index) => !survivesCuts(index, steps));
  return lost && `the index '${lost}' would not reach the same elements from the start of a tile`;
}

/** The loop of an index `constant - loop`. */
export function reversedLoopOf(index: AffineExpr): number | undefined {
  const [term, ...more] = summands(index).filter(({ kind }) => kind !== 'constant');
  return more.length === 0 && term?.kind === 'mul' && term.rhs.asConstant() === -1 ? term.lhs.asDim() : undefined;
}

/** The parallel loops that all inits go through backwards. A tile runs those the other way, to write a plain slice. */
export function reversedLoopsOf(view: linalg.StructuredOp): number[] {
  const indices = view.initMaps.flatMap((map) => map.results);
  return view.parallelLoops.filter((loop) => {
    const own = indices.filter((index) => index.usesDim(loop));
    return own.length > 0 && own.every((index) => reversedLoopOf(index) === loop);
  });
}

/** The element of a whole tensor or buffer that `map` picks for the given counters. */
export function readElement(builder: Builder, array: Value, map: AffineMap, counters: readonly Value[]): Value {
  const indices = affine.applyAllFolded(builder, map, counters).map((item) => builder.index(item));
  return array.is(MemRefType)
    ? builder.emit(memref.Load, { memref: array, indices })
    : builder.emit(tensor.Extract, { tensor: array, indices });
}
