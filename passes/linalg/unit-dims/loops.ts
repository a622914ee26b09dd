/** Removes the loops of a structured op that run once, and the dimensions of size 1 that they index. */
import { leadingSlice, withoutDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  type Builder,
  isDynamic,
  MemRefType,
  type Mixed,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  sameElements,
  TensorType,
  takeRegion,
  type Value,
} from '../../../ir/index.ts';
import { type RankChange, squeeze, unsqueeze } from './rank-change.ts';

/** Which unit dimensions go, and how ranks change. */
export interface UnitDimOptions {
  readonly how: RankChange;
  /** The only loops that may go. By default, any. */
  readonly loops?: readonly number[];
  /** Takes an encoding to mean the same at a lower rank, which only the caller can know. */
  readonly throughEncodings?: boolean;
  /** Takes strided buffers too, with slices whatever `how` says. */
  readonly throughLayouts?: boolean;
}

/** What `planUnitDims` finds to drop. */
export interface UnitDims {
  readonly loops: readonly number[];
  /** For each operand. */
  readonly dims: readonly (readonly number[])[];
  readonly maps: readonly AffineMap[];
  /** For each operand, by the dimensions that stay: the old loop to whose range the dimension must be cut, if any. */
  readonly cuts: readonly (readonly (number | undefined)[])[];
}

export function checkCanSqueeze(
  { type }: Value,
  { throughEncodings, throughLayouts }: Omit<UnitDimOptions, 'how'> = {},
): string | undefined {
  if (type instanceof TensorType && type.encoding && !throughEncodings) return 'a tensor has an encoding';
  if (!(type instanceof MemRefType) || !type.layout) return undefined;
  return throughLayouts && type.strided ? undefined : 'a buffer has a layout';
}

/**
 * A window such as `2 * i + k` may have rows to spare. Once `i` is gone it is a plain `k`, and would lend its size to that
 * loop. Gives the loop, for a dimension that this happens to.
 */
function loopMisledBy(
  view: linalg.StructuredOp,
  dropped: readonly number[],
  operand: number,
  dim: number,
): number | undefined {
  const map = view.maps[operand];
  const survivor = map.dropDims(dropped).results[dim].asDim();
  if (survivor === undefined || map.results[dim].asDim() !== undefined) return undefined;
  const loop = withoutDims(range(view.numLoops), dropped)[survivor];
  const size = linalg.operandShape(view.op.operands[operand])[dim];
  return !isDynamic(size) && size === view.knownLoopRanges[loop] ? undefined : loop;
}

function checkCanCut({ type }: Value): string | undefined {
  return type instanceof MemRefType && !type.strided ? 'a buffer with rows to spare has no strides' : undefined;
}

/** The unit loops and dimensions that `dropUnitDims` can take from an op, or why there are none. */
export function planUnitDims(view: linalg.StructuredOp, options: UnitDimOptions): UnitDims | string {
  const ranges = view.staticLoopRanges;
  const loops = range(view.numLoops).filter((loop) => ranges[loop] === 1 && (options.loops?.includes(loop) ?? true));
  const { operands } = view.op;
  const pinned = view.maps.map((map) => map.dropDims(loops));
  const dims = operands.map((operand, i) =>
    linalg
      .operandShape(operand)
      .flatMap((size, dim) => (size === 1 && pinned[i].results[dim].asConstant() === 0 ? [dim] : [])),
  );
  const maps = pinned.map((map, i) => map.dropResults(dims[i]));
  if (sameElements(maps, view.maps)) return 'no loop or dimension has the size 1';
  if (!AffineMap.concat(maps).inversePermutation()) return 'a loop would be left with no operand to give its range';
  const cuts = view.maps.map((map, i) =>
    withoutDims(range(map.numResults), dims[i]).map((dim) => loopMisledBy(view, loops, i, dim)),
  );
  const problems = operands.flatMap((operand, i) => [
    dims[i].length > 0 && checkCanSqueeze(operand, options),
    isCut(cuts[i]) && checkCanCut(operand),
  ]);
  return problems.find(Boolean) || { loops, dims, maps, cuts };
}

const isCut = (cut: readonly (number | undefined)[]): boolean => cut.some((loop) => loop !== undefined);

/** The leading part of an operand that the loops reach. */
function cutToLoops(
  builder: Builder,
  view: linalg.StructuredOp,
  source: Value,
  cut: readonly (number | undefined)[],
): Value {
  if (!isCut(cut)) return source;
  const slice = leadingSlice(
    cut.map(
      (loop, dim): Mixed =>
        loop === undefined ? linalg.buildSize(builder, source, dim) : view.buildLoopRange(builder, loop),
    ),
  );
  return source.is(MemRefType) ? memref.subView(builder, source, slice) : tensor.extractSlice(builder, source, slice);
}

/** Replaces the op with one of lower rank: a generic, unless it is a fill. */
export function dropUnitDims(
  rw: Rewriter,
  view: linalg.StructuredOp,
  { loops, dims, maps, cuts }: UnitDims,
  how: RankChange,
): Operation {
  const { op, inits } = view;
  for (const query of view.indexOps) {
    if (loops.includes(query.dim)) rw.replace(query, rw.focus(query).index(0));
    else rw.update(query, { dim: query.dim - loops.filter((loop) => loop < query.dim).length });
  }
  rw.focus(op);
  const squeezed = op.operands.map((operand, i) =>
    squeeze(rw, operand, dims[i], operand.is(MemRefType) && operand.type.layout ? 'slices' : how),
  );
  const operands = squeezed.map((operand, i) => cutToLoops(rw, view, operand, cuts[i]));
  const count = view.inputs.length;
  const iterators = withoutDims(view.iterators, loops);
  const parts = { inputs: operands.slice(0, count), inits: operands.slice(count), maps, iterators };
  const lower = op.is(linalg.Fill)
    ? view.cloneOn(rw, operands).op
    : linalg.buildGeneric(rw, parts, takeRegion(op.regions[0]));
  const results = lower.results.map((result, i) => {
    const [whole, part] = [squeezed[count + i], operands[count + i]];
    const filled =
      part === whole
        ? result
        : rw.emit(tensor.InsertSlice, { source: result, dest: whole, ...leadingSlice(tensor.sizesOf(rw, part)) });
    return unsqueeze(rw, filled, dims[count + i], how, inits[i]);
  });
  rw.replace(op, results);
  return lower;
}

/** generic ins(tensor<1x5>) outs(tensor<1x5>)  =>  expand (generic ins(tensor<5>) outs(tensor<5>)) */
export function unitLoopPattern(
  options: UnitDimOptions,
  isWanted = (view: linalg.StructuredOp): boolean => view.op.is(linalg.Generic),
): Pattern {
  return pattern('drop-unit-loops', linalg.Structured, {
    match(op) {
      const view = linalg.structured(op);
      return isWanted(view) ? planUnitDims(view, options) : 'ops of this kind keep their loops';
    },
    rewrite(plan, rw, op) {
      dropUnitDims(rw, linalg.structured(op), plan, options.how);
    },
  });
}
