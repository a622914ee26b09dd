/** The kernel generator reorders reads and writes, so an output must share no memory with the other operands. */
import { MemRefType, type Value } from '../../ir/index.ts';
import { type Callers, isReadOnly, mayOverlap } from '../analysis/memory/index.ts';
import type { Nest } from './nest.ts';

export interface BufferPair {
  readonly output: Value;
  readonly other: Value;
  /** Each iteration reads the element of `other` whose indices it writes, so the two may also be one buffer. */
  readonly isInStep: boolean;
}

/** Each output with each other buffer that it may overlap, unless the op plainly works in place. */
export function pairsInDoubt({ view }: Nest, callers?: Callers): BufferPair[] {
  return view.initUses.flatMap((init) => {
    const [output, map] = [init.value, view.mapOf(init)];
    return view.op.uses.flatMap(({ value: other, index }) => {
      if (index === init.index || !other.is(MemRefType) || isReadOnly(other)) return [];
      const isInStep =
        index < view.inputs.length &&
        view.maps[index] === map &&
        map.numResults === view.numLoops &&
        other.type.element === output.as(MemRefType).type.element;
      return (isInStep && other === output) || !mayOverlap(output, other, callers) ? [] : { output, other, isInStep };
    });
  });
}
