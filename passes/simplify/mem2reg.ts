/** Turns slots of stack memory into SSA values, across branches and through structured control flow. */
import * as affine from '../../dialects/affine/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as ub from '../../dialects/ub/index.ts';
import {
  anyOp,
  Block,
  definePass,
  endOf,
  eraseBlockArguments,
  incomingValues,
  Loop,
  memo,
  NONE,
  type Operation,
  option,
  QualifiesBody,
  RecursiveEffects,
  type Region,
  RegionFlow,
  Rewriter,
  similarOp,
  startOf,
  takeRegion,
  typesOf,
  type Value,
} from '../../ir/index.ts';
import { Frontiers } from './frontiers.ts';
import { passAlso } from './merge-blocks.ts';
import { MemorySlot, MemorySlotAccess, type SlotView } from './slots.ts';

/** The ops that can be given one more result, which each of their regions yields. */
const CarriesValues = anyOp(
  scf.For,
  scf.While,
  scf.If,
  scf.IndexSwitch,
  scf.ExecuteRegion,
  affine.For,
  affine.If,
  memref.AllocaScope,
);

/** Promotion changes no branch's targets, so all slots share these. */
type FrontiersCache = Map<Region, Frontiers>;

const frontiersOf = (region: Region, cache: FrontiersCache): Frontiers =>
  memo(cache, region, () => new Frontiers(region));

interface Plan {
  /** For each block, its accesses and the ops that hold accesses, in no order. */
  readonly stops: Map<Block, Set<Operation>>;
  /** The ops that hold a store. */
  readonly writers: Set<Operation>;
  /** The blocks that have stops, by region. */
  readonly blocks: Map<Region, Block[]>;
  readonly cache: FrontiersCache;
}

function planPromotion(allocation: Operation, { address, type }: SlotView, cache: FrontiersCache): Plan | string {
  const plan: Plan = { stops: new Map(), writers: new Set(), blocks: new Map(), cache };
  const addStop = (op: Operation): void => {
    if (op.block) memo(plan.stops, op.block, () => new Set<Operation>()).add(op);
  };
  addStop(allocation);
  for (const user of address.users) {
    const access = MemorySlotAccess.of(user);
    if (access?.address !== address || access.stored === address) return `'${user.name}' lets the address escape`;
    if ((access.stored ?? user.results[0]).type !== type) return `'${user.name}' sees the contents as another type`;
    addStop(user);
    for (let op = user.parentOp; op && op !== allocation.parentOp; op = op.parentOp) {
      const runsInPlace = (op.is(RegionFlow) || op.has(RecursiveEffects)) && !op.has(QualifiesBody);
      if (access.stored ? !op.is(CarriesValues) : !runsInPlace) return `a value cannot pass through '${op.name}'`;
      if (access.stored) plan.writers.add(op);
      addStop(op);
    }
  }
  for (const block of plan.stops.keys())
    if (block.region) memo(plan.blocks, block.region, (): Block[] => []).push(block);
  return [...plan.blocks.keys()].every((region) => frontiersOf(region, cache).passesValues)
    ? plan
    : 'the order of the accesses is not known';
}

class Promotion {
  /** The block arguments made for the slot where paths meet. */
  readonly merges: Value[] = [];

  constructor(
    private readonly rewriter: Rewriter,
    private readonly allocation: Operation,
    private readonly plan: Plan,
    private readonly unset: Value,
  ) {}

  /** Replaces the accesses in a region. With `yields`, each way out of it also passes on the contents. */
  promoteRegion(region: Region, initial: Value, yields: boolean): void {
    const frontiers = frontiersOf(region, this.plan.cache);
    const blocks = frontiers.inOrder(this.plan.blocks.get(region) ?? NONE);
    const meetingPoints = frontiers.meetingPointsOf(blocks);
    const [merged, atEnd] = [new Map<Block, Value>(), new Map<Block, Value>()];
    const mergeAt = (block: Block): Value =>
      memo(merged, block, () => block.addArgument(initial.type, this.allocation.loc));
    const contentsAtStart = (start: Block): Value => {
      for (let block: Block | undefined = start; block; block = frontiers.dominatorOf(block)) {
        const left = block === start ? undefined : atEnd.get(block);
        if (left) return left;
        if (meetingPoints.has(block)) return mergeAt(block);
      }
      return frontiers.isReachable(start) ? initial : this.unset;
    };
    const contentsAtEnd = (block: Block): Value => atEnd.get(block) ?? contentsAtStart(block);
    // A definition is visited before its uses, so what a store writes is never replaced afterwards.
    for (const block of blocks) {
      const contents = this.promoteBlock(block, () => contentsAtStart(block));
      atEnd.set(block, frontiers.isReachable(block) ? contents : this.unset);
    }
    for (const block of yields ? region.blocks : NONE) {
      const { terminator } = block;
      if (terminator.successors.length > 0 || terminator.def === ub.Unreachable) continue;
      this.rewriter.modify(terminator, () => terminator.setOperands([...terminator.operands, contentsAtEnd(block)]));
    }
    for (const [block, merge] of merged) {
      passAlso(this.rewriter, block, (branch) => [branch.block ? contentsAtEnd(branch.block) : this.unset]);
      this.merges.push(merge);
    }
  }

  /** Gives the contents at the end of the block. Those at its start are asked for only if they matter. */
  private promoteBlock(block: Block, initial: () => Value): Value {
    const stops = [...(this.plan.stops.get(block) ?? NONE)].sort((a, b) => (a.isBefore(b) ? -1 : 1));
    let contents: Value | undefined;
    for (const op of stops) {
      const access = MemorySlotAccess.of(op);
      if (op === this.allocation) contents = this.unset;
      else if (access?.stored) {
        contents = access.stored;
        this.rewriter.erase(op);
      } else {
        contents ??= initial();
        if (access) this.rewriter.replace(op, contents);
        else if (this.plan.writers.has(op)) contents = this.carryThrough(op, contents);
        else for (const region of op.regions) if (region.first) this.promoteRegion(region, contents, false);
      }
    }
    return contents ?? initial();
  }

  /** Replaces `op` with one that has the contents after it as a last result, and gives that. */
  private carryThrough(op: Operation, contents: Value): Value {
    const { rewriter } = this;
    const isLoop = op.is(Loop);
    for (const region of op.regions) {
      if (region.isEmpty) {
        const block = region.insert(new Block());
        rewriter.at(endOf(block), () => rewriter.create(op.is(affine.If) ? affine.Yield : scf.Yield, {}));
      }
      this.promoteRegion(region, isLoop ? region.entry.addArgument(contents.type, op.loc) : contents, true);
    }
    const results = [...typesOf(op.results), contents.type];
    const operands = isLoop ? [...op.operands, contents] : op.operands;
    const wider: Operation = op.is(affine.For)
      ? rewriter.focus(op).recreate(op, { inits: [...op.inits, contents], results })
      : rewriter.focus(op).insert(similarOp(op, operands, results, op.regions.map(takeRegion)));
    rewriter.replace(op, wider.results.slice(0, -1));
    return wider.results[results.length - 1];
  }
}

/** Erases the merges that only ever get one value, and if asked, those that are unused. */
function pruneMerges(rewriter: Rewriter, merges: readonly Value[], erasesUnused: boolean): void {
  const left = new Set(merges);
  for (let count = Infinity; left.size < count; ) {
    count = left.size;
    for (const merge of left) {
      const incoming = new Set(incomingValues(merge).filter((value) => value !== merge));
      if (incoming.size === 1) rewriter.replaceUses(merge, [...incoming][0]);
      else if (!(erasesUnused && merge.isUnused)) continue;
      if (merge.argumentOf) eraseBlockArguments(merge.argumentOf, (arg) => arg === merge, rewriter);
      left.delete(merge);
    }
  }
}

/** Replaces the loads of a slot by the values stored, and erases it. Says why, if it cannot. */
export function promoteSlot(
  rewriter: Rewriter,
  allocation: Operation,
  erasesUnusedMerges = true,
  cache: FrontiersCache = new Map(),
): string | undefined {
  const [slot, block, region] = [MemorySlot.of(allocation), allocation.block, allocation.parentRegion];
  if (!slot || !block || !region) return 'it does not allocate one value';
  const plan = planPromotion(allocation, slot, cache);
  if (typeof plan === 'string') return plan;
  const unset = rewriter.focus(allocation).at(startOf(block), () => rewriter.create(ub.Poison, { result: slot.type }));
  const promotion = new Promotion(rewriter, allocation, plan, unset.result);
  promotion.promoteRegion(region, unset.result, false);
  pruneMerges(rewriter, promotion.merges, erasesUnusedMerges);
  rewriter.erase(allocation);
  if (unset.isUnused) rewriter.erase(unset);
  return undefined;
}

export const mem2reg = definePass('mem2reg', {
  summary: 'Turns stack allocations of one value into SSA values.',
  options: { regionSimplify: option.boolean('Erase the new block arguments that end up unused', true) },
  run(root, { regionSimplify }) {
    const rewriter = new Rewriter();
    const cache: FrontiersCache = new Map();
    // A slot whose address was kept in another is free once that one is gone.
    for (let left = root.findAll(MemorySlot), count = Infinity; left.length < count; ) {
      count = left.length;
      left = left.filter((allocation) => promoteSlot(rewriter, allocation, regionSimplify, cache) !== undefined);
    }
  },
});
