/** Padding all the tiles of an operand once, ahead of the loops that use them. */
import * as affine from '../../../dialects/affine/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import { hasUnitStrides, hasZeroOffsets, leadingSlice, sameSlice, sliceOf } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  after,
  anyOp,
  applyPermutation,
  type Builder,
  counted,
  dimExpr,
  index,
  invertPermutation,
  isEffectFree,
  isPermutation,
  Mapping,
  type Mixed,
  type Operation,
  type Rewriter,
  range,
  sameIndex,
  sameIndices,
  symbolExpr,
  TensorType,
  toMixed,
  type Value,
} from '../../../ir/index.ts';
import {
  buildBound,
  provably,
  type SymbolicBound,
  subjectOf,
  symbolicBound,
} from '../../analysis/value-bounds/index.ts';
import { buildEntryTest, guardEntry, isEntered } from '../../simplify/loop-entry.ts';
import { eraseIfDead } from '../tiling/fuse-producers.ts';
import { countTiles, greatest } from '../tiling/indices.ts';
import { asSlice, type Tile } from '../tiling/interface.ts';

/** The `count` loops directly around an op, outermost first. */
export function loopsAround(op: Operation, count: number): scf.ForOp[] | string {
  const loops: scf.ForOp[] = [];
  for (let parent = op.parentOp; loops.length < count && parent?.is(scf.For); parent = parent.parentOp)
    loops.unshift(parent);
  return count > 0 && loops.length === count
    ? loops
    : `the op does not stand directly in ${counted(count, "'scf.for' loop")}`;
}

interface Packing {
  /** The ops within the outermost loop that the pad needs, and itself. */
  readonly needed: ReadonlySet<Operation>;
  /** The loops that the pad varies in, each with a bound on the distance that its counter goes. */
  readonly loops: readonly { readonly loop: scf.ForOp; readonly span: SymbolicBound }[];
}

function planPacking(pad: tensor.PadOp, nest: readonly scf.ForOp[], transpose: readonly number[]): Packing | string {
  const { type } = pad.result;
  if (!type.isStatic) return 'the padded tensor has no static shape';
  if (transpose.length > 0 && (transpose.length !== type.rank || !isPermutation(transpose)))
    return `[${transpose.join(', ')}] is not an order of the dimensions of ${type}`;
  const varies = (value: Value): boolean => nest[0].encloses(value);
  const needed = new Set<Operation>([pad]);
  for (const loop of nest) if (!isEntered(loop) && [loop.lowerBound, loop.upperBound].some(varies)) needed.add(loop);
  for (const op of needed) {
    const isLoop = nest.some((loop) => loop === op);
    if (!isLoop && !isEffectFree(op)) return `the pad depends on '${op.name}', which has effects on memory`;
    const inputs = isLoop
      ? op.operands.slice(0, 3)
      : [...op.operands, ...op.regions.flatMap((region) => region.captures)];
    for (const input of inputs.filter(varies)) {
      const source = input.op ?? nest.find((loop) => scf.inductionVar(loop) === input);
      if (!source) return 'the pad depends on a value that a loop carries';
      needed.add(source);
    }
  }
  const loops: Packing['loops'][number][] = [];
  for (const loop of nest.filter((each) => needed.has(each))) {
    const distance = {
      map: AffineMap.get(2, 0, [dimExpr(0).sub(dimExpr(1))]),
      operands: [loop.upperBound, loop.lowerBound],
    };
    const span =
      loop.step.type === index
        ? symbolicBound(distance, 'upper', (quantity) => !varies(subjectOf(quantity)))
        : undefined;
    if (!span || (varies(loop.step) && !loop.step.constant)) return "a loop's trip count has no bound outside the nest";
    loops.push({ loop, span });
  }
  return { needed, loops };
}

function iterationOf(builder: Builder, loop: scf.ForOp): Mixed {
  const count = dimExpr(0).sub(dimExpr(1)).ceilDiv(symbolExpr(0));
  return affine.applyFolded(builder, count, [scf.inductionVar(loop), loop.lowerBound, loop.step]);
}

/** Where the packed tensor holds the tile of some iterations. */
function slotOf(iterations: readonly Mixed[], shape: readonly number[]): Tile {
  return { offsets: [...iterations, ...shape.map(() => 0)], sizes: [...iterations.map(() => 1), ...shape] };
}

export interface PackedTiles {
  /** A leading dimension for each loop that the pad varies in, and then a padded tile. */
  readonly packed: Value;
  /** The copy of the pad that fills it. */
  readonly pad: Operation;
  readonly loops: readonly scf.ForOp[];
}

/** Builds, before `nest`, loops that gather what the pad gives in every iteration. The nest is left as it is. */
export function buildPackingLoops(
  rw: Rewriter,
  pad: tensor.PadOp,
  nest: readonly scf.ForOp[],
  transpose: readonly number[] = [],
): PackedTiles | string {
  const plan = planPacking(pad, nest, transpose);
  if (typeof plan === 'string') return plan;
  const { needed } = plan;
  const { type } = pad.result;
  const shape = transpose.length > 0 ? applyPermutation(type.shape, transpose) : type.shape;
  const mapping = new Mapping();
  let copy: Operation = pad;

  rw.focus(nest[0]);
  const counts = plan.loops.map(({ loop, span }) => {
    const count = countTiles(rw, buildBound(rw, span), toMixed(loop.step));
    return rw.index(provably(count, '>=', 0) ? count : greatest(rw, count, 0));
  });

  function store(packed: Value, iterations: readonly Mixed[]): Value {
    const tile = mapping.get(pad.result);
    copy = tile.op ?? pad;
    const slot = asSlice(slotOf(iterations, shape));
    const transposed = (init: Value): Value => rw.emit(linalg.Transpose, { input: tile, init, permutation: transpose });
    if (iterations.length === 0) return transpose.length > 0 ? transposed(packed) : tile;
    const source =
      transpose.length > 0 ? transposed(tensor.extractSlice(rw, packed, slot, range(iterations.length))) : tile;
    return rw.emit(tensor.InsertSlice, { source, dest: packed, ...slot });
  }

  function fill(depth: number, packed: Value, iterations: readonly Mixed[]): Value {
    const loop = nest[depth];
    if (!loop) return store(packed, iterations);
    const body = (into: Value, outer: readonly Mixed[]): Value => {
      for (const op of loop.body.entry.ops) if (needed.has(op) && op !== nest[depth + 1]) rw.clone(op, mapping);
      return fill(depth + 1, into, outer);
    };
    if (!needed.has(loop) && isEntered(loop)) return body(packed, iterations);
    if (!needed.has(loop)) {
      // The slice that is padded need not exist for a loop that does not run.
      const runs = buildEntryTest(rw, loop, mapping.getAll(loop.operands));
      return scf.ifThenElse(
        rw,
        runs,
        () => [body(packed, iterations)],
        () => [packed],
      ).results[0];
    }
    const [lower, upper, step] = mapping.getAll(loop.operands);
    return scf.forLoop(rw, { lower, upper, step, inits: [packed] }, (counter, [carried]) => {
      mapping.set(scf.inductionVar(loop), counter);
      return [body(carried, [...iterations, iterationOf(rw, scf.loopOfInductionVar(counter) ?? loop)])];
    }).results[0];
  }

  const storage = tensor.empty(rw, [...counts, ...shape], type.element);
  const packed = fill(0, storage, []);
  if (storage.op) eraseIfDead(rw, storage.op);
  return { packed, pad: copy, loops: plan.loops.map(({ loop }) => loop) };
}

/** The one op that uses a value, apart from those that ask for its sizes. */
function onlyUser(value: Value | undefined): Operation | undefined {
  const users = value?.users.filter((user) => !user.is(tensor.Dim));
  return users?.length === 1 ? users[0] : undefined;
}

/**
 * for (a) { insert(slice(op(outs pad(a[s]))), a[s]) }  =>  insert(slice(for (p = pad(a[s])) { op(outs p) }), a[s])
 * The border of an init never reaches the rest, so it need not be set again in each iteration.
 */
function hoistPaddedInit(rw: Rewriter, pad: tensor.PadOp, loop: scf.ForOp): Operation | undefined {
  const slice = pad.source.producer(tensor.ExtractSlice);
  const carried = scf.carriedBy(loop).find(({ arg }) => arg === slice?.source);
  const view = linalg.Structured.of(pad.result.hasOneUse ? pad.result.users[0] : undefined);
  const [use] = pad.result.uses;
  if (!slice || !carried || !view?.isInit(use) || !view.mapOf(use).isProjectedPermutation()) return undefined;
  const updated = view.resultOf(use);
  const part = onlyUser(updated);
  const insert = carried.yielded.value.producer(tensor.InsertSlice);
  if (!updated || !part?.is(tensor.ExtractSlice) || !insert?.result.hasOneUse) return undefined;
  const copyBack = insert.source.producer(anyOp(bufferization.MaterializeInDestination, linalg.Copy));
  const isCopyOfPart = copyBack?.operands[0] === part.result && copyBack.operands[1] === slice.result;
  const outside = [...slice.operands.slice(1), ...pad.operands.slice(1), ...pad.region.captures];
  const isRoundTrip =
    (insert.source === part.result || isCopyOfPart) &&
    insert.dest === carried.arg &&
    sameSlice(insert, slice) &&
    hasZeroOffsets(part) &&
    hasUnitStrides(part) &&
    part.result.type === slice.result.type &&
    sameIndices(part.sizes, slice.sizes) &&
    pad.low.every((amount) => sameIndex(amount, 0)) &&
    carried.arg.users.every((user) => user === slice || user === insert);
  if (
    !isRoundTrip ||
    outside.some((value) => loop.encloses(value)) ||
    slice.result.users.some((user) => user !== pad && user !== copyBack && !user.is(tensor.Dim))
  )
    return undefined;

  guardEntry(rw, loop);
  rw.focus(loop);
  const first = rw.clone(slice, new Mapping([carried.arg], [carried.init.value]));
  const hoisted = rw.clone(pad, new Mapping([slice.result], [first.result]));
  const position = carried.result.index;
  rw.setOperand(carried.yielded, carried.arg);
  const wider = scf.carryMore(rw, loop, [hoisted.result], ([arg]) => {
    rw.replace(pad, arg);
    return [updated];
  });
  const uses = wider.results[position].uses;
  const whole = rw.at(after(wider), () => {
    const source = tensor.extractSlice(rw, wider.results[wider.results.length - 1], leadingSlice(slice.sizes));
    return rw.emit(tensor.InsertSlice, { source, dest: first.source, ...sliceOf(first) });
  });
  for (const later of uses) rw.setOperand(later, whole);
  for (const op of [insert, copyBack, part, slice]) if (op) eraseIfDead(rw, op);
  return hoisted;
}

/**
 * for i { pad(slice(x, i)) }  =>  packed = for i { insert(pad(slice(x, i))) }; for i { packed[i] }
 * With `transpose`, the tiles are stored transposed. Gives the new pad.
 */
export function hoistPad(
  rw: Rewriter,
  pad: tensor.PadOp,
  numLoops: number,
  transpose: readonly number[] = [],
): Operation | string {
  const nest = loopsAround(pad, numLoops);
  if (typeof nest === 'string') return nest;
  const init = numLoops === 1 && transpose.length === 0 ? hoistPaddedInit(rw, pad, nest[0]) : undefined;
  if (init) return init;
  const tiles = buildPackingLoops(rw, pad, nest, transpose);
  if (typeof tiles === 'string') return tiles;

  rw.focus(pad);
  const { packed, loops } = tiles;
  const slot = slotOf(
    loops.map((loop) => iterationOf(rw, loop)),
    packed.as(TensorType).type.shape.slice(loops.length),
  );
  const input = loops.length > 0 ? tensor.extractSlice(rw, packed, asSlice(slot), range(loops.length)) : packed;
  const { shape, element } = pad.result.type;
  rw.replace(
    pad,
    transpose.length > 0
      ? rw.create(linalg.Transpose, {
          input,
          init: tensor.empty(rw, shape, element),
          permutation: invertPermutation(transpose),
        })
      : input,
  );
  return tiles.pad;
}
