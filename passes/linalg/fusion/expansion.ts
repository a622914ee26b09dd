/** Moves reshapes out of the way of fusion by giving a structured op more loops. */
import * as affine from '../../../dialects/affine/index.ts';
import {
  collapsedShape,
  groupItems,
  groupsOfLengths,
  type Reassociation,
} from '../../../dialects/common/reassociation.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  anyOp,
  before,
  Dominance,
  dimExpr,
  dynamicPart,
  isDynamic,
  isPure,
  type Mixed,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  sameElements,
  symbolExpr,
  TensorType,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import type { FusionPolicy } from './elementwise.ts';

/** The loops of `view` split as the dimensions of one operand do. */
interface Expansion {
  readonly view: linalg.StructuredOp;
  readonly use: Use;
  readonly groups: Reassociation;
  /** The new loops that each loop becomes. */
  readonly loops: Reassociation;
  /** Each operand's new shape. */
  readonly shapes: readonly (readonly number[])[];
}

const loopsOf = (map: AffineMap): number[] => map.asDims() ?? [];

function planExpansion(use: Use, groups: Reassociation, expanded: readonly number[]): Expansion | string {
  const view = linalg.structured(use.op);
  if (!view.onTensors || !view.hasProjectedPermutations) return 'the op is not on tensors, with projected permutations';
  if (groups.length === 0) return 'the operand has no dimension to split';
  const parts = groupItems(groups, expanded);
  const partsOf = (loop: number): number[] | undefined => parts[view.mapOf(use).resultOfDim(loop) ?? -1];
  const loops = groupsOfLengths(range(view.numLoops).map((loop) => partsOf(loop)?.length ?? 1));
  const shapes: number[][] = [];
  for (const operand of view.op.uses) {
    const shape = linalg.operandShape(operand.value);
    const split = loopsOf(view.mapOf(operand)).map(
      (loop, dim) => (loops[loop].length > 1 && partsOf(loop)) || [shape[dim]],
    );
    const collapsed = collapsedShape(split.flat(), groupsOfLengths(split.map(({ length }) => length)));
    if (!sameElements(collapsed, shape)) return 'a split size is static in one operand and dynamic in another';
    shapes.push(split.flat());
  }
  return { view, use, groups, loops, shapes };
}

/** The op on expanded operands. Named ops keep their kind where that has no fixed rank. */
function buildExpanded(
  rw: Rewriter,
  { view, loops }: Expansion,
  operands: readonly Value[],
  ranges: readonly (readonly Mixed[])[],
): Operation {
  const { op } = view;
  if (op.is(anyOp(linalg.Fill, linalg.Copy))) return view.cloneOn(rw, operands).op;
  const maps = view.maps.map((map) =>
    AffineMap.projection(
      loops.flat().length,
      loopsOf(map).flatMap((loop) => loops[loop]),
    ),
  );
  if (op.is(linalg.Transpose)) {
    const [from, to] = maps.map(loopsOf);
    return rw.create(linalg.Transpose, {
      input: operands[0],
      init: operands[1],
      permutation: to.map((loop) => from.indexOf(loop)),
    });
  }
  const joinedIndex = (loop: number): Value => {
    const [outermost, ...rest] = loops[loop];
    const indices: Mixed[] = rest.map((dim) => rw.emit(linalg.Index, { dim }));
    indices.unshift(rw.emit(linalg.Index, { dim: outermost }));
    const step = dimExpr(0).add(dimExpr(1).mul(symbolExpr(0)));
    return rw.index(indices.reduce((outer, inner, i) => affine.applyFolded(rw, step, [inner, outer, ranges[loop][i]])));
  };
  const count = view.inputs.length;
  const iterators = loops.flatMap((group, loop) => group.map(() => view.iterators[loop]));
  const parts = { inputs: operands.slice(0, count), inits: operands.slice(count), maps, iterators };
  return linalg.buildGeneric(rw, parts, (args) => view.cloneBody(rw, args, joinedIndex));
}

/** Replaces the op with an expanded one, which it gives. `ready` is the operand `use` in its expanded shape, if that exists. */
function expandLoops(rw: Rewriter, plan: Expansion, sizes: readonly Mixed[], ready?: Value): Operation {
  const { view, use, groups, loops, shapes } = plan;
  const parts = groupItems(groups, sizes);
  const ranges = view.buildLoopRanges(rw).map((size, loop) => parts[view.mapOf(use).resultOfDim(loop) ?? -1] ?? [size]);
  const groupsOf = (operand: Use): Reassociation =>
    groupsOfLengths(loopsOf(view.mapOf(operand)).map((loop) => loops[loop].length));
  const operands = view.op.uses.map((operand) => {
    const [src, shape] = [operand.value, shapes[operand.index]];
    if (ready && operand === use) return ready;
    if (!src.is(TensorType) || src.type.rank === shape.length) return src;
    const outputShape = loopsOf(view.mapOf(operand))
      .flatMap((loop) => ranges[loop])
      .map((size, dim) => (isDynamic(shape[dim]) ? rw.index(size) : shape[dim]));
    return rw.emit(tensor.ExpandShape, { src, reassociation: groupsOf(operand), outputShape });
  });
  const expanded = buildExpanded(rw, plan, operands, ranges);
  const results = view.op.results.map((result) => {
    const src = expanded.results[result.index];
    return src.type === result.type
      ? src
      : rw.emit(tensor.CollapseShape, { src, reassociation: groupsOf(view.initOf(result)) });
  });
  rw.replace(view.op, results);
  return expanded;
}

/** The ops to move before `point`, in order, for `values` to be defined there. Undefined if they cannot move. */
function definitionsToHoist(values: readonly Value[], point: Operation): Operation[] | undefined {
  const dominance = new Dominance();
  const ops = new Set<Operation>();
  const reach = (value: Value): boolean => {
    const { op } = value;
    if (dominance.valueDominates(value, point) || (op && ops.has(op))) return true;
    if (!op || op === point || op.regions.length > 0 || !isPure(op) || !op.operands.every(reach)) return false;
    ops.add(op);
    return true;
  };
  return values.every(reach) ? [...ops] : undefined;
}

export function expansionPatterns(isWanted: FusionPolicy): Pattern[] {
  return [
    /** op ins(collapse x, y)  =>  collapse (op ins(x, expand y)) */
    pattern('expand-op-over-collapsed-input', linalg.Structured, {
      match(op) {
        let reason = 'no input is a collapse_shape that is worth fusing';
        for (const use of linalg.structured(op).inputUses) {
          const collapse = use.value.producer(tensor.CollapseShape);
          if (!collapse || !isWanted(use)) continue;
          const plan = planExpansion(use, collapse.reassociation, collapse.src.type.shape);
          if (typeof plan !== 'string') return { plan, source: collapse.src };
          reason = plan;
        }
        return reason;
      },
      rewrite({ plan, source }, rw) {
        expandLoops(rw, plan, tensor.sizesOf(rw, source), source);
      },
    }),
    /** expand (op ins(x))  =>  op ins(expand x) */
    pattern('expand-op-under-expanded-result', tensor.ExpandShape, {
      match(op) {
        const view = linalg.Structured.of(op.src.op);
        if (!view || !isWanted(op.uses[0])) return 'the source is no structured op that is worth fusing';
        // That the sizes fit is known only where the reshape runs.
        if (op.block !== view.op.block && !op.result.type.isStatic) return 'the reshape is in another block';
        const hoisted = definitionsToHoist(dynamicPart(op.outputShape), view.op);
        if (!hoisted) return 'the new sizes cannot be computed before the structured op';
        const plan = planExpansion(view.initOf(op.src), op.reassociation, op.result.type.shape);
        return typeof plan === 'string' ? plan : { plan, hoisted };
      },
      rewrite({ plan, hoisted }, rw, op) {
        const { index } = op.src;
        for (const definition of hoisted) rw.move(definition, before(plan.view.op));
        const expanded = expandLoops(rw.focus(plan.view.op), plan, op.outputShape);
        return tensor.castTo(rw, expanded.results[index], op.result.type);
      },
    }),
  ];
}
