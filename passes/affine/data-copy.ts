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
  sameElements,
  type Value,
} from '../../ir/index.ts';
import { Callers, mayOverlap, memoryUsesOf } from '../analysis/memory/index.ts';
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
import { constantTripCount } from './analysis/trip-count.ts';
import { redirect } from './nests.ts';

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

interface Copy {
  readonly slow: Value;
  readonly fast: Value;
  /** Where element 0 of the fast buffer is in the slow one, and the indices there to go over. */
  readonly corner: affine.AppliedMap;
  readonly ranges: readonly affine.Range[];
}

function buildCopy(rewriter: Rewriter, copy: Copy, direction: 'in' | 'out', indices: readonly Value[] = []): void {
  const range = copy.ranges[indices.length];
  if (range && constantTripCount(range) === 1) {
    const only = affine.applyFolded(rewriter, range.lower.map, range.lower.operands);
    buildCopy(rewriter, copy, direction, [...indices, rewriter.index(only)]);
  } else if (range) {
    affine.buildFor(rewriter, range, (counter) => buildCopy(rewriter, copy, direction, [...indices, counter]));
  } else {
    const inputs = new affine.MapInputs();
    const [position, corner] = [inputs.add(affine.identityOn(indices)), inputs.add(copy.corner)];
    const offsets = affine.canonicalizeMap(
      affine.composeMap(inputs.apply(position.map((at, dim) => at.sub(corner[dim])))),
    );
    const slow = { memref: copy.slow, map: affine.identityOn(indices).map, indices };
    const fast = { memref: copy.fast, map: offsets.map, indices: offsets.operands };
    const [from, to] = direction === 'in' ? [slow, fast] : [fast, slow];
    rewriter.create(affine.Store, { value: rewriter.emit(affine.Load, from), ...to });
  }
}

function shapeUsed(ops: readonly Operation[], accesses: readonly affine.AccessOp[]): readonly number[] | undefined {
  const outside = Point.at(ops[0]).hiding(...ops);
  return boxAround(
    outside,
    accesses.map((access) => touchOf(outside, access)),
  )?.shape;
}

/** The ops, or the outermost loop around them whose iterations all use the same part of the buffer. */
function widestPlace(ops: readonly Operation[], buffer: Value<MemRefType>, callers: Callers): readonly Operation[] {
  const loop = ops[0].parentOp;
  if (!loop?.is(affine.For) || !canCopy([loop], buffer, callers)) return ops;
  const [inner, outer] = [ops, [loop]].map((place) => shapeUsed(place, accessesByBuffer(place).get(buffer) ?? []));
  return inner && outer && sameElements(inner, outer) ? widestPlace([loop], buffer, callers) : ops;
}

function canCopy(ops: readonly Operation[], buffer: Value<MemRefType>, callers: Callers): boolean {
  const isAffine = (op: Operation): boolean => op.is(affine.AnyAccess) && op.memref === buffer;
  const isInside = ops.some((op) => op === buffer.op || op.encloses(buffer));
  const canMeasure = buffer.type.isStatic || affine.isTopLevel(buffer);
  return (
    !isInside &&
    canMeasure &&
    ops.flatMap(memoryUsesOf).every((use) => isAffine(use.op) || !mayOverlap(use.buffer, buffer, callers))
  );
}

/** Gives some consecutive ops a copy of what they use of `buffer`. */
export function copyToFastMemory(
  rewriter: Rewriter,
  ops: readonly Operation[],
  buffer: Value<MemRefType>,
  { fastMemSpace, generateDma }: Pick<Options, 'fastMemSpace' | 'generateDma'>,
  callers = new Callers(ops[0]),
): Value | string {
  if (!canCopy(ops, buffer, callers)) return 'the buffer is made among the ops, or has uses that are not affine';
  const accesses = accessesByBuffer(ops).get(buffer) ?? [];
  const outside = Point.at(ops[0]).hiding(...ops);
  const touches = accesses.map((access) => touchOf(outside, access));
  const box = boxAround(outside, touches);
  if (!box || bytesOf(box.shape, buffer.type) === undefined) return 'the part that is used has no constant size';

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
  const copy = { slow: buffer, fast, corner, ranges };
  // All of the box is copied back, so what the stores may skip must be copied in.
  const stores = accesses.filter((access) => access.is(affine.AnyStore));
  const isFilled = stores.some((store) => ops.some((op) => op.contains(store) && fillsBox(store, box, op)));
  if (stores.length < accesses.length || !isFilled) buildCopy(rewriter, copy, 'in');
  rewriter.point = after(ops[ops.length - 1]);
  if (stores.length > 0) buildCopy(rewriter, copy, 'out');
  rewriter.create(memref.Dealloc, { memref: fast });
  for (const access of accesses) redirect(rewriter, access, fast, corner);
  return fast;
}

function spaceOf({ type: { space } }: Value<MemRefType>): number | undefined {
  if (!space) return 0;
  return space instanceof IntegerAttr ? Number(space.value) : undefined;
}

/** The runs of ops that get copies of their own. A loop is one if its data fits, and is gone into otherwise. */
function runsIn(block: Block, given: Options): Operation[][] {
  const isTooLarge = (loop: affine.ForOp): boolean =>
    given.fastMemCapacity >= 0 && (footprintOf(Point.at(loop), loop) ?? 0) > given.fastMemCapacity * 1024;
  const runs: Operation[][] = [[]];
  for (const op of block.bodyOps) {
    const run = runs[runs.length - 1];
    if (op.is(affine.For)) {
      const goesInside = given.skipNonUnitStrideLoops ? op.step !== 1 : isTooLarge(op);
      runs.push(...(goesInside ? runsIn(affine.bodyOf(op), given) : [[op]]), []);
    } else if (run.length > 0 || op.is(affine.AnyAccess)) run.push(op);
  }
  return runs;
}

definePass('affine-data-copy-generate', {
  summary: 'Copies the parts of buffers that affine loops work on to and from small buffers in fast memory.',
  on: FunctionLike,
  options,
  creates: ['affine', 'memref'],
  run(root, given) {
    const callers = new Callers(root);
    const runs = root.regions[0].blocks.flatMap((block) => runsIn(block, given));
    // The buffers are listed first, so that no copy is made of a copy.
    const wanted = runs.flatMap((ops) => [...accessesByBuffer(ops).keys()].map((buffer) => ({ ops, buffer })));
    for (const { ops, buffer } of wanted) {
      if (spaceOf(buffer) === given.slowMemSpace && accessesByBuffer(ops).has(buffer))
        copyToFastMemory(new Rewriter(), widestPlace(ops, buffer, callers), buffer, given, callers);
    }
  },
});
