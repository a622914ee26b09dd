/** Merges loops of a structured op that walk neighbouring dimensions of every operand. */
import * as arith from '../../../dialects/arith/index.ts';
import { groupItems, groupsOfLengths, type Reassociation } from '../../../dialects/common/reassociation.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  anyOp,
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
  type Use,
  type Value,
} from '../../../ir/index.ts';
import type { FusionPolicy } from './elementwise.ts';

/** Each list holds loops to merge, outermost first. */
type LoopGroups = readonly (readonly number[])[];

/** What `planCollapse` finds to merge. */
export interface Collapse {
  readonly view: linalg.StructuredOp;
  /** The old loops of each new one. */
  readonly loops: LoopGroups;
  readonly maps: readonly AffineMap[];
  /** For each operand. */
  readonly groups: readonly Reassociation[];
}

/** The loops come in `order` one after the other, or not at all. */
function keepsTogether(order: readonly number[], loops: readonly number[]): boolean {
  const start = order.findIndex((loop) => loops.includes(loop));
  return start < 0 || sameElements(order.slice(start, start + loops.length), loops);
}

function canMerge(view: linalg.StructuredOp, loops: readonly number[]): boolean {
  return (
    loops.every((loop) => loop >= 0 && loop < view.numLoops && view.iterators[loop] === view.iterators[loops[0]]) &&
    new Set(loops).size === loops.length &&
    // A reduction keeps its order.
    keepsTogether(view.reductionLoops, loops) &&
    view.maps.every((map) => keepsTogether(map.asDims() ?? [], loops))
  );
}

/** How `collapseLoops` can merge each group of loops into one, or why that cannot be done. */
export function planCollapse(view: linalg.StructuredOp, wanted: LoopGroups): Collapse | string {
  const merged = wanted.filter((group) => group.length > 1);
  if (!view.hasProjectedPermutations) return 'an indexing map is no projected permutation';
  if (merged.length === 0) return 'there are no loops to merge';
  if (!merged.every((group) => canMerge(view, group)))
    return 'the loops are not of one kind and side by side in every operand';
  const singles = range(view.numLoops).filter((loop) => !merged.flat().includes(loop));
  const loops = [...merged, ...singles.map((loop) => [loop])].sort((a, b) => a[0] - b[0]);
  const orders = view.maps.map((map) =>
    (map.asDims() ?? []).map((loop) => loops.findIndex(([first]) => first === loop)).filter((loop) => loop >= 0),
  );
  const groups = orders.map((order) => groupsOfLengths(order.map((loop) => loops[loop].length)));
  if (view.op.operands.some(({ type }, i) => type instanceof MemRefType && !memref.isCollapsible(type, groups[i])))
    return 'the elements of a buffer are not evenly spaced along the loops';
  return { view, loops, maps: orders.map((order) => AffineMap.projection(loops.length, order)), groups };
}

/** The index of each old loop, from those of the merged ones. */
function splitIndices(rw: Rewriter, loops: LoopGroups, ranges: readonly Mixed[]): Value[] {
  const indices: Value[] = [];
  for (const [dim, [outermost, ...inner]] of loops.entries()) {
    let lhs: Value = rw.emit(linalg.Index, { dim });
    for (const loop of inner.reverse()) {
      const rhs = rw.index(ranges[loop]);
      indices[loop] = rw.fold(arith.RemSI, { lhs, rhs });
      lhs = rw.fold(arith.DivSI, { lhs, rhs });
    }
    indices[outermost] = lhs;
  }
  return indices;
}

/** Replaces the op with one of fewer loops, which it gives. */
export function collapseLoops(rw: Rewriter, { view, loops, maps, groups }: Collapse): Operation {
  const { op } = view;
  rw.focus(op);
  const needsRanges = view.usesIndex || op.results.length > 0;
  const ranges = needsRanges ? view.buildLoopRanges(rw) : [];
  const operands = op.operands.map((src, i) => {
    const reassociation = groups[i];
    if (reassociation.length === linalg.operandShape(src).length) return src;
    return src.is(MemRefType)
      ? rw.emit(memref.CollapseShape, { src, reassociation })
      : rw.emit(tensor.CollapseShape, { src, reassociation });
  });
  const count = view.inputs.length;
  const parts = {
    inputs: operands.slice(0, count),
    inits: operands.slice(count),
    maps,
    iterators: loops.map(([first]) => view.iterators[first]),
  };
  const hasAnyRank =
    op.is(anyOp(linalg.Fill, linalg.Copy, linalg.Map, ...linalg.pointwiseOps.values())) && !view.usesIndex;
  const collapsed = hasAnyRank
    ? view.cloneOn(rw, operands).op
    : linalg.buildGeneric(rw, parts, (args) => {
        const indices = view.usesIndex ? splitIndices(rw, loops, ranges) : [];
        return view.cloneBody(rw, args, (loop) => indices[loop]);
      });
  const results = op.results.map((result) => {
    const [src, init, { type }] = [collapsed.results[result.index], view.initOf(result), result.as(TensorType)];
    if (src.type === type) return src;
    const outputShape = view
      .mapOf(init)
      .apply(ranges)
      .map((size, dim) => (isDynamic(type.shape[dim]) ? rw.index(size) : type.shape[dim]));
    return rw.emit(tensor.ExpandShape, { src, reassociation: groups[init.index], outputShape });
  });
  rw.replace(op, results);
  return collapsed;
}

/** Merges all loops of an elementwise op into one. */
export function flattenElementwise(rw: Rewriter, view: linalg.StructuredOp): Operation | string {
  if (!view.isElementwise) return 'the op is not elementwise';
  if (view.numLoops <= 1) return view.op;
  const plan = planCollapse(view, [range(view.numLoops)]);
  return typeof plan === 'string' ? plan : collapseLoops(rw, plan);
}

/** Merges as many as it can of the loops that walk each group of an operand's dimensions. */
function planCollapseAlong(use: Use, groups: Reassociation): Collapse | string {
  const view = linalg.structured(use.op);
  const order = view.mapOf(use).asDims();
  if (!order) return 'an indexing map is no projected permutation';
  return planCollapse(
    view,
    groupItems(groups, order).filter((loops) => canMerge(view, loops)),
  );
}

function collapse(plan: Collapse, rw: Rewriter): void {
  collapseLoops(rw, plan);
}

export function collapsingPatterns(isWanted: FusionPolicy): Pattern[] {
  return [
    /** generic ins(expand x, y)  =>  expand (generic ins(x, collapse y)) */
    pattern('collapse-op-over-expanded-operand', linalg.Generic, {
      match(op) {
        let reason = 'no operand is an expand_shape that is worth fusing';
        for (const use of op.uses) {
          const expand = use.value.producer(tensor.ExpandShape);
          if (!expand || !isWanted(use)) continue;
          const plan = planCollapseAlong(use, expand.reassociation);
          if (typeof plan !== 'string') return plan;
          reason = plan;
        }
        return reason;
      },
      rewrite: collapse,
    }),
    /** collapse (generic ins(x))  =>  generic ins(collapse x) */
    pattern('collapse-op-under-collapsed-result', tensor.CollapseShape, {
      match(op) {
        const generic = op.src.producer(linalg.Generic);
        if (!generic || !isWanted(op.uses[0])) return 'the source is no generic op that is worth fusing';
        return planCollapseAlong(linalg.structured(generic).initOf(op.src), op.reassociation);
      },
      rewrite: collapse,
    }),
  ];
}

/** Merges these loops of each generic op and copy. */
export function loopMergingPattern(loops: readonly number[]): Pattern {
  return pattern('merge-loops', anyOp(linalg.Generic, linalg.Copy), {
    match: (op) => planCollapse(linalg.structured(op), [loops]),
    rewrite: collapse,
  });
}
