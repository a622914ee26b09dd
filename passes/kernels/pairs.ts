/**
 * Sums of products of narrow integers, on targets that multiply pairs of 16-bit lanes and add each pair in one step.
 * Each input is copied with two elements in a 32-bit word: one from each half of a reduction loop, so that both are read
 * in order. What remains is an ordinary contraction of words, with half the iterations. Where the target does the same
 * for four bytes, a word takes one from each quarter.
 */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as simd from '../../dialects/simd/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  byteWidth,
  constantInt,
  DenseAttr,
  i8,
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
import { type Target, usesByteDots } from '../target/target.ts';
import { asConstantBuffer, buildDerivedConstant, type ConstantBuffer } from './constants.ts';
import { pickLanes } from './emit/shuffles.ts';
import { type Kernel, kernelsIn, replaceKernel } from './kernel.ts';
import { plus, quotient, remainder, times } from './loops.ts';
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
  /** The elements in a word. */
  readonly parts: 2 | 4;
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

function planPairs(nest: Nest, target: Target): Factor[] | string {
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
  const areBytes = view.inputArgs.every(({ type }) => type === i8) && signs[0] !== signs[1];
  const parts = usesByteDots(target) && areBytes && nest.extents[loop] > 0 && nest.extents[loop] % 4 === 0 ? 4 : 2;
  return maps.map((map, i) => ({ buffer: view.inputs[i], isSigned: signs[i], dim: dimOf(map, loop), parts }));
}

function pairConstant(builder: Builder, source: ConstantBuffer, factor: Factor, alignment: number): Value {
  const [{ dim, isSigned, parts }, { offset, strides }] = [factor, source];
  const length = Math.ceil(source.shape[dim] / parts);
  const shape = source.shape.with(dim, length);
  return buildDerivedConstant(builder, source.origin, 'paired', alignment, ({ partType, isSplat, data }) => {
    const pair = (into: Uint8Array, from: Uint8Array): void => {
      const [fields, elements] = [wordsOfElements(into, 4 / parts), wordsOfElements(from, byteWidth(partType))];
      const spare = 32 - partType.width;
      let to = 0;
      const walk = (depth: number, position: number, step: number): void => {
        for (let i = 0; depth < shape.length && i < shape[depth]; i++)
          walk(depth + 1, position + i * strides[depth], depth === dim ? i : step);
        for (let part = 0; depth === shape.length && part < parts; part++) {
          const at = isSplat ? 0 : position + part * length * strides[dim];
          const bits = step + part * length < source.shape[dim] ? elements[at] << spare : 0;
          fields[to++] = isSigned ? bits >> spare : bits >>> spare;
        }
      };
      walk(0, offset, 0);
    };
    const type = TensorType.get(shape, i32);
    const recipe = JSON.stringify(['pairs', offset, strides, source.shape, dim, isSigned, parts, partType.width]);
    return DenseAttr.fromData(type, data.derive(4 * type.count, recipe, pair));
  });
}

function pairedSizes(builder: Builder, { buffer, dim, parts }: Factor): Mixed[] {
  const sizes = memref.sizesOf(builder, buffer);
  return sizes.with(dim, quotient(builder, plus(builder, sizes[dim], parts - 1), parts));
}

/** If a length is odd, the last word has a zero for its high half. Quarters leave nothing over. */
function fillPairs(builder: Builder, factor: Factor, words: Value): Value {
  const { buffer, dim, isSigned, parts } = factor;
  const f = new arith.Arithmetic(builder);
  const [sizes, bits] = [memref.sizesOf(builder, buffer), 32 / parts];
  const field = (element: Value, part: number): Value =>
    f.shiftLeft(f.and(f.cast(isSigned ? arith.ExtSI : arith.ExtUI, element, i32), 2 ** bits - 1), part * bits);
  const copy = (sourceStarts: readonly Mixed[], length: Mixed): void => {
    const piece = (whole: Value, start: Mixed): Value =>
      memref.subView(builder, whole, {
        offsets: sizes.map((_, i) => (i === dim ? start : 0)),
        sizes: sizes.with(dim, length),
        strides: sizes.map(() => 1),
      });
    const [inputs, inits] = [sourceStarts.map((start) => piece(buffer, start)), [piece(words, sourceStarts[0])]];
    const maps = range(inputs.length + 1).map(() => AffineMap.identity(sizes.length));
    linalg.buildGeneric(builder, { inputs, inits, maps, iterators: linalg.allParallel(sizes.length) }, (elements) =>
      elements
        .slice(0, -1)
        .map(field)
        .reduce((low, high) => f.or(low, high)),
    );
  };
  const [whole, left] = [quotient(builder, sizes[dim], parts), parts === 2 ? remainder(builder, sizes[dim], 2) : 0];
  const length = plus(builder, whole, left);
  copy(
    range(parts).map((part) => times(builder, length, part)),
    whole,
  );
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
    const [unsigned, signed] = factors[0].isSigned ? [b, a] : [a, b];
    if (factors[0].parts === 4) return rw.emit(simd.DotBytes, { sum, unsigned, signed });
    const [lowA, lowB] = [a, b].map((word) => f.cast(arith.ExtSI, f.cast(arith.TruncI, word, i16), i32));
    const [highA, highB] = [a, b].map((word) => f.binary(arith.ShRSI, word, shift));
    const pair = f.add(f.mul(lowA, lowB), f.mul(highA, highB));
    return [f.add(sum, pair)];
  });
  inheritSchedule(paired, main.nest.view.op);
  if (epilogue) rw.clone(epilogue.nest.view.op);
  scratch.release();
}

export function pairProducts(root: Operation, target: Target): void {
  const { costs, cacheLineBytes } = target;
  if (costs.pairedMultiply === undefined) return;
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) {
    const factors = planPairs(kernel.main.nest, target);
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
