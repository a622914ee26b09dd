import { MersenneTwister } from '../mersenne-twister.ts';

/** Seeded choices. */
export class Random {
  private readonly source: MersenneTwister;

  constructor(seed: number) {
    this.source = new MersenneTwister(BigInt(seed));
  }

  readonly below = (limit: number): number => this.source.next() % limit;

  readonly oneOf = <Item>(items: readonly Item[]): Item => items[this.below(items.length)];

  readonly shuffled = <Item>(items: readonly Item[]): Item[] =>
    items.reduce((done: Item[], item) => done.toSpliced(this.below(done.length + 1), 0, item), []);
}
