import { Random } from '../../runtime/checking/random.ts';

/** Seeded choices that can be made twice over. */
export class Choices {
  private readonly random;
  private readonly tape = [];
  private position = 0;

  constructor(seed) {
    this.random = new Random(seed);
  }

  below = (limit) => {
    this.tape[this.position] ??= this.random.below(2 ** 30);
    return this.tape[this.position++] % limit;
  };

  oneIn = (odds) => this.below(odds) === 0;

  oneOf = (items) => items[this.below(items.length)];

  shuffled = (items) => items.reduce((done, item) => done.toSpliced(this.below(done.length + 1), 0, item), []);

  /** Builds two things from the same choices, but now and then for one. Many rewrites ask that two operands be alike. */
  alike(build) {
    const [start, changed] = [this.position, this.oneIn(3) ? this.below(12) : undefined];
    const from = this.position;
    const first = build(0);
    this.position = from;
    if (changed !== undefined) this.tape[from + changed] = this.tape[start] >> 8;
    return [first, build(1)];
  }
}
