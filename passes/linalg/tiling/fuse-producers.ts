/** Computing just the slice of a tensor that is asked for, at the place where it is asked for. */
import { hasUnitStrides, leadingSlice } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  before,
  isDead,
  isEffectFree,
  Loop,
  type Operation,
  type Pattern,
  type Rewriter,
  rewriteOps,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { initsOf, Tileable, type TiledOp } from './interface.ts';
import { cutsOf, type TilingOptions } from './loops.ts';
import { NOT_TILEABLE, type Tiled, tile } from './tile.ts';

/** Replaces the slice with a tile of its producer, which takes its destinations from `inits`. */
export type SliceFusion = (rw: Rewriter, inits?: readonly Value[]) => TiledOp;

/** slice(op(x))  =>  op(slice(x)), where the slice is taken from `result` or from a tensor with the same contents */
export function planSliceFusion(slice: tensor.ExtractSliceOp, result: Value = slice.source): SliceFusion | string {
  const producer = result.op;
  const view = Tileable.of(producer);
  if (!producer || !view?.tileOfResult) return NOT_TILEABLE;
  if (!isEffectFree(producer)) return 'the producer has effects on memory';
  if (!hasUnitStrides(slice)) return 'the slice has strides';
  const plan = view.tileOfResult(result, slice);
  if (typeof plan === 'string') return plan;
  return (rw, inits = initsOf(producer)) =>
    rw.at(before(slice), () => {
      const tiled = view.tile(rw, plan(rw), inits);
      const value = tiled.values[result.index];
      const { type } = slice.result;
      const isReduced = type.rank < slice.sizes.length;
      rw.replace(
        slice,
        isReduced
          ? rw.emit(tensor.ExtractSlice, { source: value, ...leadingSlice(slice.sizes), result: type })
          : tensor.castTo(rw, value, type),
      );
      return tiled;
    });
}

export function eraseIfDead(rw: Rewriter, op: Operation): void {
  if (!op.isErased && isDead(op)) rw.erase(op);
}

/** The operand of the outermost loop that a carried value starts as. */
function initBehind(value: Value, loops: readonly Operation[]): Use | undefined {
  let init: Use | undefined;
  for (const loop of loops.toReversed()) {
    init = Loop.of(loop)?.carried.find(({ arg }) => arg === (init?.value ?? value))?.init;
    if (!init) break;
  }
  return init;
}

/** Each element of the op's destinations lies in exactly one tile. Otherwise a fused `fill` would wipe earlier work. */
function visitsInitsOnce(op: Operation, options: TilingOptions): boolean {
  const view = linalg.Structured.of(op);
  if (!view)
    return (
      Tileable.of(op)?.iterators.every((kind, loop) => kind === 'parallel' || cutsOf(options, loop + 1)[loop] === 0) ===
      true
    );
  const cuts = cutsOf(options, view.numLoops);
  return view.initMaps.every(
    (map) => map.isProjectedPermutation() && cuts.every((cut, loop) => cut === 0 || map.usesDim(loop)),
  );
}

export interface FusionOptions extends TilingOptions {
  /** Applied to each new slice, so that slices can pass through reshapes and other slices on the way to a producer. */
  readonly cleanup?: readonly Pattern[];
  /** Picks the producers to fuse. By default, all that can be. */
  readonly shouldFuse?: (producer: Operation) => boolean;
}

export interface Fused extends Tiled {
  /** The tiles of the producers. */
  readonly fused: readonly Operation[];
}

/** Tiles an op, and computes the slices of its operands within the loops, from producer to producer as far as it goes. */
export function tileAndFuse(rw: Rewriter, op: Operation, options: FusionOptions): Fused | string {
  const mayFuseInits = visitsInitsOnce(op, options);
  const ownSlices = new Set(op.findAll(tensor.ExtractSlice));
  const tiling = tile(rw, op, options);
  if (typeof tiling === 'string') return tiling;
  const { loops } = tiling;
  const fused: Operation[] = [];
  const tried = new Set<Operation>(ownSlices);
  const untried = (): tensor.ExtractSliceOp[] =>
    loops[0]?.findAll(tensor.ExtractSlice).filter((slice) => !tried.has(slice)) ?? [];

  function fuse(slice: tensor.ExtractSliceOp): void {
    const { source } = slice;
    const carried = mayFuseInits ? initBehind(source, loops) : undefined;
    const result = carried?.value ?? source;
    const producer = result.op;
    if (!producer || loops[0].contains(producer) || options.shouldFuse?.(producer) === false) return;
    const fusion = planSliceFusion(slice, result);
    if (typeof fusion === 'string') return;
    const inits = initsOf(producer);
    if (carried && inits[result.index]?.type === source.type) {
      fused.push(fusion(rw, inits.with(result.index, source)).op);
      rw.setOperand(carried, inits[result.index]);
    } else fused.push(fusion(rw).op);
    eraseIfDead(rw, producer);
  }

  for (let slices = untried(); slices.length > 0; slices = untried()) {
    if (options.cleanup)
      rewriteOps(slices, options.cleanup, { fold: false, poolConstants: false, listener: rw.listener });
    for (const slice of untried()) {
      tried.add(slice);
      fuse(slice);
    }
  }
  return { ...tiling, fused };
}
