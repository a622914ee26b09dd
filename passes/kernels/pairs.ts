/**
 * Sums of products of narrow integers, on targets that multiply pairs of 16-bit lanes and add each pair in one step.
 * Each input is copied with two elements in a 32-bit word: one from each half of a reduction loop, so that both are read
 * in order. What remains is an ordinary contraction of words, with half the iterations.
 */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  byteWidth,
  constantInt,
  DenseAttr,
  i16,
  i32,
  MemRefType,
  type Mixed,
  type Operation,
  pattern,
  Rewriter,
  range,
  TensorType,
  type Value,
  VectorType,
  wordsOfElements,
} from '../../ir/index.ts';
import type { Target } from '../target/target.ts';
import { asConstantBuffer, buildDerivedConstant, type ConstantBuffer } from './constants.ts';
import { pickLanes } from './emit/shuffles.ts';
import { type Kernel, kernelsIn, replaceKernel } from './kernel.ts';
import { plus, quotient, remainder } from './loops.ts';
import type { Nest } from './nest.ts';
import { inheritSchedule } from './schedule/attribute.ts';
import { Scratch } from './scratch.ts';

/** Copying pays from about this many iterations of the paired loop, and this many uses of each element. */
const LEAST_ITERATIONS = 8;
const HALF_BITS = 16;

interface Factor {
  readonly buffer: Value;
  readonly isSigned: boolean;
  /** The dimension that the paired loop indexes. */
  readonly dim: number;
}

/** Whether each input is signed, if the body is `sum + extend(a) * extend(b)` on i32 and both fit a signed 16 bits. */
function signsOfFactors({ view }: Nest): boolean[] | undefined {
  const sum = view.yielded[0].producer(arith.AddI);
  const old = view.body.args[2];
  if (view.inputs.length !== 2 || view.inits.length !== 1 || old.type !== i32 || !sum?.operands.includes(old))
    return undefined;
  const factors = (sum.lhs === old ? sum.rhs : sum.lhs).producer(arith.MulI)?.operands ?? [];
  const signs = view.body.args.slice(0, 2).flatMap((arg) => {
    const extension = factors.find((factor) => factor.op?.operands[0] === arg)?.op;
    const bits = arith.widthOf(arg.type);
    if (extension?.is(arith.ExtSI)) return bits <= HALF_BITS ? [true] : [];
    return extension?.is(arith.ExtUI) && bits < HALF_BITS ? [false] : [];
  });
  return signs.length === 2 ? signs : undefined;
}

function planPairs(nest: Nest): Factor[] | string {
  const { view } = nest;
  const signs = nest.accumulated.length === 1 ? signsOfFactors(nest) : undefined;
  if (!signs || !view.inputs.every((input) => input.is(MemRefType))) return 'it is no sum of narrow products';
  const maps = view.maps.slice(0, 2);
  const dimOf = (map: AffineMap, loop: number): number => map.results.findIndex((index) => index.asDim() === loop);
  const indexesOneDim = (map: AffineMap, loop: number): boolean =>
    dimOf(map, loop) >= 0 && map.results.filter((index) => index.usesDim(loop)).length === 1;
  const loop = view.reductionLoops.findLast(
    (candidate) => nest.expected(candidate) >= LEAST_ITERATIONS && maps.every((map) => indexesOneDim(map, candidate)),
  );
  if (loop === undefined) return 'no long reduction indexes a dimension of each input by itself';
  if (maps.some((map) => nest.volume(map.unusedDims()) < LEAST_ITERATIONS)) return 'an input is used too few times';
  return maps.map((map, i) => ({ buffer: view.inputs[i], isSigned: signs[i], dim: dimOf(map, loop) }));
}

function pairConstant(builder: Builder, source: ConstantBuffer, { dim, isSigned }: Factor, alignment: number): Value {
  const half = Math.ceil(source.shape[dim] / 2);
  const shape = source.shape.with(dim, half);
  const { offset, strides } = source;
  const recipe = JSON.stringify(['pairs', offset, strides, source.shape, dim, isSigned]);
  return buildDerivedConstant(builder, source.origin, 'paired', alignment, ({ partType, isSplat, data }) => {
    const type = TensorType.get(shape, i32);
    const pair = (into: Uint8Array, from: Uint8Array): void => {
      const [halves, elements] = [wordsOfElements(into, 2), wordsOfElements(from, byteWidth(partType))];
      const spare = 32 - partType.width;
      const elementAt = (position: number): number => {
        const bits = elements[isSplat ? 0 : position] << spare;
        return isSigned ? bits >> spare : bits >>> spare;
      };
      let to = 0;
      const walk = (depth: number, position: number, hasPartner: boolean): void => {
        if (depth < shape.length)
          for (let i = 0; i < shape[depth]; i++)
            walk(depth + 1, position + i * strides[depth], depth === dim ? i + half < source.shape[dim] : hasPartner);
        else {
          halves[to++] = elementAt(position);
          halves[to++] = hasPartner ? elementAt(position + half * strides[dim]) : 0;
        }
      };
      walk(0, offset, true);
    };
    return DenseAttr.fromData(type, data.derive(4 * type.count, `${recipe} ${partType}`, pair));
  });
}

function pairedSizes(builder: Builder, { buffer, dim }: Factor): Mixed[] {
  const sizes = memref.sizesOf(builder, buffer);
  return sizes.with(dim, quotient(builder, plus(builder, sizes[dim], 1), 2));
}

/** If the length is odd, the last word has a zero for its high half. */
function fillPairs(builder: Builder, factor: Factor, words: Value): Value {
  const { buffer, dim, isSigned } = factor;
  const f = new arith.Arithmetic(builder);
  const sizes = memref.sizesOf(builder, buffer);
  const widen = (element: Value): Value => f.cast(isSigned ? arith.ExtSI : arith.ExtUI, element, i32);
  const copy = (sourceStarts: readonly Mixed[], length: Mixed): void => {
    const part = (whole: Value, start: Mixed): Value =>
      memref.subView(builder, whole, {
        offsets: sizes.map((_, i) => (i === dim ? start : 0)),
        sizes: sizes.with(dim, length),
        strides: sizes.map(() => 1),
      });
    const inputs = sourceStarts.map((start) => part(buffer, start));
    const maps = range(inputs.length + 1).map(() => AffineMap.identity(sizes.length));
    const parts = { inputs, inits: [part(words, sourceStarts[0])], maps, iterators: linalg.allParallel(sizes.length) };
    linalg.buildGeneric(builder, parts, ([first, second]) => {
      const low = f.and(widen(first), 2 ** HALF_BITS - 1);
      return [inputs.length === 1 ? low : f.or(low, f.shiftLeft(widen(second), HALF_BITS))];
    });
  };
  const [whole, left] = [quotient(builder, sizes[dim], 2), remainder(builder, sizes[dim], 2)];
  copy([0, plus(builder, whole, left)], whole);
  if (left !== 0) copy([whole], left);
  return words;
}

function emitPaired(
  rw: Builder,
  { prologue, main, epilogue }: Kernel,
  factors: readonly Factor[],
  cacheLineBytes: number,
): void {
  const f = new arith.Arithmetic(rw);
  const constants = factors.map(({ buffer }) => asConstantBuffer(buffer));
  const copied = factors.filter((_, i) => !constants[i]);
  const requests = new Map(copied.map((factor) => [factor, { sizes: pairedSizes(rw, factor), element: i32 }]));
  const scratch = new Scratch(rw, requests, cacheLineBytes);
  const inputs = factors.map((factor, i) =>
    constants[i] ? pairConstant(rw, constants[i], factor, cacheLineBytes) : fillPairs(rw, factor, scratch.get(factor)),
  );
  const { inits, maps, iterators } = main.nest.view;
  const shift = rw.constant(HALF_BITS, i32);
  if (prologue) rw.clone(prologue.nest.view.op);
  const paired = linalg.buildGeneric(rw, { inputs, inits, maps, iterators }, ([a, b, sum]) => {
    const [lowA, lowB] = [a, b].map((word) => f.cast(arith.ExtSI, f.cast(arith.TruncI, word, i16), i32));
    const [highA, highB] = [a, b].map((word) => f.binary(arith.ShRSI, word, shift));
    const pair = f.add(f.mul(lowA, lowB), f.mul(highA, highB));
    return [f.add(sum, pair)];
  });
  inheritSchedule(paired, main.nest.view.op);
  if (epilogue) rw.clone(epilogue.nest.view.op);
  scratch.release();
}

export function pairProducts(root: Operation, { costs, cacheLineBytes }: Target): void {
  if (costs.pairedMultiply === undefined) return;
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) {
    const factors = planPairs(kernel.main.nest);
    if (typeof factors !== 'string') replaceKernel(rw, kernel, () => emitPaired(rw, kernel, factors, cacheLineBytes));
  }
}

function wordOfLowHalf(half: Value): Value | undefined {
  const narrowing = half.producer(arith.ExtSI)?.in.producer(arith.TruncI);
  return narrowing && arith.widthOf(narrowing.out.type) === HALF_BITS ? narrowing.in : undefined;
}

function wordOfHighHalf(half: Value): Value | undefined {
  const shift = half.producer(arith.ShRSI);
  return shift && constantInt(shift.rhs) === BigInt(HALF_BITS) ? shift.lhs : undefined;
}

/** low(a) * low(b) + high(a) * high(b)  =>  the sum of the even and odd lanes of halves(a) * halves(b), which LLVM knows */
export const multiplyPairs = pattern('multiply-pairs', arith.AddI, {
  match({ lhs, rhs, result: { type } }) {
    if (!(type instanceof VectorType) || type.rank !== 1 || type.element !== i32) return 'it is not on a vector of i32';
    const [a, b] = lhs.producer(arith.MulI)?.operands.map(wordOfLowHalf) ?? [];
    const [sameA, sameB] = rhs.producer(arith.MulI)?.operands.map(wordOfHighHalf) ?? [];
    const lanes = type.dims[0].fixed;
    return lanes && a && b && a === sameA && b === sameB
      ? { words: [a, b], lanes }
      : 'it does not add the products of the low and high halves of two words';
  },
  rewrite({ words, lanes }, rw) {
    const f = new arith.Arithmetic(rw);
    const [a, b] = words.map((source) =>
      f.cast(arith.ExtSI, rw.emit(vector.BitCast, { source, result: VectorType.get([2 * lanes], i16) }), i32),
    );
    const products = f.mul(a, b);
    const everyOther = (first: number): number[] => range(lanes).map((lane) => 2 * lane + first);
    return f.add(pickLanes(rw, products, everyOther(0)), pickLanes(rw, products, everyOther(1)));
  },
});
