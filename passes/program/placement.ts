/** Gives buffers places in one stretch of memory, so that two overlap only if they are never alive together. */

/** A buffer is alive from `first` to `last`, both included. */
export interface Lifetime {
  readonly first: number;
  readonly last: number;
}

/** Calls `start` and `end` for each buffer, in the order of time. */
function replay<Buffer extends Lifetime>(
  buffers: readonly Buffer[],
  start: (buffer: Buffer) => void,
  end: (buffer: Buffer) => void,
): void {
  const events = buffers.flatMap((buffer) => [
    { time: 2 * buffer.first, act: start, buffer },
    { time: 2 * buffer.last + 1, act: end, buffer },
  ]);
  for (const { act, buffer } of events.sort((a, b) => a.time - b.time)) act(buffer);
}

interface Gap {
  start: number;
  end: number;
}

/** Each buffer goes into the gap that was used last among those that can hold it, since that is most likely in cache. */
export function assignOffsets<Buffer extends Lifetime>(
  buffers: readonly Buffer[],
  sizeOf: (buffer: Buffer) => number,
): { offsets: Map<Buffer, number>; total: number } {
  const offsets = new Map<Buffer, number>();
  // The one that was used last comes last.
  let gaps: Gap[] = [];
  let total = 0;
  const take = (buffer: Buffer): void => {
    const size = sizeOf(buffer);
    const gap = gaps.findLast(({ start, end }) => end - start >= size) ?? gaps.find(({ end }) => end === total);
    const offset = gap?.start ?? total;
    offsets.set(buffer, offset);
    total = Math.max(total, offset + size);
    if (gap) gap.start += size;
    gaps = gaps.filter(({ start, end }) => start < end);
  };
  const give = (buffer: Buffer): void => {
    const from = offsets.get(buffer) ?? 0;
    const to = from + sizeOf(buffer);
    const [below, above] = [gaps.find(({ end }) => end === from), gaps.find(({ start }) => start === to)];
    gaps = gaps.filter((gap) => gap !== below && gap !== above);
    gaps.push({ start: below?.start ?? from, end: above?.end ?? to });
  };
  replay(buffers, take, give);
  return { offsets, total };
}

/**
 * For sizes that are not known yet: lists of buffers that take turns in a slot as large as the largest of them. A buffer
 * prefers a slot that has held one of its size, and then the one that was used last.
 */
export function assignSlots<Buffer extends Lifetime>(
  buffers: readonly Buffer[],
  sizeKeyOf: (buffer: Buffer) => string,
): Buffer[][] {
  interface Slot {
    readonly members: Buffer[];
    readonly sizes: Set<string>;
  }
  const slots = new Map<Buffer, Slot>();
  let free: Slot[] = [];
  const take = (buffer: Buffer): void => {
    const size = sizeKeyOf(buffer);
    const slot: Slot = free.findLast(({ sizes }) => sizes.has(size)) ??
      free.at(-1) ?? { members: [], sizes: new Set() };
    free = free.filter((other) => other !== slot);
    slot.members.push(buffer);
    slot.sizes.add(size);
    slots.set(buffer, slot);
  };
  replay(buffers, take, (buffer) => {
    const slot = slots.get(buffer);
    if (slot) free.push(slot);
  });
  return [...new Set(slots.values())].map(({ members }) => members);
}
