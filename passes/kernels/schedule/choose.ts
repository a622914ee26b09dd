/** Puts a kernel's schedule together, one aspect after the other, around the fields that are given. */
import { fail } from '../../../ir/index.ts';
import type { Target } from '../../target/target.ts';
import type { Kernel } from '../kernel.ts';
import type { Nest } from '../nest.ts';
import { scheduleOf } from './attribute.ts';
import { checkFields, checkSchedule } from './check.ts';
import { asInterleaving, lanesToInterleave } from './interleaving.ts';
import {
  chooseTail,
  chooseVectorLoop,
  expectedLanes,
  hasScalableElements,
  lanesInRegister,
  readsWholeVectors,
  registersInVector,
} from './lanes.ts';
import { asOuterProduct, choosePacked, choosePackedBlocks, isWorthPrefetching, whyNotPack } from './packing.ts';
import { chooseRegisterTile, ONE_VECTOR, outerProductTile } from './register-tile.ts';
import { ASPECTS, type Aspect, type Choice, type Fields, type Schedule, type ScheduleOptions } from './schedule.ts';
import { chooseStreamingBlocks } from './streaming.ts';
import { chooseThreads, shareOf } from './threads.ts';

export interface Decision {
  readonly schedule: Schedule;
  /** Why the planners chose each aspect as they did, whether or not a given field then took its place. */
  readonly reasons: ReadonlyMap<Aspect, string>;
}

class Scheduler {
  readonly reasons = new Map<Aspect, string>();
  private readonly target: Target;
  private readonly outer: Fields<'fusion' | 'threads'>;
  /** One thread's share of the main op. */
  private readonly nest: Nest;

  constructor(
    private readonly kernel: Kernel,
    private readonly options: ScheduleOptions,
    private readonly given: Partial<Schedule>,
  ) {
    const { target, threads = 1 } = options;
    const { nest } = kernel.main;
    const { threadLoop } = this.decide('threads', chooseThreads(nest, threads));
    this.target = target;
    this.outer = { fuse: this.fusion(), threadLoop };
    this.nest = threadLoop === 'none' ? nest : shareOf(nest, threadLoop, threads);
  }

  private decide<Planned extends { readonly why: string }>(
    aspect: Aspect,
    { why, ...planned }: Planned,
  ): Omit<Planned, 'why'> & Partial<Schedule> {
    this.reasons.set(aspect, why);
    return { ...planned, ...this.given };
  }

  /** The kernel has been gathered already, with a given `fuse` in mind. */
  private fusion(): Schedule['fuse'] {
    const { prologue, epilogue } = this.kernel;
    const fuse = [...(prologue ? ['fill' as const] : []), ...(epilogue ? ['epilogue' as const] : [])];
    const why = fuse.length > 0 ? 'the output is then written once' : 'no neighbour works on the output of a reduction';
    this.reasons.set('fusion', why);
    return fuse;
  }

  /** Vectors that hold `registers` registers' worth, and the tail that they leave. */
  private vectorsAlong(
    vectorLoop: number,
    registers: number,
    packed: readonly number[],
    why: string,
  ): Fields<'lanes' | 'tail'> {
    const { kernel, target, given } = this;
    const isWhole = readsWholeVectors(kernel, vectorLoop, packed);
    const needsPieces = given.tail === 'pieces' || (given.transpose ?? 'none') !== 'none';
    const scalable = given.scalable ?? (target.scalable && isWhole && !needsPieces && hasScalableElements(kernel));
    const wanted = registers * lanesInRegister(this.nest, target);
    const lanes = scalable ? Math.ceil(wanted / target.expectedVscale) : Math.max(2, wanted);
    const fixed = isWhole
      ? 'its numbers or given fields need a fixed length'
      : 'a strided operand needs a fixed length';
    return {
      ...this.decide('lanes', {
        vectorLoop,
        lanes,
        scalable,
        why: scalable || !target.scalable ? why : `${why}; ${fixed}`,
      }),
      ...this.decide('tail', chooseTail(target, scalable, isWhole)),
    };
  }

  /** A schedule that packs, or why there is none that pays. */
  private packed(): Schedule | string {
    const { nest, target, given } = this;
    const product = given.pack?.length === 0 ? 'it is not wanted' : asOuterProduct(nest, given);
    if (typeof product === 'string') return product;
    const { columnLoop, rowLoop, panelsInput, rowsInput } = product;
    const vectors = this.vectorsAlong(
      columnLoop,
      1,
      [panelsInput],
      'the output and the panels are contiguous along it',
    );
    const lanes = expectedLanes(vectors, target);
    const tile = this.decide('tile', outerProductTile(nest, target, rowLoop, columnLoop, lanes));
    const waste = given.pack ? undefined : whyNotPack(nest, target, product, tile.rows);
    if (waste) return waste;
    const size = { rows: tile.rows, width: tile.vectors * lanes };
    const { pack } = this.decide('packing', choosePacked(nest, target, product, size));
    const blocks = this.decide('blocks', choosePackedBlocks(nest, target, product, size, pack.includes(rowsInput)));
    const prefetch = given.prefetch ?? isWorthPrefetching(nest, target, product, size, { ...blocks, pack });
    return { ...vectors, ...tile, ...blocks, pack, prefetch, ...this.outer };
  }

  private interleaved(): Fields<'lanes' | 'tile' | 'tail'> | undefined {
    const { nest, given } = this;
    const plan = asInterleaving(nest);
    const isFree = [...ASPECTS.lanes, ...ASPECTS.tile, ...ASPECTS.tail].every((field) => !(field in given));
    if (typeof plan === 'string' || !(isFree || given.transpose === 'interleave')) return undefined;
    const { vectorLoop, rowLoop, rows } = plan;
    const lanes = lanesToInterleave(nest.expected(vectorLoop), Math.max(2, lanesInRegister(nest, this.target)));
    return {
      ...this.decide('lanes', { vectorLoop, lanes, scalable: false, why: 'the inputs are contiguous along it' }),
      ...this.decide('tile', {
        ...ONE_VECTOR,
        rowLoop,
        rows,
        transpose: 'interleave' as const,
        why: "the output's rows are short",
      }),
      ...this.decide('tail', { tail: 'scalar' as const, why: 'the output is not contiguous along the lanes' }),
    };
  }

  private registers(): Fields<'lanes' | 'tile' | 'tail'> {
    const { nest, target, given } = this;
    const interleaved = this.interleaved();
    if (interleaved) return interleaved;
    const best = chooseVectorLoop(nest, target, this.options.fastMath);
    const { vectorLoop } = this.decide('lanes', best);
    if (vectorLoop === 'none') return { ...ONE_VECTOR, vectorLoop, lanes: 1, scalable: false, tail: 'scalar' };
    const registers = registersInVector(nest, vectorLoop, lanesInRegister(nest, target));
    const vectors = this.vectorsAlong(vectorLoop, registers, [], best.why);
    const tile = chooseRegisterTile(nest, target, vectorLoop, expectedLanes(vectors, target));
    return { ...vectors, ...this.decide('tile', this.withGivenRows(tile, vectorLoop)), ...given };
  }

  /** Rows that are given need a loop, and may be no squares. A row loop that is taken away takes its rows along. */
  private withGivenRows(tile: Choice<'tile'>, vectorLoop: number): Choice<'tile'> {
    const { rows = tile.rows, rowLoop = tile.rowLoop } = this.given;
    if (rows === tile.rows && rowLoop === tile.rowLoop) return tile;
    const other = rows > 1 ? this.nest.longestLoop((loop) => loop !== vectorLoop) : undefined;
    const ownRows = rowLoop === 'none' ? { rows: 1, rowLoop: other ?? rowLoop } : {};
    return { ...tile, transpose: 'none', ...ownRows };
  }

  private unpacked(why: string): Schedule {
    const { nest, target } = this;
    for (const aspect of ['tile', 'tail'] as const) this.reasons.delete(aspect);
    const registers = this.registers();
    const width = registers.vectors * expectedLanes(registers, target);
    return {
      ...registers,
      ...this.decide('blocks', chooseStreamingBlocks(nest, target, registers, width)),
      ...this.decide('packing', { pack: [], prefetch: false, why }),
      ...this.outer,
    };
  }

  /** Packing gives way to the other fields that are given, unless it is given itself. */
  choose(): Schedule | string {
    const checked = (schedule: Schedule): Schedule | string =>
      checkSchedule(this.kernel, this.nest, schedule, this.options) ?? schedule;
    const packed = this.packed();
    if (typeof packed === 'string') return checked(this.unpacked(packed));
    const outcome = checked(packed);
    return typeof outcome === 'string' && !this.given.pack ? checked(this.unpacked(outcome)) : outcome;
  }
}

/** The fields that the kernel's main op states, which must make sense for it. */
export function givenSchedule({ main: { nest } }: Kernel): Partial<Schedule> {
  const given = scheduleOf(nest.view.op);
  const problem = checkFields(nest, given);
  return problem ? refuse(nest, problem) : given;
}

function refuse({ view }: Nest, problem: string): never {
  return fail(view.op, `the schedule cannot be followed: ${problem}`);
}

/** Completes what the kernel's main op states. `settled` has the fields that an emitter has no say in. */
export function chooseSchedule(kernel: Kernel, options: ScheduleOptions, settled: Partial<Schedule> = {}): Decision {
  const scheduler = new Scheduler(kernel, options, { ...givenSchedule(kernel), ...settled });
  const schedule = scheduler.choose();
  return typeof schedule === 'string' ? refuse(kernel.main.nest, schedule) : { schedule, reasons: scheduler.reasons };
}
