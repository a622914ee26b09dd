/** A structured op as its body on vectors, with one lane for each iteration. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  anyOp,
  Elementwise,
  index,
  isArrayType,
  isNumberType,
  isSpeculatable,
  Mapping,
  type Mixed,
  type Operation,
  type Rewriter,
  type Value,
} from '../../../ir/index.ts';
import { initReduction } from '../../analysis/reductions/index.ts';
import { vectorizeExtract } from './extract.ts';
import { coveringDims, loopsOf, type VectorizeOptions, VectorSpace } from './space.ts';

/** Rewrites an op that was found fit for it, and gives what replaces its results. */
export type Plan = (rw: Rewriter) => readonly Value[];

/** An op of the body that becomes a `vector.multi_reduction`. */
interface Reducer {
  readonly kind: vector.CombiningKind;
  readonly accumulator: Value;
  readonly term: Value;
  readonly loops: readonly number[];
}

/** The op that combines into each init that some loops do not index. */
function findReducers(view: linalg.StructuredOp): Map<Operation, Reducer> | string {
  const reducers = new Map<Operation, Reducer>();
  for (const [i, map] of view.initMaps.entries()) {
    const loops = map.unusedDims();
    if (loops.length === 0) continue;
    const reduction = initReduction(view, i);
    if (!reduction?.step) return `init #${i} is not reduced by one op that vectors can reduce by`;
    const { combine, term } = reduction.step;
    reducers.set(combine, { kind: reduction.kind, accumulator: reduction.arg, term, loops });
  }
  return reducers;
}

function checkBodyOp(op: Operation, options: VectorizeOptions): string | undefined {
  if (!op.results.every(({ type }) => isNumberType(type))) return `'${op.name}' in the body does not give numbers`;
  if (op.is(tensor.Extract))
    return op.indices.length <= 1 || options.gathersAnyRank
      ? undefined
      : 'an extract of several indices needs vectorize_nd_extract';
  const isKnown = op.has(Elementwise) || op.def.spec.constant || op.is(anyOp(linalg.Index, affine.Apply));
  return isKnown ? undefined : `'${op.name}' in the body has no form on vectors`;
}

/** The index of one loop, in every lane. */
function laneIndices(space: VectorSpace, loop: number): Value {
  const { builder, allLoops } = space;
  const step = builder.emit(vector.Step, { result: space.typeOver([loop], index) });
  const last = allLoops.length - 1;
  if (loop === last) return step;
  const swapped = allLoops.map((other) => (other === loop ? last : other === last ? loop : other));
  return vector.transpose(builder, vector.broadcast(builder, step, space.typeOver(swapped, index)), swapped);
}

/** An op runs on the widest of its operands, unless it needs the mask, which has the shape of all the loops. */
function vectorizeElementwise(space: VectorSpace, op: Operation, operands: readonly Value[]): readonly Value[] {
  const mask = isSpeculatable(op) ? undefined : space.mask();
  const shapes = (mask ? [mask] : operands).map(({ type }) => vector.dimsOf(type));
  const dims = shapes.reduce((widest, shape) => (shape.length > widest.length ? shape : widest), []);
  return new vector.Widener(space.builder, dims).build(op, operands, () => mask);
}

function vectorizeBody(space: VectorSpace, view: linalg.StructuredOp, reducers: Map<Operation, Reducer>): Value[] {
  const { builder, allLoops } = space;
  const loopsAt = (position: number): readonly number[] =>
    position < view.inputs.length ? allLoops : allLoops.filter((loop) => view.maps[position].usesDim(loop));
  const lanes = new Mapping();
  for (const { value, index: position } of view.op.uses) {
    const arg = view.body.args[position];
    const read = isArrayType(value.type) ? space.read(value, view.maps[position], loopsAt(position)) : undefined;
    lanes.set(arg, read?.type.rank === 0 ? vector.extract(builder, read, []) : (read ?? value));
  }
  const vectorize = (op: Operation): readonly Value[] => {
    if (op.is(linalg.Index)) return [laneIndices(space, op.dim)];
    if (op.is(tensor.Extract)) return [vectorizeExtract(space, view, op, lanes)];
    const reducer = reducers.get(op);
    if (!reducer) return vectorizeElementwise(space, op, lanes.getAll(op.operands));
    const { kind, accumulator, term, loops: reductionDims } = reducer;
    const source = vector.broadcast(builder, lanes.get(term), space.dims);
    return [
      space.masked(() =>
        builder.create(vector.MultiDimReduction, { kind, source, acc: lanes.get(accumulator), reductionDims }),
      ),
    ];
  };
  for (const op of view.body.bodyOps) lanes.setAll(op.results, vectorize(op));
  return view.initUses.flatMap(({ value, index: position }, i) =>
    space.write(lanes.get(view.yielded[i]), value, view.maps[position], loopsAt(position)),
  );
}

/** `vector.contract` extends narrower inputs by itself, with their sign. */
function isPlainContraction(view: linalg.StructuredOp): boolean {
  const body = linalg.isContraction(view) ? linalg.contractionBodyOf(view) : undefined;
  const isShared = (loop: number): boolean => view.maps.filter((map) => map.usesDim(loop)).length >= 2;
  return (
    body !== undefined &&
    !body.combine.is(arith.OrI) &&
    body.casts.every((cast) => !cast || cast.is(anyOp(arith.ExtF, arith.ExtSI))) &&
    view.inputArgs[0].type === view.inputArgs[1].type &&
    view.inputMaps.every((map) => map.numResults > 0) &&
    view.iterators.every((_, loop) => isShared(loop))
  );
}

function vectorizeContraction(space: VectorSpace, view: linalg.StructuredOp): readonly Value[] {
  const { builder } = space;
  const [lhs, rhs, old] = view.op.operands.map((operand, i) =>
    space.read(operand, view.maps[i], loopsOf(view.maps[i])),
  );
  const acc = old.type.rank === 0 ? vector.extract(builder, old, []) : old;
  const fields = { lhs, rhs, acc, result: acc.type, indexingMaps: view.maps, iteratorTypes: view.iterators };
  const sum = space.masked(() => builder.create(vector.Contraction, fields));
  return space.write(sum, view.inits[0], view.maps[2], loopsOf(view.maps[2]));
}

export function planStructured(view: linalg.StructuredOp, options: VectorizeOptions): Plan | string {
  if (!view.maps.every((map) => map.isProjectedPermutation(true))) return 'an operand has a compound or repeated index';
  if (!view.body.args.every(({ type }) => isNumberType(type))) return 'the elements are not numbers';
  const ranges = view.knownLoopRanges;
  const dims = coveringDims(ranges, options.sizes);
  if (typeof dims === 'string') return dims;
  const problem = view.body.bodyOps.map((op) => checkBodyOp(op, options)).find(Boolean);
  if (problem) return problem;
  const reducers = findReducers(view);
  if (typeof reducers === 'string') return reducers;

  return (rw) => {
    for (const apply of view.op.findAll(affine.Apply)) rw.replace(apply, affine.expandMap(rw.focus(apply), apply));
    const buildSize = (loop: number): Mixed => {
      const [{ use, dim }] = view.dimsOfLoop(loop);
      return linalg.buildSize(rw, use.value, dim);
    };
    const space = new VectorSpace(rw.focus(view.op), dims, ranges, buildSize, options);
    if (options.namesContraction && isPlainContraction(view)) return vectorizeContraction(space, view);
    return vectorizeBody(space, view, reducers);
  };
}
