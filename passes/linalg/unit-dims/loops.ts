/** Removes the loops of a structured op that run once, and the dimensions of size 1 that they index. */
import { withoutDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  AffineMap,
  MemRefType,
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

export interface UnitDimOptions {
  readonly how: RankChange;
  /** The only loops that may go. By default, any. */
  readonly loops?: readonly number[];
  /** Takes an encoding to mean the same at a lower rank, which only the caller can know. */
  readonly throughEncodings?: boolean;
  /** Takes slices of strided buffers too. */
  readonly throughLayouts?: boolean;
}

interface Plan {
  readonly loops: readonly number[];
  /** For each operand. */
  readonly dims: readonly (readonly number[])[];
  readonly maps: readonly AffineMap[];
}

export function checkCanSqueeze(
  { type }: Value,
  { how, throughEncodings, throughLayouts }: UnitDimOptions,
): string | undefined {
  if (type instanceof TensorType && type.encoding && !throughEncodings) return 'a tensor has an encoding';
  if (!(type instanceof MemRefType) || !type.layout) return undefined;
  return throughLayouts && how === 'slices' && type.strided ? undefined : 'a buffer has a layout';
}

function planUnitDims(view: linalg.StructuredOp, options: UnitDimOptions): Plan | string {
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
  const problem = operands.map((operand, i) => dims[i].length > 0 && checkCanSqueeze(operand, options)).find(Boolean);
  return problem || { loops, dims, maps };
}

/** Replaces the op with one of lower rank: a generic, unless it is a fill. */
export function dropUnitDims(
  rw: Rewriter,
  view: linalg.StructuredOp,
  { loops, dims, maps }: Plan,
  how: RankChange,
): Operation {
  const { op, inits } = view;
  for (const query of view.indexOps) {
    if (loops.includes(query.dim)) rw.replace(query, rw.focus(query).index(0));
    else rw.update(query, { dim: query.dim - loops.filter((loop) => loop < query.dim).length });
  }
  rw.focus(op);
  const operands = op.operands.map((operand, i) => squeeze(rw, operand, dims[i], how));
  const count = view.inputs.length;
  const iterators = withoutDims(view.iterators, loops);
  const parts = { inputs: operands.slice(0, count), inits: operands.slice(count), maps, iterators };
  const lower = op.is(linalg.Fill)
    ? view.cloneOn(rw, operands).op
    : linalg.buildGeneric(rw, parts, takeRegion(op.regions[0]));
  rw.replace(
    op,
    lower.results.map((result, i) => unsqueeze(rw, result, dims[count + i], how, inits[i])),
  );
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
