/** Loops over a range in steps, which vanish where the sizes are known to allow it. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { AffineMap, type Builder, dimExpr, type Mixed, symbolExpr, type Value } from '../../ir/index.ts';

const [a, b] = [dimExpr(0), dimExpr(1)];

export const plus = (builder: Builder, x: Mixed, y: Mixed): Mixed => affine.applyFolded(builder, a.add(b), [x, y]);
export const minus = (builder: Builder, x: Mixed, y: Mixed): Mixed => affine.applyFolded(builder, a.sub(b), [x, y]);
export const times = (builder: Builder, x: Mixed, y: Mixed): Mixed =>
  affine.applyFolded(builder, symbolExpr(0).mul(symbolExpr(1)), [x, y]);
export const least = (builder: Builder, x: Mixed, y: Mixed): Mixed =>
  affine.minFolded(builder, AffineMap.identity(2), [x, y]);
export const quotient = (builder: Builder, x: Mixed, divisor: number): Mixed =>
  affine.applyFolded(builder, a.floorDiv(divisor), [x]);
export const remainder = (builder: Builder, x: Mixed, divisor: number): Mixed =>
  affine.applyFolded(builder, a.mod(divisor), [x]);
export const roundDown = (builder: Builder, x: Mixed, step: Mixed): Mixed =>
  typeof step === 'number'
    ? affine.applyFolded(builder, a.floorDiv(step).mul(step), [x])
    : affine.applyFolded(builder, a.floorDiv(symbolExpr(0)).mul(symbolExpr(0)), [x, step]);

/** The size of the block at `start`: `size`, or what is left of `extent`. */
export function blockSize(builder: Builder, start: Mixed, size: Mixed, extent: Mixed): Mixed {
  if (typeof extent === 'number' && typeof size === 'number' && extent > 0 && extent % size === 0) return size;
  return affine.minFolded(builder, AffineMap.get(3, 0, [dimExpr(2), b.sub(a)]), [start, extent, size]);
}

export type Carried = readonly Value[];

interface Unrolling {
  /** Lets the back end unroll a loop of unknown length. That doubles the time to compile it, so it is for the hottest only. */
  readonly mayUnroll?: boolean;
}

/** Runs `body` for each step from `lower` to `upper`, handing on what it gives. One step needs no loop. */
export function forEachStep(
  builder: Builder,
  { mayUnroll, ...bounds }: scf.LoopBounds & Unrolling,
  inits: Carried,
  body: (at: Mixed, carried: Carried) => Carried | undefined | void,
): Carried {
  const { lower, upper, step } = bounds;
  if (typeof lower === 'number' && typeof upper === 'number' && typeof step === 'number' && upper - lower <= step) {
    return (upper > lower && body(lower, inits)) || inits;
  }
  const loop = scf.forLoop(builder, { ...bounds, inits }, body);
  if (!mayUnroll && (typeof lower !== 'number' || typeof upper !== 'number')) scf.forbidUnrolling(loop);
  return loop.results;
}

/** `forEachStep` over several loops, outermost first. `point` gains the position in each. */
export function forEachPoint(
  builder: Builder,
  loops: readonly ({ readonly loop: number; readonly upper: Mixed; readonly step?: Mixed } & Unrolling)[],
  point: readonly Mixed[],
  inits: Carried,
  body: (point: readonly Mixed[], carried: Carried) => Carried | undefined | void,
): Carried {
  if (loops.length === 0) return body(point, inits) || inits;
  const [{ loop, upper, step = 1, mayUnroll }, ...inner] = loops;
  return forEachStep(builder, { lower: 0, upper, step, mayUnroll }, inits, (at, carried) =>
    forEachPoint(builder, inner, point.with(loop, at), carried, body),
  );
}

/** Runs `body` if each `lhs` is less than its `rhs`. */
export function whenLess(
  builder: Builder,
  pairs: readonly (readonly [lhs: Mixed, rhs: Mixed])[],
  body: () => void,
): void {
  const isKnown = (pair: readonly Mixed[]): boolean => pair.every((side) => typeof side === 'number');
  if (pairs.some((pair) => isKnown(pair) && pair[0] >= pair[1])) return;
  const tests = pairs
    .filter((pair) => !isKnown(pair))
    .map(
      ([lhs, rhs]): Value =>
        builder.emit(arith.CmpI, { predicate: 'slt', lhs: builder.index(lhs), rhs: builder.index(rhs) }),
    );
  if (tests.length === 0) body();
  else
    scf.ifThenElse(
      builder,
      tests.reduce((lhs, rhs) => builder.emit(arith.AndI, { lhs, rhs })),
      () => void body(),
    );
}
