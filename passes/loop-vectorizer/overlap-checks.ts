/** Code that finds out at run time whether accesses to buffers that may alias get in each other's way. */
import * as arith from '../../dialects/arith/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { isDynamic, memo, strideInBytes, type Value } from '../../ir/index.ts';
import type { Access } from './accesses.ts';
import type { Pair } from './dependences.ts';
import type { IndexMath } from './sequences.ts';

interface Footprint {
  /** The address in the first iteration, for an access whose subscripts are all sequences. */
  readonly first: Value;
  /** The bytes from `low` up to `high` hold all that it touches. */
  readonly low: Value;
  readonly high: Value;
}

const bytesOf = ({ value }: Access): number => strideInBytes(value.type);

function footprintOf(math: IndexMath, access: Access, count: Value): Footprint {
  const { builder } = math;
  const { buffer: source, subscripts } = access;
  const layout = builder.create(memref.ExtractStridedMetadata, { source });
  const known = (size: number | undefined, value: Value): Value =>
    size === undefined || isDynamic(size) ? value : math.value(size);
  const { strided } = source.type;
  const offset = known(strided?.offset, layout.offset);
  let [first, low, high] = [offset, offset, math.add(offset, 1)];
  for (const [dim, subscript] of subscripts.entries()) {
    // An index that is loaded or computed may be anywhere in its dim.
    const ends = subscript
      ? [math.form(subscript.start), math.at(subscript, math.sub(count, 1))]
      : [math.value(0), math.sub(layout.sizes[dim], 1)];
    const [lhs, rhs] = ends.map((end) => math.mul(end, known(strided?.strides[dim], layout.strides[dim])));
    first = math.add(first, lhs);
    low = math.add(low, builder.fold(arith.MinSI, { lhs, rhs }));
    high = math.add(high, builder.fold(arith.MaxSI, { lhs, rhs }));
  }
  const base = builder.emit(memref.ExtractAlignedPointerAsIndex, { source });
  const address = (element: Value): Value => math.add(base, math.mul(element, bytesOf(access)));
  return { first: address(first), low: address(low), high: address(high) };
}

/** Whether no pair keeps `lanes` of the `count` iterations from running at once. */
export function emitOverlapChecks(math: IndexMath, checks: readonly Pair[], count: Value, lanes: Value): Value[] {
  const footprints = new Map<Access, Footprint>();
  return checks.map((pair) => {
    const [first, second] = pair;
    const [a, b] = pair.map((access) => memo(footprints, access, () => footprintOf(math, access, count)));
    if (Math.abs(first.stride ?? 0) === 1 && first.stride === second.stride && bytesOf(first) === bytesOf(second)) {
      // The two move in step, so they clash only if the second is ahead by less than a vector. Work in place passes.
      const lead = first.stride === 1 ? math.sub(b.first, a.first) : math.sub(a.first, b.first);
      return math.compare(math.sub(lead, 1), 'uge', math.sub(math.mul(lanes, bytesOf(first)), 1));
    }
    return math.builder.fold(arith.OrI, {
      lhs: math.compare(a.high, 'sle', b.low),
      rhs: math.compare(b.high, 'sle', a.low),
    });
  });
}
