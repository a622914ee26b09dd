/** Recognizes contractions and convolutions, named or generic, and tells what each of their loops is for. */
import {
  type AffineExpr,
  type AffineMap,
  anyOp,
  isEffectFree,
  isPermutation,
  type Operation,
  range,
  summands,
  type Value,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import * as complex from '../complex/index.ts';
import { iteratorsFor } from './define.ts';
import type { StructuredOp } from './structured.ts';

/** The loops of `C[batch, m, n] += A[batch, m, k] * B[batch, k, n]`, each list ascending. */
export interface ContractionDims {
  readonly batch: readonly number[];
  readonly m: readonly number[];
  readonly n: readonly number[];
  readonly k: readonly number[];
}

/** The loop is a result by itself, and no other result uses it. */
function indexesOnce(map: AffineMap, loop: number): boolean {
  return map.resultOfDim(loop) !== undefined && map.results.filter((result) => result.usesDim(loop)).length === 1;
}

/** Sorts the loops by the operands that they index. The body is not looked at. Undefined unless there are three maps. */
function contractionDimsOf(
  maps: readonly AffineMap[],
  iterators = maps.length === 3 ? iteratorsFor(maps[2]) : [],
): ContractionDims | undefined {
  if (maps.length !== 3) return undefined;
  const loops = (type: string, ...indexes: boolean[]): number[] =>
    range(iterators.length).filter(
      (loop) => iterators[loop] === type && indexes.every((wanted, i) => indexesOnce(maps[i], loop) === wanted),
    );
  return {
    batch: loops('parallel', true, true, true),
    m: loops('parallel', true, false, true),
    n: loops('parallel', false, true, true),
    k: loops('reduction', true, true),
  };
}

/** Sorts the loops of a product into batch, m, n and k; undefined if the op is no such product. */
export function inferContractionDims(view: StructuredOp): ContractionDims | undefined {
  return view.inputs.length === 2 ? contractionDimsOf(view.maps, [...view.iterators]) : undefined;
}

/** A body that is `combine(out, multiply(lhs, rhs))`, with operands either way round. */
export interface ContractionBody {
  readonly multiply: Operation;
  readonly combine: Operation;
  /** The conversion between each input and the product, where there is one. */
  readonly casts: readonly [lhs: Operation | undefined, rhs: Operation | undefined];
}

const Conversion = anyOp(
  arith.ExtF,
  arith.TruncF,
  arith.ExtSI,
  arith.ExtUI,
  arith.TruncI,
  arith.SIToFP,
  arith.UIToFP,
  arith.FPToSI,
  arith.FPToUI,
  arith.IndexCast,
);

/** The conversion that makes a value, if any, and what is converted. */
export function peelCast(value: Value): { cast: Operation | undefined; source: Value } {
  const cast = value.producer(Conversion);
  return { cast, source: cast ? cast.operands[0] : value };
}

/** The yielded op of a body that does nothing else, and what it combines with the old element of the only init. */
export function accumulationOf({
  body,
  inits,
  yielded,
  initArgs,
}: StructuredOp): { combine: Operation; term: Value } | undefined {
  const combine = inits.length === 1 ? yielded[0]?.op : undefined;
  if (combine?.block !== body || combine.operands.length !== 2 || !body.bodyOps.every(isEffectFree)) return undefined;
  const at = combine.operands.indexOf(initArgs[0]);
  return at < 0 ? undefined : { combine, term: combine.operands[1 - at] };
}

/** Matches any two binary ops in that shape. Nothing but one conversion may stand between an input and the product. */
export function contractionBodyOf(view: StructuredOp): ContractionBody | undefined {
  const sum = view.inputs.length === 2 ? accumulationOf(view) : undefined;
  const multiply = sum?.term.op;
  if (!sum || multiply?.operands.length !== 2) return undefined;
  const factors = multiply.operands.map(peelCast);
  const [lhs, rhs] = view.inputArgs.map((arg) => factors.find(({ source }) => source === arg));
  return lhs && rhs && { multiply, combine: sum.combine, casts: [lhs.cast, rhs.cast] };
}

/** The two ops are a product and a sum of floats, complex numbers, integers or booleans. */
export function isMultiplyAdd({ multiply, combine }: ContractionBody): boolean {
  return (
    (multiply.is(arith.MulF) && combine.is(arith.AddF)) ||
    (multiply.is(complex.Mul) && combine.is(complex.Add)) ||
    (multiply.is(arith.MulI) && combine.is(arith.AddI)) ||
    (multiply.is(arith.AndI) && combine.is(arith.OrI))
  );
}

export function checkContractionLoops(view: StructuredOp): string | undefined {
  if (view.isAllParallel) return 'has no loop to sum over';
  return view.hasProjectedPermutations ? undefined : 'needs indexing maps whose results are distinct loops';
}

/** Why the op is not a sum of products; undefined if it is one. */
export function checkContraction(view: StructuredOp): string | undefined {
  const problem = checkContractionLoops(view);
  if (problem) return problem;
  const body = contractionBodyOf(view);
  return body && isMultiplyAdd(body) ? undefined : 'needs a body that adds the product of two inputs to the output';
}

export function isContraction(view: StructuredOp): boolean {
  return checkContraction(view) === undefined;
}

/** The loops of a convolution or pooling. `outputImage`, `filterLoop`, `strides` and `dilations` are in step. */
export interface ConvolutionDims {
  readonly batch: readonly number[];
  readonly outputImage: readonly number[];
  readonly outputChannel: readonly number[];
  readonly filterLoop: readonly number[];
  readonly inputChannel: readonly number[];
  readonly depth: readonly number[];
  readonly strides: readonly number[];
  readonly dilations: readonly number[];
}

interface ScaledLoop {
  readonly loop: number;
  readonly factor: number;
}

function asScaledLoop(expr: AffineExpr): ScaledLoop | undefined {
  const [loop, factor] = expr.kind === 'mul' ? [expr.lhs.asDim(), expr.rhs.asConstant()] : [expr.asDim(), 1];
  return loop === undefined || factor === undefined ? undefined : { loop, factor };
}

/** `image * stride + filter * dilation`. */
function asSlidingWindow(
  expr: AffineExpr,
  { iterators }: StructuredOp,
): { image: ScaledLoop; filter: ScaledLoop } | undefined {
  const terms = summands(expr).map(asScaledLoop);
  const [image, filter] = ['parallel', 'reduction'].map((type) =>
    terms.find((term) => term && iterators[term.loop] === type),
  );
  return terms.length === 2 && image && filter ? { image, filter } : undefined;
}

/** Undefined unless each loop plays one of the parts and a window slides. The body is not looked at. */
export function inferConvolutionDims(view: StructuredOp): ConvolutionDims | undefined {
  if (view.inputs.length < 2 || view.inits.length !== 1) return undefined;
  const [input, filter, output] = [view.maps[0], view.maps[1], view.initMaps[0]];
  if (!filter.isProjectedPermutation() || !output.isProjectedPermutation()) return undefined;
  const loops = (type: string, ...indexes: boolean[]): number[] =>
    range(view.numLoops).filter(
      (loop) =>
        view.iterators[loop] === type &&
        [input, filter, output].every((map, i) => (indexes[i] ? indexesOnce(map, loop) : !map.usesDim(loop))),
    );
  const compound = input.results.filter((result) => result.asDim() === undefined);
  const windows = compound
    .flatMap((result) => asSlidingWindow(result, view) ?? [])
    .filter((window) => output.usesDim(window.image.loop) && !filter.usesDim(window.image.loop))
    .filter((window) => filter.usesDim(window.filter.loop) && !output.usesDim(window.filter.loop))
    .sort((a, b) => a.image.loop - b.image.loop);
  const roles = {
    batch: loops('parallel', true, false, true),
    outputImage: windows.map((window) => window.image.loop),
    outputChannel: loops('parallel', false, true, true),
    filterLoop: windows.map((window) => window.filter.loop),
    inputChannel: loops('reduction', true, true, false),
    depth: loops('parallel', true, true, true),
  };
  if (windows.length === 0 || windows.length !== compound.length) return undefined;
  const all = Object.values(roles).flat();
  if (all.length !== view.numLoops || !isPermutation(all)) return undefined;
  return {
    ...roles,
    strides: windows.map((window) => window.image.factor),
    dilations: windows.map((window) => window.filter.factor),
  };
}
