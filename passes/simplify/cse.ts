import {
  type Block,
  Dominance,
  type DominatorNode,
  definePass,
  effectsOf,
  IsolatedFromAbove,
  isDead,
  isEffectFree,
  type Listener,
  type Operation,
  QualifiesBody,
  type Region,
  Rewriter,
  Terminator,
} from '../../ir/index.ts';
import { areEquivalent, hashOf } from './equivalence.ts';

function eliminate(root: Operation, listener?: Listener): Eliminator {
  const eliminator = new Eliminator(new Rewriter(undefined, undefined, listener));
  for (const region of root.regions) eliminator.visitRegion(region, new KnownOps());
  eliminator.finish();
  return eliminator;
}

/** Replaces each op within `root` by an equivalent one that dominates it, and erases dead ops. Returns whether it did. */
export function eliminateCommonSubexpressions(root: Operation, listener?: Listener): boolean {
  return eliminate(root, listener).doomed.length > 0;
}

export const cse = definePass('cse', {
  summary: 'Computes equal values once.',
  run(op, _, context) {
    const { doomed, replacedCount } = eliminate(op);
    context.count("num-cse'd", replacedCount);
    context.count("num-dce'd", doomed.length - replacedCount);
  },
});

interface Known {
  readonly op: Operation;
  readonly hash: number;
  /** The op before it with this hash. */
  readonly hidden: Known | undefined;
}

/** The ops that dominate the current one, by hash. Leaving a scope forgets those added within it. */
class KnownOps {
  private readonly latest = new Map<number, Known | undefined>();
  private readonly added: Known[] = [];

  get mark(): number {
    return this.added.length;
  }

  forgetSince(mark: number): void {
    for (let i = this.added.length - 1; i >= mark; i--) this.latest.set(this.added[i].hash, this.added[i].hidden);
    this.added.length = mark;
  }

  twinOf(op: Operation, hash: number): Operation | undefined {
    let known = this.latest.get(hash);
    while (known && !areEquivalent(known.op, op)) known = known.hidden;
    return known?.op;
  }

  add(op: Operation, hash: number): void {
    const known = { op, hash, hidden: this.latest.get(hash) };
    this.latest.set(hash, known);
    this.added.push(known);
  }
}

/** The most that the op may do to memory. Freeing counts as writing. */
function accessOf(op: Operation): 'none' | 'read' | 'allocate' | 'write' {
  if (isEffectFree(op)) return 'none';
  const effects = effectsOf(op);
  if (!effects || effects.some(({ kind }) => kind === 'write' || kind === 'free')) return 'write';
  return effects.every(({ kind }) => kind === 'read') ? 'read' : 'allocate';
}

const hasSeveralBlocks = (region: Region): boolean => region.first !== region.last;

class Eliminator {
  private readonly dominance = new Dominance();
  readonly doomed: Operation[] = [];
  replacedCount = 0;

  constructor(private readonly rewriter: Rewriter) {}

  finish(): void {
    for (const op of this.doomed) if (!op.isErased) this.rewriter.erase(op);
  }

  visitRegion(region: Region, known: KnownOps): void {
    const start = known.mark;
    if (region.hasOneBlock) this.visitBlock(region.entry, known);
    const root = region.first === region.last ? undefined : this.dominance.nodeOf(region.entry);
    const pending: [node: DominatorNode, mark: number][] = root ? [[root, start]] : [];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [{ block, children }, mark] = next;
      known.forgetSince(mark);
      this.visitBlock(block, known);
      for (const child of children) pending.push([child, known.mark]);
    }
    known.forgetSince(start);
  }

  private visitBlock(block: Block, known: KnownOps): void {
    /** Reads since the last op of this block that may have written. */
    let freshReads: Set<Operation> | undefined;
    for (let op = block.first; op; op = op.next) {
      if (op.regions.length > 0) this.visitRegionsOf(op, known);
      if (op.has(Terminator)) continue;
      if (isDead(op)) {
        this.doomed.push(op);
        continue;
      }
      const access = accessOf(op);
      if (access === 'write') freshReads = undefined;
      if (access === 'write' || access === 'allocate' || op.regions.some(hasSeveralBlocks)) continue;
      const hash = hashOf(op);
      const twin = known.twinOf(op, hash);
      if (twin && (access === 'none' || freshReads?.has(twin))) this.replace(op, twin);
      else {
        known.add(op, hash);
        if (access === 'read') freshReads = (freshReads ?? new Set<Operation>()).add(op);
      }
    }
  }

  private visitRegionsOf(op: Operation, known: KnownOps): void {
    const isApart = op.has(IsolatedFromAbove) || op.has(QualifiesBody) || !op.def.isRegistered;
    const inner = isApart ? new KnownOps() : known;
    for (const region of op.regions) this.visitRegion(region, inner);
  }

  private replace(op: Operation, twin: Operation): void {
    this.rewriter.listener?.replaced?.(op, twin.results);
    for (const result of op.results) this.rewriter.replaceUses(result, twin.results[result.index]);
    this.replacedCount++;
    this.doomed.push(op);
  }
}
