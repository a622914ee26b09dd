/** Chooses which loop of a nest becomes the lanes of a vector, what kind of vector that is, and what becomes of the tail. */
import { FloatType, f32, f64, isNumberType, type Type } from '../../../ir/index.ts';
import type { Target } from '../../target/target.ts';
import { type Kernel, stagesOf } from '../kernel.ts';
import type { Nest } from '../nest.ts';
import type { Choice, Fields } from './schedule.ts';

export const LONG_BODY = 12;
const VERY_LONG_BODY = 64;

/** How many of the nest's widest numbers a register is expected to hold. */
export function lanesInRegister(nest: Nest, target: Target): number {
  return 2 ** Math.max(0, Math.floor(Math.log2((target.vectorBits * target.expectedVscale) / nest.widestBits)));
}

/** The lanes of a vector at the vscale that the target is tuned for. */
export function expectedLanes({ lanes, scalable }: Fields<'lanes'>, target: Target): number {
  return scalable ? lanes * target.expectedVscale : lanes;
}

/** A loop along which an input that `vectorLoop` strides through is contiguous. */
export function transposingLoop(nest: Nest, vectorLoop: number, lanes: number): number | undefined {
  const strided = nest.inputsRead.filter((input) => nest.strideOf(input, vectorLoop) === 'other');
  if (nest.isReduction(vectorLoop) || nest.expected(vectorLoop) < lanes) return undefined;
  return nest.longestLoop(
    (loop) =>
      loop !== vectorLoop &&
      nest.expected(loop) >= lanes &&
      strided.some((input) => nest.strideOf(input, loop) === 'unit'),
  );
}

/** Why the iterations of `loop` cannot be lanes. `mayReorder` allows float sums and products to be regrouped. */
export function checkVectorLoop(nest: Nest, loop: number, mayReorder: boolean): string | undefined {
  const gathered = nest.reductions.includes(loop) ? nest.accumulated : [];
  for (const { index: output } of nest.view.initUses) {
    if (gathered.includes(output)) {
      const reduction = nest.reductionInto(output);
      if (!reduction) return `loop ${loop} is no reduction whose terms can be gathered in parts`;
      if (!mayReorder && reduction.keepsOrder) return `lanes along loop ${loop} would reorder a reduction of floats`;
    } else if (nest.strideOf(output, loop) !== 'unit') return `an output is not contiguous along loop ${loop}`;
  }
  return undefined;
}

/** Instructions per element, roughly, if `loop` becomes lanes; Infinity if it cannot. */
function costAlong(nest: Nest, loop: number, lanes: number, mayReorder: boolean): number {
  if (nest.expected(loop) < 2 || checkVectorLoop(nest, loop, mayReorder)) return Infinity;
  const stridedCost = transposingLoop(nest, loop, lanes) === undefined ? 1.5 * lanes : 3;
  const loads = nest.inputsRead.reduce(
    (sum, input) => sum + (nest.strideOf(input, loop) === 'other' ? stridedCost : 1),
    0,
  );
  const vectorsPerElement = Math.ceil(nest.expected(loop) / lanes) / nest.expected(loop);
  const folding = nest.reductions.includes(loop) ? lanes / nest.volume(nest.reductions) : 0;
  return (loads + nest.weight) * vectorsPerElement + folding;
}

/** The loop that is cheapest as lanes, and the innermost of equals. */
export function chooseVectorLoop(
  nest: Nest,
  target: Target,
  mayReorder: boolean,
): Pick<Choice<'lanes'>, 'vectorLoop' | 'why'> {
  const lanes = lanesInRegister(nest, target);
  const costs = nest.loops.map((loop) => costAlong(nest, loop, lanes, mayReorder));
  const [least, scalar] = [Math.min(...costs), nest.inputsRead.length + nest.weight];
  if (lanes < 2 || least >= scalar) return { vectorLoop: 'none', why: 'no loop gains from vectors' };
  const why = `the cheapest loop: about ${least.toPrecision(2)} instructions an iteration, for ${scalar} on scalars`;
  return { vectorLoop: costs.lastIndexOf(least), why };
}

/**
 * A long body runs on one vector of several registers. They share each branch and each constant, and fill each other's
 * waits. More than two pay only if the tail, which costs as much as a whole vector, is known to be a small part.
 */
export function registersInVector(nest: Nest, loop: number, lanes: number): number {
  if (nest.weight <= LONG_BODY || transposingLoop(nest, loop, lanes) !== undefined) return 1;
  if (nest.extents[loop] >= 64 * lanes && nest.weight <= VERY_LONG_BODY) return 4;
  return nest.expected(loop) > lanes ? 2 : 1;
}

/** The lanes of each operand are neighbours in memory, or all the same. Only then can a mask or vscale apply to them. */
export function readsWholeVectors(kernel: Kernel, vectorLoop: number, packed: readonly number[]): boolean {
  return stagesOf(kernel).every((stage) =>
    stage.nest.operands.every(
      (operand) =>
        (stage === kernel.main && packed.includes(operand)) ||
        stage.nest.strideOf(operand, stage.ownLoop(vectorLoop)) !== 'other',
    ),
  );
}

/** SVE and RISC-V V both compute on these with no further extension. */
function isScalableElement(type: Type): boolean {
  if (type instanceof FloatType) return type === f32 || type === f64;
  return isNumberType(type) && [1, 8, 16, 32, 64].includes(type.width);
}

export function hasScalableElements(kernel: Kernel): boolean {
  return stagesOf(kernel).every(({ nest }) => nest.types.every(isScalableElement));
}

export function chooseTail(target: Target, scalable: boolean, isMaskable: boolean): Choice<'tail'> {
  const { maskedStore = Infinity, store } = target.costs;
  if (!target.hasMaskedLoads) return { tail: 'scalar', why: 'the target has no masked loads' };
  if (!isMaskable) return { tail: 'scalar', why: 'an operand is not contiguous along the lanes' };
  if (!scalable && maskedStore > 2 * store) return { tail: 'pieces', why: "the target's masked stores are slow" };
  return { tail: 'masked', why: 'the target has masked loads and stores' };
}
