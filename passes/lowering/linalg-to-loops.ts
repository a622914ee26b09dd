/** Structured ops on buffers as loops of loads and stores. */
import * as affine from '../../dialects/affine/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  type AffineExpr,
  AffineMap,
  type Builder,
  canonicalPatternsOf,
  definePatternPass,
  dynamicPart,
  MemRefType,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  type Use,
  type Value,
} from '../../ir/index.ts';

/** `parallel` makes one `scf.parallel` of each run of parallel loops, and an `scf.for` of each reduction. */
export type LoopStyle = 'scf' | 'affine' | 'parallel';

function whyNotLoops(view: linalg.StructuredOp): string | undefined {
  return view.onBuffers ? undefined : 'the op works on tensors: bufferize it first';
}

/** Loads what the body reads at one point of the loops, runs it and stores what it yields. */
function buildIteration(builder: Builder, view: linalg.StructuredOp, point: readonly Value[], style: LoopStyle): void {
  const subscript = (map: AffineMap, expr: AffineExpr): Value =>
    builder.index(affine.applyFolded(builder, map.withResults([expr]), point));
  const placeOf = (use: Use): { memref: Value; indices: Value[] } => {
    const map = view.mapOf(use);
    return { memref: use.value, indices: map.results.map((expr) => subscript(map, expr)) };
  };
  const identityFor = (use: Use): AffineMap => AffineMap.identity(view.mapOf(use).numResults);
  const args = view.op.uses.map((use) => {
    if (!use.value.is(MemRefType) || !view.reads(use)) return use.value;
    return style === 'affine'
      ? builder.emit(affine.Load, { ...placeOf(use), map: identityFor(use) })
      : builder.emit(memref.Load, placeOf(use));
  });
  const yielded = view.cloneBody(builder, args, (loop) => point[loop]);
  for (const [i, use] of view.initUses.entries()) {
    const fields = { value: yielded[i], ...placeOf(use) };
    if (style === 'affine') builder.create(affine.Store, { ...fields, map: identityFor(use) });
    else builder.create(memref.Store, fields);
  }
}

/** Replaces the op with loops, and gives them, outermost first. Where a size is no affine symbol, `affine` acts as `scf`. */
export function lowerToLoops(rw: Rewriter, view: linalg.StructuredOp, wanted: LoopStyle = 'scf'): Operation[] | string {
  const obstacle = whyNotLoops(view);
  if (obstacle) return obstacle;
  rw.focus(view.op);
  const ranges = view.buildLoopRanges(rw);
  const style =
    wanted === 'affine' && !dynamicPart(ranges).every((size) => affine.isValidSymbol(size, affine.scopeOf(view.op)))
      ? 'scf'
      : wanted;
  const limits =
    style === 'affine' ? [] : ranges.map((size) => ({ lower: rw.index(0), upper: rw.index(size), step: rw.index(1) }));
  const loops: Operation[] = [];
  const nest = (point: readonly Value[]): void => {
    const depth = point.length;
    const deeper = (variable: Value): Value[] => {
      nest([...point, variable]);
      return [];
    };
    if (depth === view.numLoops) buildIteration(rw, view, point, style);
    else if (style === 'affine') loops.unshift(affine.buildFor(rw, { lower: 0, upper: ranges[depth] }, deeper));
    else if (style === 'scf' || view.iterators[depth] === 'reduction')
      loops.unshift(scf.forLoop(rw, limits[depth], deeper));
    else {
      const end = view.reductionLoops.find((loop) => loop > depth);
      loops.unshift(scf.parallelLoop(rw, limits.slice(depth, end), (variables) => nest([...point, ...variables])));
    }
  };
  nest([]);
  rw.erase(view.op);
  return loops;
}

function linalgToLoopsPatterns(style: LoopStyle): Pattern[] {
  const toLoops = pattern('structured-op-to-loops', linalg.Structured, {
    match: (op) => whyNotLoops(linalg.structured(op)) ?? linalg.structured(op),
    rewrite(view, rw) {
      lowerToLoops(rw, view, style);
    },
  });
  return [toLoops, ...canonicalPatternsOf(memref.Dim, tensor.Dim, affine.Apply)];
}

definePatternPass('convert-linalg-to-loops', {
  summary: 'Lowers structured ops on buffers to nests of scf.for.',
  removes: ['linalg'],
  standard: {},
  creates: ['scf', 'affine', 'arith', 'math', 'memref'],
  patterns: () => linalgToLoopsPatterns('scf'),
});

definePatternPass('convert-linalg-to-affine-loops', {
  summary: 'Lowers structured ops on buffers to nests of affine.for.',
  removes: ['linalg'],
  creates: ['scf', 'affine', 'arith', 'math', 'memref'],
  patterns: () => linalgToLoopsPatterns('affine'),
});

definePatternPass('convert-linalg-to-parallel-loops', {
  summary: 'Lowers structured ops on buffers to scf.parallel, with scf.for for the reductions.',
  removes: ['linalg'],
  creates: ['scf', 'affine', 'arith', 'math', 'memref'],
  patterns: () => linalgToLoopsPatterns('parallel'),
});
