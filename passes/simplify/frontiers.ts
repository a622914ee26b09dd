import { type Block, Branch, Dominance, isGraphRegion, memo, NONE, type Region } from '../../ir/index.ts';

/** What it takes to build SSA values in one region. It stays valid until blocks or successors change. */
export class Frontiers {
  /** Ops run in order, and every branch can be made to pass more values. */
  readonly passesValues: boolean;
  private readonly dominance = new Dominance();
  /** For each block, where its paths first meet paths that avoid it. */
  private readonly frontiers = new Map<Block, Set<Block>>();

  constructor(region: Region) {
    const { blocks } = region;
    this.passesValues =
      !isGraphRegion(region) && blocks.every(({ last }) => !last?.successors.length || last.is(Branch));
    for (const block of blocks.filter((candidate) => this.isReachable(candidate))) {
      const dominator = this.dominatorOf(block);
      for (const predecessor of block.predecessors.filter((candidate) => this.isReachable(candidate))) {
        for (let on: Block | undefined = predecessor; on && on !== dominator; on = this.dominatorOf(on))
          memo(this.frontiers, on, () => new Set<Block>()).add(block);
      }
    }
  }

  isReachable(block: Block): boolean {
    return block.isEntry || this.dominance.isReachable(block);
  }

  /** The nearest other block that every path to this one goes through. */
  dominatorOf(block: Block): Block | undefined {
    return block.isEntry ? undefined : this.dominance.nodeOf(block)?.parent?.block;
  }

  /** Each block after those that dominate it, and the unreachable ones last. */
  inOrder(blocks: readonly Block[]): Block[] {
    const rankOf = (block: Block): number => this.dominance.nodeOf(block)?.rank ?? Number.MAX_SAFE_INTEGER;
    return blocks.toSorted((a, b) => rankOf(a) - rankOf(b));
  }

  /** The blocks that more than one definition can reach, if a variable is defined in these. */
  meetingPointsOf(definitions: readonly Block[]): Set<Block> {
    const [sources, points] = [new Set(definitions), new Set<Block>()];
    for (const source of sources) {
      for (const point of this.frontiers.get(source) ?? NONE) {
        points.add(point);
        sources.add(point);
      }
    }
    return points;
  }
}
