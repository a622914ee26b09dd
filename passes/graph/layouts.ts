/**
 * Chooses the order in which each structured op lays out its result. A convolution puts its filters last, where they fill
 * the lanes, and the ops after it follow their inputs. Each says so with a transposition, which the next one takes in.
 */
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  type AffineMap,
  type Builder,
  isEffectFree,
  type Pattern,
  pattern,
  range,
  rearranged,
  rowMajorStrides,
  sameElements,
  TensorType,
  toDense,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { dropOverflowPromises, initReduction } from '../analysis/reductions/index.ts';
import { hasSchedule } from '../kernels/schedule/attribute.ts';
import { coefficientsOf } from '../linalg/tiling/subscripts.ts';
import { type Access, hasFreeLayout, inputsOf, outputLoopsOf, rebuild } from './relayout.ts';
import {
  asTransposition,
  expectedCount,
  expectedSize,
  inMemoryOrder,
  type Transposition,
  transpositionAt,
} from './transposes.ts';

/** Fewer filters than this leave too many lanes idle. */
const FEWEST_FILTERS = 8;
/** With fewer than this, the filters fill the lanes less well than a row of the image that is this long. */
const FEW_FILTERS = 16;
const LONG_ROW = 64;
/** How many ops may lie between a constant and the weights that are made of it, as by dequantization. */
const MOST_STEPS_TO_WEIGHTS = 4;

function isConstantlyComputed({ constant, op }: Value, steps = MOST_STEPS_TO_WEIGHTS): boolean {
  if (constant) return true;
  return (
    op !== undefined && steps > 0 && isEffectFree(op) && op.operands.every((x) => isConstantlyComputed(x, steps - 1))
  );
}

/** The innermost dim that a loop moves, or -1. */
const depthIn = (map: AffineMap, loop: number): number => map.results.findLastIndex((index) => index.usesDim(loop));

const hasWindow = (map: AffineMap): boolean => map.results.some(({ kind }) => kind === 'add');

const isContiguousAlong = (map: AffineMap, loop: number, numLoops: number): boolean =>
  map.results.slice(-1).some((index) => coefficientsOf(index, numLoops)?.[loop] === 1);

/** A reduction, other than a softmax, depends on the value. Without one, a new layout would only have to be undone. */
function reachesReduction(value: Value): boolean {
  const seen = new Set(value.users);
  for (const op of seen) {
    if (linalg.Structured.of(op)?.isAllParallel === false) return true;
    for (const result of op.results) for (const user of result.users) seen.add(user);
  }
  return false;
}

/** For a product of data and weights: the longest loop of the weights alone goes last, after those over groups. */
function filtersLast(
  view: linalg.StructuredOp,
  inputs: readonly Access[],
  loops: readonly number[],
): number[] | undefined {
  if (!linalg.contractionBodyOf(view)) return undefined;
  const isData = ({ map, value }: Access, i: number): boolean =>
    hasWindow(map) || (isConstantlyComputed(inputs[1 - i].value) && !isConstantlyComputed(value));
  const [data, weights] = isData(inputs[0], 0) ? inputs : isData(inputs[1], 1) ? inputs.toReversed() : [];
  const sizeOf = (loop: number): number => expectedSize(view.knownLoopRanges[loop]);
  const own = loops.filter((loop) => weights?.map.usesDim(loop) && !data.map.usesDim(loop));
  const filters = own.toSorted((a, b) => sizeOf(a) - sizeOf(b)).at(-1);
  if (filters === undefined || sizeOf(filters) < FEWEST_FILTERS) return undefined;
  if (filters === loops.at(-1)) return [...loops];
  const row = loops[loops.length - 1];
  const hasLongRows = sizeOf(row) >= LONG_ROW && isContiguousAlong(data.map, row, view.numLoops);
  if (sizeOf(filters) < FEW_FILTERS && hasLongRows) return undefined;
  const groups = loops.filter((loop) => weights.map.usesDim(loop) && data.map.usesDim(loop));
  return [...loops.filter((loop) => loop !== filters && !groups.includes(loop)), ...groups, filters];
}

/** The loops in the order that `map` has them. One that it lacks stays behind its neighbour. */
function following(map: AffineMap, loops: readonly number[]): number[] {
  const depths: number[] = [];
  for (const [i, loop] of loops.entries())
    depths[loop] = map.usesDim(loop) ? depthIn(map, loop) : (depths[loops[i - 1]] ?? -1);
  return loops.toSorted((a, b) => depths[a] - depths[b]);
}

/** The input that matters most for the cache. Weights are laid out to suit it. */
function dataOf(inputs: readonly Access[]): Access | undefined {
  const variable = inputs.filter(({ value }) => !isConstantlyComputed(value) && !value.producer(tensor.Empty));
  const image = variable.find(({ map }) => hasWindow(map));
  return image ?? variable.toSorted((a, b) => expectedCount(b.value) - expectedCount(a.value))[0];
}

/** A body that gathers, as a resize does, may still read along one loop of a tensor. */
function gatheredLoop(view: linalg.StructuredOp): number | undefined {
  const gathers = view.body.bodyOps.filter((op) => op.is(tensor.Extract));
  const [largest] = gathers.toSorted((a, b) => expectedCount(b.tensor) - expectedCount(a.tensor));
  const found = asTransposition(largest?.tensor.op);
  return found && inMemoryOrder(largest.indices, found).at(-1)?.producer(linalg.Index)?.dim;
}

function chooseOutputLoops(
  view: linalg.StructuredOp,
  inputs: readonly Access[],
  loops: readonly number[],
): readonly number[] {
  if (!hasFreeLayout(view)) return loops;
  const isTransposed = (input: Access): boolean => !view.inputs.includes(input.value);
  const main = dataOf([...inputs.filter(isTransposed), ...inputs]);
  const forLanes = filtersLast(view, inputs, loops);
  const isWorthIt = (): boolean => (main && isTransposed(main)) || reachesReduction(view.op.results[0]);
  if (forLanes) return sameElements(forLanes, loops) || isWorthIt() ? forLanes : loops;
  const gathered = gatheredLoop(view);
  if (gathered !== undefined && loops.includes(gathered))
    return [...loops.filter((loop) => loop !== gathered), gathered];
  if (!main || !isTransposed(main)) return loops;
  return view.isAllParallel || loops.every((loop) => main.map.usesDim(loop)) ? following(main.map, loops) : loops;
}

/** The reductions in the order that the largest input lies in memory, if their terms may be taken so. */
function chooseReductions(view: linalg.StructuredOp, inputs: readonly Access[], fastMath: boolean): number[] {
  const [main, reduction] = [dataOf(inputs), initReduction(view, 0)];
  const mayReorder = reduction && (fastMath || !reduction.keepsOrder);
  return main && mayReorder ? following(main.map, view.reductionLoops) : view.reductionLoops;
}

/** A constant that all lanes would stride through is transposed once, here. One that only the lanes move in is packed later. */
function alongLanes(builder: Builder, input: Access, lanes: number, others: readonly Access[]): Access {
  const { value, map } = input;
  const [contents, dim] = [toDense(value.constant), depthIn(map, lanes)];
  if (!contents || dim < 0 || dim === map.numResults - 1) return input;
  if (!others.some((other) => other !== input && other.map.usesDim(lanes))) return input;
  const { type } = value.as(TensorType);
  const order = [...range(type.rank).toSpliced(dim, 1), dim];
  const [shape, strides] = [type.shape, rowMajorStrides(type.shape)].map((items) => order.map((from) => items[from]));
  const transposed = type.withShape(shape);
  return { value: builder.constant(rearranged(contents, transposed, strides), transposed), map: map.subMap(order) };
}

/** The elementwise op reads the operand beside another as large, which is not transposed. */
function readsBesidePlain({ op, value }: Use): boolean {
  const view = linalg.Structured.of(op);
  const isPlain = (other: Value): boolean =>
    expectedCount(other) >= expectedCount(value) && !asTransposition(other.op) && !isConstantlyComputed(other);
  return view?.isAllParallel === true && view.inputs.some(isPlain);
}

/** In any layout, each of several users would have to turn one of its inputs. */
function isBestDoneOnce(transposed: Value, { permutation }: Transposition): boolean {
  const turnsRows = permutation.at(-1) !== permutation.length - 1;
  return turnsRows && transposed.users.length > 1 && transposed.uses.every(readsBesidePlain);
}

/**
 * conv(x : NCHW, w)  =>  transpose (conv(x, w) : NHWC)
 * relu(transpose x)  =>  transpose (relu x)
 * matmul(a, transpose b)  =>  a generic op that reads b through its indexing map
 */
export function layoutPattern(fastMath: boolean): Pattern {
  return pattern('choose-layout', linalg.Structured, {
    match(op) {
      const view = linalg.structured(op);
      const loops = outputLoopsOf(view);
      if (!loops || hasSchedule(op)) return 'it has no one plain result, or has a schedule';
      if (asTransposition(op) || !isEffectFree(op)) return 'it is a transposition itself, or has effects';
      const inputs = inputsOf(view).map((input, i): Access => {
        const found = transpositionAt(op.uses[i]);
        return found && !isBestDoneOnce(input.value, found)
          ? { value: found.source, map: input.map.withResults(inMemoryOrder(input.map.results, found)) }
          : input;
      });
      const outputLoops = chooseOutputLoops(view, inputs, loops);
      const isSettled = sameElements(outputLoops, loops) && inputs.every(({ value }, i) => value === view.inputs[i]);
      return isSettled ? 'its layout suits its inputs' : { view, inputs, loops, outputLoops };
    },
    rewrite({ view, inputs, loops, outputLoops }, rw) {
      const reductions = chooseReductions(view, inputs, fastMath);
      if (!sameElements(reductions, view.reductionLoops)) dropOverflowPromises(view);
      const lanes = outputLoops.at(-1);
      const arranged = inputs.map((input) => (lanes === undefined ? input : alongLanes(rw, input, lanes, inputs)));
      const result = rebuild(rw, view, { inputs: arranged, outputLoops, reductions });
      const permutation = loops.map((loop) => outputLoops.indexOf(loop));
      return linalg.buildTransposed(rw, result, permutation);
    },
  });
}
