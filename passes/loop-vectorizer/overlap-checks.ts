/** Code that finds out at run time whether accesses to buffers that may alias get in each other's way. */

import type * as arith from '../../dialects/arith/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { memo, strideInBytes, type Value } from '../../ir/index.ts';
import { AddressTests, type Extent } from '../analysis/memory/index.ts';
import type { Access } from './accesses.ts';
import type { Pair } from './dependences.ts';
import { buildElement, buildForm } from './sequences.ts';

const bytesOf = ({ value }: Access): number => strideInBytes(value.type);

/** Whether no pair keeps `lanes` of the `count` iterations from running at once. */
export function emitOverlapChecks(
  math: arith.Arithmetic,
  checks: readonly Pair[],
  count: Value,
  lanes: Value,
): Value[] {
  const tests = new AddressTests(math.builder);
  const extents = new Map<Access, Extent>();
  // An index that is loaded or computed may be anywhere in its dim.
  const extentOf = ({ buffer, subscripts }: Access): Extent =>
    tests.extentOf(
      buffer,
      subscripts.map(
        (subscript) =>
          subscript && [buildForm(math, subscript.start), buildElement(math, subscript, math.sub(count, 1))],
      ),
    );
  return checks.map((pair) => {
    const [first, second] = pair;
    const [a, b] = pair.map((access) => memo(extents, access, () => extentOf(access)));
    if (Math.abs(first.stride ?? 0) === 1 && first.stride === second.stride && bytesOf(first) === bytesOf(second)) {
      // The two move in step, so they clash only if the second is ahead by less than a vector. Work in place passes.
      const lead = first.stride === 1 ? math.sub(b.first, a.first) : math.sub(a.first, b.first);
      return math.compare(math.sub(lead, 1), 'uge', math.sub(math.mul(lanes, bytesOf(first)), 1));
    }
    return tests.extentsAreApart(a, b);
  });
}

/** Dependences were found by comparing indices, which says nothing where a caller's strides give two of them one element. */
export function emitStrideChecks({ builder }: arith.Arithmetic, accesses: readonly Access[]): Value[] {
  const tests = new AddressTests(builder);
  const stored = new Set(accesses.filter(({ isStore }) => isStore).map(({ buffer }) => buffer));
  return [...stored].filter(memref.mayOverlapItself).map((buffer) => tests.hasDistinctElements(buffer));
}
