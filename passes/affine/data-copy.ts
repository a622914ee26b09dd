/** Copies the parts of buffers that loops work on into small buffers in fast memory. */
import * as affine from '../../dialects/affine/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  type AffineExpr,
  after,
  type Block,
  constantExpr,
  definePass,
  FunctionLike,
  fail,
  IntegerAttr,
  isDynamic,
  MemRefType,
  type Operation,
  type OptionValues,
  option,
  Rewriter,
  type Value,
} from '../../ir/index.ts';
import { mayOverlap, memoryUsesOf } from './analysis/memory.ts';
import { Point } from './analysis/point.ts';
import {
  accessesByBuffer,
  type Box,
  boxAround,
  bytesOf,
  fillsBox,
  footprintOf,
  type Touch,
  touchOf,
} from './analysis/regions.ts';
import { promoteIfOneIteration, redirect } from './nests.ts';

const options = {
  slowMemSpace: option.integer('The memory space to copy from.', 0),
  fastMemSpace: option.integer('The memory space to copy to.', 1),
  fastMemCapacity: option.integer('Its size in KiB; negative for no limit.', -1),
  skipNonUnitStrideLoops: option.boolean(
    'Copies within each loop whose step is not 1, as that of a loop over tiles is.',
  ),
  generateDma: option.boolean('Asks for DMA transfers, which is an error wherever a copy is due.'),
};
type Options = OptionValues<typeof options>;

/** The indices along one dimension that a copy takes: those touched, as far as the box and the buffer reach. */
function copiedRange(outside: Point, touches: readonly Touch[], box: Box, dim: number, size: AffineExpr): affine.Range {
  const point = outside.branch();
  const index = point.system.addVariable();
  const pick = (side: 'lower' | 'upper', limits: readonly AffineExpr[]): AffineExpr[] => {
    const relation = side === 'lower' ? '>=' : '<=';
    const tight = touches
      .flatMap((touch) => touch.point.system.symbolicBounds(touch.indices[dim], outside.variables)[side])
      .filter((bound) => touches.every((touch) => touch.point.system.proves(touch.indices[dim], relation, bound)));
    return [...tight, ...limits].filter((bound) => {
      const isNew = !point.system.proves(index, relation, bound);
      point.system.add(index, relation, bound);
      return isNew;
    });
  };
  const lower = pick('lower', [box.corner[dim], constantExpr(0)]);
  const upper = pick('upper', [box.corner[dim].add(box.shape[dim] - 1), size.sub(1)]);
  return { lower: outside.toApplied(lower), upper: outside.toApplied(upper.map((last) => last.add(1))), step: 1 };
}

/** Builds loops over the ranges, and in them what `body` builds. */
function buildCopyLoops(rewriter: Rewriter, ranges: readonly affine.Range[], body: (indices: Value[]) => void): void {
  const loops: affine.ForOp[] = [];
  const build = (indices: Value[]): void => {
    if (indices.length === ranges.length) body(indices);
    else loops.push(affine.buildFor(rewriter, ranges[indices.length], (counter) => build([...indices, counter])));
  };
  build([]);
  const { point } = rewriter;
  for (const loop of loops) promoteIfOneIteration(rewriter, loop);
  rewriter.point = point;
}

function canCopy(ops: readonly Operation[], buffer: Value<MemRefType>): boolean {
  const isAffine = (op: Operation): boolean => op.is(affine.AnyAccess) && op.memref === buffer;
  const isInside = ops.some((op) => op === buffer.op || op.encloses(buffer));
  const canMeasure = buffer.type.isStatic || affine.isTopLevel(buffer);
  return (
    !isInside &&
    canMeasure &&
    ops.flatMap(memoryUsesOf).every((use) => isAffine(use.op) || !mayOverlap(use.buffer, buffer))
  );
}

/** Gives some consecutive ops a copy of what they use of `buffer`. */
export function copyToFastMemory(
  rewriter: Rewriter,
  ops: readonly Operation[],
  buffer: Value<MemRefType>,
  { fastMemSpace, generateDma }: Pick<Options, 'fastMemSpace' | 'generateDma'>,
): Value | string {
  if (!canCopy(ops, buffer)) return 'the buffer is made among the ops, or has uses that are not affine';
  const accesses = accessesByBuffer(ops).get(buffer) ?? [];
  const outside = Point.at(ops[0]);
  const touches = accesses.map((access) => touchOf(outside, access));
  const box = boxAround(outside, touches);
  if (!box || bytesOf(box.shape, buffer.type) === undefined) return 'the part that is used has no constant size';
  const isInSight = (value: Value): boolean => !ops.some((op) => op === value.op || op.encloses(value));
  if (!outside.toApplied(outside.variables).operands.every(isInSight))
    return 'a subscript needs a value made among the ops';
  if (generateDma) fail(ops[0], `there are no DMA ops; copy with loops by leaving out 'generate-dma'`);

  rewriter.focus(ops[0]);
  const ranges = buffer.type.shape.map((size, dim) => {
    const limit = isDynamic(size)
      ? outside.exprOf(rewriter.index(memref.sizeOf(rewriter, buffer, dim)))
      : constantExpr(size);
    return copiedRange(outside, touches, box, dim, limit);
  });
  const corner = outside.toApplied(box.corner);
  const space = fastMemSpace === 0 ? undefined : IntegerAttr.get(fastMemSpace);
  const fast = rewriter.emit(memref.Alloc, {
    memref: MemRefType.get(box.shape, buffer.type.element, undefined, space),
  });
  const copy = (isInwards: boolean): void =>
    buildCopyLoops(rewriter, ranges, (indices) => {
      const { map } = affine.identityOn(indices);
      const load = rewriter.create(affine.Load, { memref: buffer, map, indices });
      const store = rewriter.create(affine.Store, { value: load.result, memref: buffer, map, indices });
      rewriter.at(after(store), () => redirect(rewriter, isInwards ? store : load, fast, corner));
    });
  // All of the box is copied back, so what the stores may skip must be copied in.
  const stores = accesses.filter((access) => access.is(affine.AnyStore));
  const isFilled = stores.some((store) => ops.some((op) => op.contains(store) && fillsBox(store, box, op)));
  if (stores.length < accesses.length || !isFilled) copy(true);
  rewriter.point = after(ops[ops.length - 1]);
  if (stores.length > 0) copy(false);
  rewriter.create(memref.Dealloc, { memref: fast });
  for (const access of accesses) redirect(rewriter, access, fast, corner);
  return fast;
}

function copyAround(rewriter: Rewriter, ops: readonly Operation[], given: Options): void {
  const space = ({ type }: Value<MemRefType>): number =>
    type.space instanceof IntegerAttr ? Number(type.space.value) : type.space ? -1 : 0;
  for (const buffer of accessesByBuffer(ops).keys())
    if (space(buffer) === given.slowMemSpace) copyToFastMemory(rewriter, ops, buffer, given);
}

/** Each loop gets copies of its own: around it if they fit, and else within it. */
function copyInBlock(rewriter: Rewriter, block: Block, given: Options): void {
  const isTooLarge = (loop: affine.ForOp): boolean =>
    given.fastMemCapacity >= 0 && (footprintOf(Point.at(loop), loop) ?? 0) > given.fastMemCapacity * 1024;
  let run: Operation[] = [];
  for (const op of block.ops) {
    if (!op.is(affine.For) && op.next) {
      if (run.length > 0 || op.is(affine.AnyAccess)) run.push(op);
      continue;
    }
    copyAround(rewriter, run, given);
    run = [];
    if (!op.is(affine.For)) continue;
    if (given.skipNonUnitStrideLoops ? op.step !== 1 : isTooLarge(op)) copyInBlock(rewriter, affine.bodyOf(op), given);
    else copyAround(rewriter, [op], given);
  }
}

export const dataCopy = definePass('affine-data-copy-generate', {
  summary: 'Copies the parts of buffers that affine loops work on to and from small buffers in fast memory.',
  on: FunctionLike,
  options,
  creates: ['affine', 'memref'],
  run(root, given) {
    for (const block of root.regions[0].blocks) copyInBlock(new Rewriter(), block, given);
  },
});
