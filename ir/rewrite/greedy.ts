import { IsolatedFromAbove } from '../define/traits.ts';
import { fail } from '../diagnostics.ts';
import type { Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { isDead } from '../interfaces/effects.ts';
import { caches } from '../support/caches.ts';
import type { Listener } from './builder.ts';
import { ConstantPool } from './constant-pool.ts';
import { eraseDeadValues, eraseUnreachableBlocks, unreachableBlocks } from './dead-code.ts';
import { foldOp } from './fold.ts';
import { fireRewrite, PatternSet, type Patterns } from './pattern.ts';
import { Rewriter } from './rewriter.ts';

export interface GreedyOptions {
  /** Starts from the first op, not the last. */
  readonly topDown?: boolean;
  /** These two are on by default. */
  readonly fold?: boolean;
  readonly poolConstants?: boolean;
  /** Runs after each round, and says whether it changed anything. By default it erases dead blocks and values. */
  readonly simplifyRegion?: ((region: Region, rewriter: Rewriter) => boolean) | false;
  /** Stops quietly after this many rounds over all ops (10 by default), or this many rewrites in one round. */
  readonly maxRounds?: number;
  readonly maxRewrites?: number;
  readonly listener?: Listener;
}

/** Patterns that undo each other are stopped after this many rewrites, and some more for each op of the input. */
const REWRITE_ALLOWANCE = 1_000_000;
const REWRITES_PER_OP = 1000;
/** The last so many rewrites before the cap are tallied, to name the culprits. */
const TALLIED_REWRITES = 1000;
/** Unreachable ops are looked for after this many changes, and one more for each op, so that it costs little. */
const LEAST_SWEEP_INTERVAL = 100;

/** Folds, rewrites and erases dead ops within `root` until nothing changes. Returns whether anything did. */
export function rewriteGreedily(root: Operation, patterns: Patterns, options: GreedyOptions = {}): boolean {
  const driver = new GreedyDriver(PatternSet.from(patterns), options);
  return root.regions.map((region) => driver.runOnRegion(region)).includes(true);
}

/** Like `rewriteGreedily`, on these ops and those that their rewrites create, leaving all others alone. */
export function rewriteOps(ops: readonly Operation[], patterns: Patterns, options: GreedyOptions = {}): boolean {
  return new GreedyDriver(PatternSet.from(patterns), options).runOnOps(ops);
}

const FOLD = { name: 'fold' };

class GreedyDriver implements Listener {
  private readonly rewriter: Rewriter = new Rewriter(undefined, undefined, this);
  /** A stack. An op knows its slot, so that it is queued once and can be taken out at no cost. */
  private worklist: (Operation | undefined)[] = [];
  private scope: Region | undefined = undefined;
  private allowed: Set<Operation> | undefined = undefined;
  private budget = REWRITE_ALLOWANCE;
  private readonly tally = new Map<string, number>();

  constructor(
    private readonly patterns: PatternSet,
    private readonly options: GreedyOptions,
  ) {}

  /** Isolated ops such as functions are finished one at a time, which keeps each in cache and spares it others' rounds. */
  runOnRegion(region: Region): boolean {
    const { maxRounds = 10, simplifyRegion = eraseDeadValues } = this.options;
    let hasChanged = false;
    for (let round = 0; round < maxRounds; round++) {
      const lostBlocks = simplifyRegion !== false && eraseUnreachableBlocks(region, this.rewriter);
      const ops = this.collect(region);
      for (let i = 0; i < ops.length; i++)
        if (ops[i].has(IsolatedFromAbove) && this.runWithin(ops[i])) hasChanged = true;
      this.scope = region;
      this.worklist = ops;
      for (let i = 0; i < ops.length; i++) ops[i].worklistSlot = i;
      if (round === 0) this.budget += REWRITES_PER_OP * ops.length;
      const rewrote = this.drain();
      const simplified = simplifyRegion !== false && simplifyRegion(region, this.rewriter);
      if (!lostBlocks && !rewrote && !simplified) break;
      hasChanged = true;
    }
    return hasChanged;
  }

  private runWithin(isolated: Operation): boolean {
    const { fold = true, poolConstants = true, simplifyRegion, maxRounds, maxRewrites } = this.options;
    const hasCandidate = (op: Operation): 'stop' | undefined =>
      this.patterns.candidatesFor(op.def).length > 0 ? 'stop' : undefined;
    if (isolated.isFolded && !simplifyRegion && isolated.walkTopDown(hasCandidate)) return false;
    const changed = isolated.regions.map((region) => this.runOnRegion(region)).includes(true);
    const isThorough =
      fold &&
      poolConstants &&
      simplifyRegion !== false &&
      (maxRounds ?? Infinity) >= 10 &&
      (maxRewrites ?? Infinity) === Infinity;
    if (isThorough) isolated.walk(markFolded);
    return changed;
  }

  runOnOps(ops: readonly Operation[]): boolean {
    this.allowed = new Set(ops);
    for (const op of ops) this.push(op);
    return this.drain();
  }

  /** The ops of a scope in the order of a worklist, with its constants pooled. */
  private collect(region: Region): Operation[] {
    const { topDown = false, poolConstants = true } = this.options;
    const pool = poolConstants ? new ConstantPool() : undefined;
    const ops: Operation[] = [];
    const visit = ({ first }: Region): void => {
      for (let block = first; block; block = block.next) {
        for (let op = block.first, next = op?.next; op; op = next, next = op?.next) {
          if (op.def.spec.constant && pool?.add(op, this.rewriter) === false) continue;
          if (topDown) ops.push(op);
          if (op.regions.length > 0 && !op.has(IsolatedFromAbove)) op.regions.forEach(visit);
          if (!topDown) ops.push(op);
        }
      }
    };
    visit(region);
    return topDown ? ops.reverse() : ops;
  }

  private drain(): boolean {
    const { fold = true, maxRewrites = Infinity } = this.options;
    let changes = 0;
    let rewrites = 0;
    const sweepInterval = this.worklist.length + LEAST_SWEEP_INTERVAL;
    while (this.worklist.length > 0 && rewrites < maxRewrites) {
      const op = this.worklist.pop();
      if (!op?.block || op.isErased) continue;
      op.worklistSlot = -1;
      if (isDead(op)) this.rewriter.erase(op);
      else if (!(fold && this.fold(op))) {
        const fired = this.patterns.apply(op, this.rewriter);
        if (!fired) continue;
        rewrites++;
        this.spend(fired.name, op);
      }
      if (++changes % sweepInterval === 0) this.dropUnreachable();
    }
    return changes > 0;
  }

  /** In code that a rewrite has cut off, a value can come to depend on itself, and patterns would go round for ever. */
  private dropUnreachable(): void {
    for (const block of this.scope ? unreachableBlocks(this.scope) : []) {
      block.walk((op) => {
        if (this.isQueued(op)) this.worklist[op.worklistSlot] = undefined;
      });
    }
  }

  private fold(op: Operation): boolean {
    const folded = foldOp(op);
    return folded !== undefined && this.takeFolded(op, folded);
  }

  private takeFolded(op: Operation, folded: NonNullable<ReturnType<typeof foldOp>>): boolean {
    const { rewriter } = this;
    if (folded === 'in place') this.modified(op);
    else {
      fireRewrite(FOLD, op, rewriter, () => {
        const values = rewriter.materializeResults(op, folded);
        if (values) rewriter.replace(op, values);
      });
    }
    if (folded !== 'in place' && !op.isErased) return false;
    this.spend(FOLD.name, op);
    return true;
  }

  private spend(name: string, op: Operation): void {
    if (--this.budget >= TALLIED_REWRITES) return;
    const label = `${name} (on '${op.name}')`;
    this.tally.set(label, (this.tally.get(label) ?? 0) + 1);
    if (this.budget > 0) return;
    const culprits = [...this.tally].sort(([, a], [, b]) => b - a).map(([culprit]) => culprit);
    fail(op, `rewriting does not come to an end; these keep firing: ${culprits.slice(0, 5).join(', ')}`);
  }

  private isQueued(op: Operation): boolean {
    const slot = op.worklistSlot;
    return slot >= 0 && slot < this.worklist.length && this.worklist[slot] === op;
  }

  private push(op: Operation): void {
    if (this.isQueued(op) || this.allowed?.has(op) === false) return;
    op.worklistSlot = this.worklist.push(op) - 1;
  }

  /** Queues an op and the ops around it, whose patterns may look inside them. */
  private revisit(op: Operation): void {
    if (!this.scope) this.push(op);
    else if (this.scope.contains(op.parentRegion)) {
      for (let next: Operation | undefined = op; next && next !== this.scope.op; next = next.parentOp) this.push(next);
    }
  }

  inserted(op: Operation): void {
    this.options.listener?.inserted?.(op);
    if (op.regions.length > 0) op.walk((nested) => this.admit(nested));
    else this.admit(op);
  }

  private admit(op: Operation): void {
    this.allowed?.add(op);
    this.revisit(op);
  }

  modified(op: Operation): void {
    this.options.listener?.modified?.(op);
    this.revisit(op);
  }

  replaced(op: Operation, replacements: readonly Value[]): void {
    this.options.listener?.replaced?.(op, replacements);
  }

  erased(op: Operation): void {
    this.options.listener?.erased?.(op);
    // A producer that is left with one user or none may now be dead, or match a pattern that needs a single use.
    for (let i = 0; i < op.operands.length; i++) {
      const operand = op.operands[i];
      if (operand.op && hasAtMostOneOtherUser(operand, op)) this.revisit(operand.op);
    }
  }
}

function markFolded(op: Operation): void {
  op.isFolded = caches.enabled;
}

function hasAtMostOneOtherUser(value: Value, leaving: Operation): boolean {
  let other: Operation | undefined;
  for (let use = value.firstUse; use; use = use.next) {
    if (use.op === leaving || use.op === other) continue;
    if (other) return false;
    other = use.op;
  }
  return true;
}
