/**
 * A kernel is a structured op with the fill before it and the elementwise op after it, where those work on its output.
 * The three are tiled together, so that the output is touched while it is in cache, or in registers.
 */
import * as linalg from '../../dialects/linalg/index.ts';
import { type Builder, isEffectFree, type Mixed, type Operation, type Rewriter } from '../../ir/index.ts';
import { Callers } from '../analysis/memory/index.ts';
import type { Tile } from '../linalg/tiling/interface.ts';
import { tileStructured } from '../linalg/tiling/tile-structured.ts';
import { Nest } from './nest.ts';
import { pairsInDoubt } from './overlap.ts';
import { hasSchedule, scheduleOf } from './schedule/attribute.ts';

/** One op of a kernel. */
export class Stage {
  constructor(
    readonly nest: Nest,
    /** For each of its loops, the loop of the main op that it runs in step with. */
    readonly mainLoops: readonly number[],
  ) {}

  /** Picks, from something given for each loop of the main op, the items for this op's loops. */
  pick<Item>(items: readonly Item[]): Item[] {
    return this.mainLoops.map((loop) => items[loop]);
  }

  /** This op's number for a loop of the main op, or -1. */
  ownLoop(mainLoop: number): number {
    return this.mainLoops.indexOf(mainLoop);
  }

  tile(builder: Builder, { offsets, sizes }: Tile): linalg.StructuredOp {
    return tileStructured(builder, this.nest.view, {
      offsets: this.pick<Mixed>(offsets),
      sizes: this.pick<Mixed>(sizes),
    });
  }
}

export interface Kernel {
  readonly prologue: Stage | undefined;
  readonly main: Stage;
  readonly epilogue: Stage | undefined;
}

export function stagesOf({ prologue, main, epilogue }: Kernel): Stage[] {
  return [prologue, main, epilogue].filter((stage) => stage !== undefined);
}

function neighbour(op: Operation, direction: 'previous' | 'next'): Operation | undefined {
  let other = op[direction];
  while (other && isEffectFree(other)) other = other[direction];
  return other;
}

type NestTest = (nest: Nest) => boolean;

/** `op` as a stage, if it is elementwise and writes the main op's only output and nothing else, with no schedule of its own. */
function stageBeside(main: Nest, op: Operation | undefined, accepts: NestTest): Stage | undefined {
  const nest = Nest.of(op);
  if (typeof nest === 'string' || !nest.view.isAllParallel || nest.view.usesIndex) return undefined;
  if (hasSchedule(nest.view.op)) return undefined;
  if (nest.view.inits.length !== 1 || nest.view.inits[0] !== main.view.inits[0] || !accepts(nest)) return undefined;
  const [own, theirs] = [nest, main].map(({ view }) => view.initMaps[0].asDims() ?? []);
  return new Stage(
    nest,
    nest.loops.map((loop) => theirs[own.indexOf(loop)]),
  );
}

/** A fill, or any other op that gives start values, such as the broadcast of a bias. */
function overwrites(op: Operation | undefined): boolean {
  const view = linalg.Structured.of(op);
  return view?.op.uses.every((use) => use.value !== view.inits[0] || !view.reads(use)) ?? false;
}

/** A kernel of one op. */
export function alone(nest: Nest): Kernel {
  return { prologue: undefined, main: new Stage(nest, nest.loops), epilogue: undefined };
}

function kernelAround(nest: Nest, accepts: NestTest): Kernel {
  const { op, inits } = nest.view;
  if (inits.length !== 1 || nest.accumulated.length !== 1) return alone(nest);
  const { fuse = ['fill', 'epilogue'] } = scheduleOf(op);
  const [earlier, later] = [neighbour(op, 'previous'), neighbour(op, 'next')];
  return {
    ...alone(nest),
    prologue: fuse.includes('fill') && overwrites(earlier) ? stageBeside(nest, earlier, accepts) : undefined,
    epilogue: fuse.includes('epilogue') ? stageBeside(nest, later, accepts) : undefined,
  };
}

function overlapTestFor(root: Operation): NestTest {
  const callers = new Callers(root);
  return (nest) => pairsInDoubt(nest, callers).length === 0;
}

/**
 * The kernels within `root`, of the ops that `accepts` passes. Each op is in one. Reductions go first, so that they get
 * their neighbours. The caller may rewrite each kernel as it comes.
 */
export function* kernelsIn(root: Operation, accepts: NestTest = overlapTestFor(root)): Generator<Kernel> {
  const ops = root.findAll(linalg.Structured);
  const reduces = (op: Operation): boolean => !linalg.structured(op).isAllParallel;
  const waiting = new Set<Operation>([...ops.filter(reduces), ...ops]);
  for (const op of waiting) {
    const nest = Nest.of(op);
    if (typeof nest === 'string' || !accepts(nest)) continue;
    const kernel = kernelAround(nest, (other) => waiting.has(other.view.op) && accepts(other));
    for (const stage of stagesOf(kernel)) waiting.delete(stage.nest.view.op);
    yield kernel;
  }
}

/** Runs `build` with the rewriter before the kernel's last op, and erases the kernel's ops. */
export function replaceKernel(rw: Rewriter, kernel: Kernel, build: () => void): void {
  rw.focus((kernel.epilogue ?? kernel.main).nest.view.op).loc = kernel.main.nest.view.op.loc;
  build();
  for (const stage of stagesOf(kernel)) rw.erase(stage.nest.view.op);
}
