/** All that is decided about a kernel before any of its code is built, as plain data. */

import type { Target } from '../../target/target.ts';

/** A loop of the kernel's main op, by number. */
export type LoopChoice = number | 'none';

/** How a kernel is shared among threads, cut into blocks and computed in registers. docs/kernels.md has examples. */
export interface Schedule {
  /** The neighbours that are computed with the main op: the fill before it, and the elementwise op after it. */
  readonly fuse: readonly ('fill' | 'epilogue')[];
  /** The parallel loop of which each thread takes a share. The fields below describe one share. */
  readonly threadLoop: LoopChoice;
  /** The order of the loops over blocks, and of those around a register tile, outermost first. */
  readonly order: readonly number[];
  /** For each loop, the iterations in a block; 0 for all of them. */
  readonly blocks: readonly number[];
  /** The inputs of which each block is first copied, in the order in which the register tile reads it. */
  readonly pack: readonly number[];
  /** While it works on one row of register tiles, a packed kernel fetches what the next row will need. */
  readonly prefetch: boolean;
  /** The loop whose iterations are the lanes of a vector. With none, the kernel is left to the loop vectorizer. */
  readonly vectorLoop: LoopChoice;
  /** The lanes of one vector; times vscale if `scalable`. */
  readonly lanes: number;
  readonly scalable: boolean;
  /** A register tile is `vectors` vectors side by side, for each of `rows` iterations of `rowLoop`. */
  readonly vectors: number;
  readonly rowLoop: LoopChoice;
  readonly rows: number;
  /** The rows of a tile lie as far apart as they can, so that each goes on in memory where the last tile's stopped. */
  readonly spreadRows: boolean;
  /**
   * An input that is contiguous along the rows is read in squares: by 128-bit segments, or by whole cache lines. Or the
   * output is contiguous along them, and they are interleaved as they are stored.
   */
  readonly transpose: 'none' | 'segments' | 'lines' | 'interleave';
  /** The iterations that fill no vector run under a mask; under a mask but stored in pieces; or one at a time. */
  readonly tail: 'masked' | 'pieces' | 'scalar';
}

/** What a schedule is chosen for. */
export interface ScheduleOptions {
  readonly target: Target;
  /** 1 by default. */
  readonly threads?: number;
  /** Lets sums and products of floats be taken in another order. */
  readonly fastMath: boolean;
}

/** The fields that are decided together, for one reason. */
export const ASPECTS = {
  fusion: ['fuse'],
  threads: ['threadLoop'],
  blocks: ['order', 'blocks'],
  packing: ['pack', 'prefetch'],
  lanes: ['vectorLoop', 'lanes', 'scalable'],
  tile: ['vectors', 'rowLoop', 'rows', 'spreadRows', 'transpose'],
  tail: ['tail'],
} as const satisfies Record<string, readonly (keyof Schedule)[]>;

export type Aspect = keyof typeof ASPECTS;
export type Fields<Which extends Aspect> = Pick<Schedule, (typeof ASPECTS)[Which][number]>;

/** What a planner would do, and why. */
export type Choice<Which extends Aspect> = Fields<Which> & { readonly why: string };

/** What is left of a schedule for the ops of a block, once the blocks have been cut and packed. */
export function withinBlock(loops: number): Fields<'threads' | 'packing'> & Pick<Schedule, 'blocks'> {
  return { threadLoop: 'none', blocks: new Array<number>(loops).fill(0), pack: [], prefetch: false };
}
