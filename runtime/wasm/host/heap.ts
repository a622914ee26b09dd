/**
 * The allocator of one memory. All of its state is in that memory, so each thread can have a `Heap` over it.
 * Small blocks are kept by size. Large ones are kept in the order of their addresses, and merge when they touch.
 *
 * Blocks and their sizes are counted in 32-bit words. A program that recurses may overflow the engine's stack at any call
 * here, so no change of a list has a call in its middle.
 */
import { alignUp, MOST_PAGES, PAGE_BYTES } from './conventions.ts';
import type { Memory } from './engine.ts';

/** A block starts with these words. The seal of one that is in use is its own position. */
const [SIZE, NEXT, OWNER, SEAL] = [0, 1, 2, 3];
const HEADER = 4;

/** The heap's own words. The first two stand as a free block before all others. */
const FREE_LIST = PAGE_BYTES / 4;
const [LOCK, PAGES, FIRST_BLOCK, CALL, LAST_CALL, UNTOUCHED, BINS] = [2, 3, 4, 5, 6, 7, 8].map((i) => FREE_LIST + i);

const LARGEST_SMALL = 1 << 10;
/** A masked load reads a whole vector, also at the end of the last buffer. */
const SLACK_BYTES = 64;

/** The owner of a block that no failure frees. Any other is the number of a call. */
const NOBODY = 0;

const blockAt = (address: number): number => address / 4 - HEADER;

export class Heap {
  private words: Uint32Array<SharedArrayBuffer>;

  /** With `start`, this is the first heap of the memory, and all from that address on is free. */
  constructor(
    private readonly memory: Memory,
    start?: number,
  ) {
    const words = new Uint32Array(memory.buffer);
    this.words = words;
    if (start === undefined) return;
    words[PAGES] = words.byteLength / PAGE_BYTES;
    words[FIRST_BLOCK] = start / 4;
    words[FREE_LIST + NEXT] = start / 4;
    words[start / 4 + SIZE] = (MOST_PAGES * PAGE_BYTES - start) / 4;
  }

  get buffer(): SharedArrayBuffer {
    this.catchUp();
    return this.words.buffer;
  }

  /** Another thread may have grown the memory. */
  private catchUp(): void {
    if (this.words.byteLength < this.words[PAGES] * PAGE_BYTES) this.grow(0);
  }

  private locked<Result>(work: () => Result): Result {
    while (Atomics.exchange(this.words, LOCK, 1) !== 0);
    try {
      this.catchUp();
      return work();
    } finally {
      Atomics.store(this.words, LOCK, 0);
    }
  }

  private grow(pages: number): void {
    this.memory.grow(pages);
    Atomics.add(this.words, PAGES, pages);
    this.words = new Uint32Array(this.memory.buffer);
  }

  /** Has the memory reach this word, if the engine lets it. */
  private reach(end: number): boolean {
    const missing = Math.ceil((4 * end + SLACK_BYTES) / PAGE_BYTES) - this.words[PAGES];
    try {
      if (missing > 0) this.grow(missing);
      return true;
    } catch (error) {
      // A stack that overflows here is no lack of memory, though V8 throws the same class for both.
      if (!(error instanceof RangeError) || error.message.includes('call stack')) throw error;
      return false;
    }
  }

  /** Cuts the first free block that is large enough. Gives 0 if there is none. */
  private cut(size: number): number {
    let [before, block] = [FREE_LIST, this.words[FREE_LIST + NEXT]];
    while (block && this.words[block + SIZE] < size) [before, block] = [block, this.words[block + NEXT]];
    if (!block || !this.reach(block + size)) return 0;
    const { words } = this;
    const [rest, left] = [block + size, words[block + SIZE] - size];
    words[before + NEXT] = left > 0 ? rest : words[block + NEXT];
    if (left > 0) {
      words[rest + SIZE] = left;
      words[rest + NEXT] = words[block + NEXT];
      words[rest + OWNER] = NOBODY;
    }
    words[block + SIZE] = size;
    if (words[UNTOUCHED] < rest + HEADER) words[UNTOUCHED] = rest + HEADER;
    return block;
  }

  private takeSmall(size: number): number {
    const bin = 32 - Math.clz32(size - 1);
    const block = this.words[BINS + bin];
    if (block) this.words[BINS + bin] = this.words[block + NEXT];
    return block || this.cut(1 << bin);
  }

  private take(bytes: number, owner: number): number {
    const size = HEADER + 4 * Math.ceil(bytes / 16);
    const block = bytes < 0 ? 0 : size <= LARGEST_SMALL ? this.takeSmall(size) : this.cut(size);
    if (!block) return 0;
    this.words[block + OWNER] = owner;
    this.words[block + SEAL] = block;
    return 4 * (block + HEADER);
  }

  private putBack(block: number): void {
    const { words } = this;
    const isSmall = words[block + SIZE] <= LARGEST_SMALL;
    // A bin is the `NEXT` of a block that is not there.
    let before = isSmall ? BINS + 31 - Math.clz32(words[block + SIZE]) - NEXT : FREE_LIST;
    while (!isSmall && words[before + NEXT] && words[before + NEXT] < block) before = words[before + NEXT];
    words[block + OWNER] = NOBODY;
    words[block + SEAL] = 0;
    words[block + NEXT] = words[before + NEXT];
    words[before + NEXT] = block;
    if (isSmall) return;
    this.mergeWithNext(block);
    this.mergeWithNext(before);
  }

  private mergeWithNext(block: number): void {
    const { words } = this;
    const next = words[block + NEXT];
    if (block + words[block + SIZE] !== next) return;
    words[block + SIZE] += words[next + SIZE];
    words[block + NEXT] = words[next + NEXT];
  }

  /** Gives an address that is a multiple of 16, or 0 if there is no room. A failure of the call frees what is tracked. */
  allocate(bytes: number, isTracked = false): number {
    return this.locked(() => this.take(bytes, isTracked ? this.words[CALL] : NOBODY));
  }

  /** Memory that was never in use is zero already, and writing to it would have the system provide its pages. */
  allocateZeroed(bytes: number): number {
    const [untouched, address] = this.locked(() => [4 * this.words[UNTOUCHED], this.take(bytes, NOBODY)]);
    if (address) new Uint8Array(this.buffer).fill(0, address, Math.min(address + bytes, untouched));
    return address;
  }

  /** `alignment` is a power of two. A block is cut into two large ones, and the first is freed. */
  allocateAligned(bytes: number, alignment: number): number {
    const margin = 8 * LARGEST_SMALL;
    const start = this.allocate(bytes + alignment + 2 * margin);
    if (!start) return 0;
    const aligned = alignUp(start + margin, alignment);
    const [first, second] = [blockAt(start), blockAt(aligned)];
    this.locked(() => {
      this.words[second + SIZE] = this.words[first + SIZE] - (second - first);
      this.words[second + OWNER] = NOBODY;
      this.words[second + SEAL] = second;
      this.words[first + SIZE] = second - first;
      this.putBack(first);
    });
    return aligned;
  }

  sizeAt(address: number): number {
    return this.locked(() => 4 * (this.words[blockAt(address) + SIZE] - HEADER));
  }

  /** Gives false, and changes nothing, if no block is in use there. All programs would suffer from a broken list. */
  free(address: number): boolean {
    if (address === 0) return true;
    const block = blockAt(address);
    return this.locked(() => {
      const isInUse = block >= this.words[FIRST_BLOCK] && this.words[block + SEAL] === block;
      if (isInUse) this.putBack(block);
      return isInUse;
    });
  }

  /** What is tracked from now on belongs to a new call. Gives the call before it. */
  beginCall(): number {
    const outer = this.words[CALL];
    this.words[CALL] = Atomics.add(this.words, LAST_CALL, 1) + 1;
    return outer;
  }

  endCall(outer: number, hasFailed: boolean): void {
    if (hasFailed) this.locked(() => this.freeTracked());
    this.words[CALL] = outer;
  }

  private freeTracked(): void {
    const { words } = this;
    const tracked: number[] = [];
    for (let block = words[FIRST_BLOCK]; words[block + SIZE] > 0; block += words[block + SIZE])
      if (words[block + OWNER] === words[CALL]) tracked.push(block);
    for (const block of tracked) this.putBack(block);
  }
}
