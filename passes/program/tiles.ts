/**
 * Layers of different sizes mostly have the same register tile, and that tile is nearly all of their code. So tiles that
 * differ only in strides and in the lengths of their reductions become calls of one function, which takes those as arguments.
 */
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  before,
  DYNAMIC,
  isDynamic,
  MemRefType,
  memo,
  type Operation,
  Rewriter,
  StridedLayoutAttr,
  type Value,
} from '../../ir/index.ts';
import { isKernelFunction } from '../analysis/kernel-functions.ts';
import { type Kernel, kernelsIn, stagesOf } from '../kernels/kernel.ts';
import { APART, CONSTANT } from '../kernels/parameters.ts';
import { scheduleOf } from '../kernels/schedule/attribute.ts';
import { factsOf, share } from './outline.ts';
import { bodyKeyOf, type Instance, sortIntoClasses } from './sharing.ts';
import { inputsOf } from './sites.ts';

/** A call takes about as long as 30 multiply-adds of vectors. */
const LEAST_VECTOR_STEPS = 1024;

/** The sizes that shape a tile's code; undefined unless the kernel is one register tile that is worth a call. */
function shapeOf({ main: { nest } }: Kernel): string | undefined {
  const { view, extents } = nest;
  const { vectorLoop = 'none', rowLoop = 'none', lanes = 1, vectors = 1, rows = 1 } = scheduleOf(view.op);
  if (vectorLoop === 'none' || rowLoop === 'none' || nest.reductions.includes(vectorLoop)) return undefined;
  const sizes = view.parallelLoops.map((loop) => extents[loop]);
  const isOneTile = !sizes.some(isDynamic) && nest.volume(view.parallelLoops) <= rows * vectors * lanes;
  const isWorthIt = nest.volume(nest.reductions) * rows * vectors >= LEAST_VECTOR_STEPS;
  return isOneTile && isWorthIt ? `${sizes}` : undefined;
}

/** What must be the same of two inputs for one parameter to take both. */
function kindOf({ type }: Value): string {
  if (!(type instanceof MemRefType)) return `${type.id}`;
  return `${type.rank} ${type.element.id} ${type.space?.id} ${type.strided?.strides.at(-1) === 1}`;
}

/** The type that knows what all of these agree on. */
function commonType(types: readonly MemRefType[]): MemRefType {
  const [first] = types;
  if (types.every((type) => type === first)) return first;
  const common = (numberOf: (type: MemRefType) => number): number =>
    types.every((type) => numberOf(type) === numberOf(first)) ? numberOf(first) : DYNAMIC;
  const shape = first.shape.map((_, dim) => common((type) => type.shape[dim]));
  const strides = shape.map((_, dim) => common((type) => memref.stridedOf(type).strides[dim]));
  const offset = common((type) => memref.stridedOf(type).offset);
  return MemRefType.get(shape, first.element, StridedLayoutAttr.get(offset, strides), first.space);
}

/** Casts the buffers of similar tiles to common types, after which the tiles are equal. */
function generalized(rw: Rewriter, tiles: readonly Instance[]): Instance[] {
  const types = tiles[0].inputs.map((input, i) =>
    input.is(MemRefType) ? commonType(tiles.map(({ inputs }) => inputs[i].as(MemRefType).type)) : input.type,
  );
  return tiles.map((tile) => {
    // The ops are about to become one call, at the place of the last.
    const last = tile.ops[tile.ops.length - 1];
    const casts = tile.inputs.map((input, i) => memref.castTo(rw.focus(last), input, types[i]));
    for (const op of tile.ops) {
      if (op !== last) rw.move(op, before(last));
      for (const use of op.uses) rw.setOperand(use, casts[tile.inputs.indexOf(use.value)]);
    }
    return { ...tile, inputs: inputsOf(tile) };
  });
}

export function shareTiles(root: Operation): void {
  const similar = new Map<string, Instance[]>();
  for (const kernel of kernelsIn(root)) {
    const main = kernel.main.nest.view.op;
    const [shape, caller] = [shapeOf(kernel), main.enclosing(func.Func)];
    if (!shape || !isKernelFunction(caller) || caller === root) continue;
    const site = { ops: stagesOf(kernel).map(({ nest }) => nest.view.op), main };
    const inputs = inputsOf(site);
    // Constants have been packed, so they need no mark any more.
    const facts = factsOf(site, inputs).map((fact) => (fact === CONSTANT ? APART : fact));
    const tile = { ...site, caller, inputs, facts };
    const key = `${shape} ${bodyKeyOf(tile)} ${tile.inputs.map(kindOf)}`;
    memo(similar, key, (): Instance[] => []).push(tile);
  }
  const rw = new Rewriter();
  const shared = [...similar.values()].filter((tiles) => tiles.length > 1).flatMap((tiles) => generalized(rw, tiles));
  for (const members of sortIntoClasses(shared)) share(rw, members, 'tile');
}
