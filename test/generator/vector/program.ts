/**
 * A program under construction. It is built from the uses backwards: `value(type)` picks any op that can give that type,
 * which asks for its operands in the same way. So every op meets every other, at every type.
 */

import { range } from '../../../ir/index.ts';
import { Random } from '../../../runtime/checking/random.ts';
import { Choices } from '../choices.ts';
import { dense } from '../text.ts';
import { INPUT_BITS, isScalable, mostOf, Type, widthOf } from './types.ts';

const ELEMENTS = 'i32 i32 i32 i32 f32 f32 f32 f16 f64 i8 i8 i16 i64 index i1 i1 i2 i3 i4 i4'.split(' ');
const SMALL = [1 - 2 ** INPUT_BITS, 2 ** INPUT_BITS];
const MOST_LANES = 48;
/** Beyond this many ops, every value is an input. */
const MOST_OPS = 60;

export class Program extends Choices {
  globals = [];
  /** What `@main` does around its call of `@kernel`. Inputs are made there, so that nothing in the kernel folds. */
  beforeCall = [];
  afterCall = [];
  parameters = [];
  prologue = [];
  lines = [];
  epilogue = [];
  /** What is in scope and may be used again. */
  pools = { values: [], views: [], places: [], counters: [] };
  /** The tensors and buffers that the whole kernel can reach, and the memory behind its parameters. */
  arrays = [];
  memories = [];
  depth = 0;
  /** By depth, the makers that are tried before all others. */
  chain = [];
  private names = 0;
  private readonly numbers = new Map();

  /** `makers` has, by name, a function that emits an op of a type, or gives undefined if it cannot. */
  constructor(
    seed,
    public makers,
    public interrupt,
  ) {
    super(seed);
    // Contents are drawn apart from the shape of the program, so that values built alike still differ.
    this.data = new Random(seed);
    // Each program leans on a few ops and types, which makes long chains of related ones likely.
    this.favourites = this.shuffled(Object.keys(makers)).slice(0, 6);
    this.elements = range(2).map(() => this.oneOf(ELEMENTS));
    this.sizes = this.oneOf([
      [1, 2, 3, 4],
      [1, 1, 2, 4],
      [1, 2, 2, 4, 8],
      [2, 3, 4, 5],
    ]);
    this.mayScale = this.oneIn(3);
    this.takesBuffers = this.oneIn(2);
  }

  fresh(prefix = '%v') {
    return `${prefix}${this.names++}`;
  }

  op(text, lines = this.lines) {
    const name = this.fresh();
    lines.push(`${name} = ${text}`);
    return name;
  }

  results(count, text) {
    const name = this.fresh();
    this.lines.push(`${name}:${count} = ${text}`);
    return range(count).map((i) => `${name}#${i}`);
  }

  show(value, type, lines = this.lines) {
    lines.push(`vector.print ${value} : ${type}`);
  }

  /** Fills a region whose first line was just emitted, and closes it. */
  region(fill) {
    const outer = this.pools;
    this.pools = Object.fromEntries(Object.entries(outer).map(([name, pool]) => [name, [...pool]]));
    fill();
    this.pools = outer;
    this.lines.push('}');
  }

  dim() {
    return this.mayScale && this.oneIn(4)
      ? `[${this.oneOf([1, 1, 2, 4])}]`
      : this.oneOf(this.oneIn(8) ? [1, 3, 4, 8] : this.sizes);
  }

  dims(rank) {
    const dims = range(rank).map(() => this.dim());
    return new Type(dims).count <= MOST_LANES ? dims : this.dims(rank);
  }

  element() {
    return this.oneIn(4) ? this.oneOf(ELEMENTS) : this.oneOf(this.elements);
  }

  /** A type whose text matches `wanted`. */
  type(wanted = /./) {
    for (;;) {
      const rank = this.oneOf([undefined, undefined, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4]);
      const type = new Type(rank === undefined ? undefined : this.dims(rank), this.element());
      if (wanted.test(`${type}`)) return type;
    }
  }

  /** A value that the kernel cannot see through. */
  parameter(text, type) {
    const name = this.op(text, this.beforeCall);
    this.parameters.push({ name, type });
    return name;
  }

  /** The constant, or the parameter that hides it. */
  number(value, isHidden = false) {
    const [key, text] = [`${value} ${isHidden}`, `arith.constant ${value} : index`];
    if (!this.numbers.has(key))
      this.numbers.set(key, isHidden ? this.parameter(text, 'index') : this.op(text, this.prologue));
    return this.numbers.get(key);
  }

  /** An index with the `least` and the `most` that it can be. It is `wanted`, or moves with a loop and stays below `limit`. */
  index(wanted, limit = 0) {
    const counter = this.oneOf([...this.pools.counters, undefined]);
    if (!counter || counter.most + wanted >= limit)
      return { name: this.number(wanted, this.oneIn(3)), least: wanted, most: wanted };
    const sum = this.oneIn(2)
      ? `arith.addi ${counter.name}, ${this.number(wanted)} : index`
      : `affine.apply affine_map<(d0) -> (d0 + ${wanted})>(${counter.name})`;
    return { name: wanted === 0 ? counter.name : this.op(sum), least: wanted, most: wanted + counter.most };
  }

  /** The text of a random element. With `between`, it lies in that range, without its end. */
  private literal({ element, isFloat }, between) {
    if (isFloat) return `${SMALL[0] + this.data.below(SMALL[1] - SMALL[0])}.0`;
    if (element === 'i1') return `${this.data.below(3) > 0}`;
    const half = 2 ** (Math.min(widthOf(element), 9) - 1);
    const [low, high] = between ?? [-half, half];
    return `${low + this.data.below(high - low)}`;
  }

  /** Random contents for the type at the largest vscale. */
  contents(type, between) {
    const elements = range(type.count).map(() => this.literal(type, between));
    return type.isVector ? dense(elements, type.dims.map(mostOf)) : elements[0];
  }

  constant(type, contents = this.contents(type)) {
    return `arith.constant ${contents}${`${type}` === 'i1' ? '' : ` : ${type}`}`;
  }

  /** Every lane has the whole number, or a random one. */
  splat(type, number) {
    const spelled = type.isFloat ? `${number}.0` : type.element === 'i1' ? `${number !== 0}` : number;
    const element = number === undefined ? this.literal(type) : spelled;
    return this.op(this.constant(type, type.isVector ? `dense<${element}>` : element));
  }

  /** Gives the op that fetches a new global. */
  global(type, contents) {
    const name = this.fresh('@g');
    this.globals.push(`memref.global "private" ${name} : ${type} = ${contents}`);
    return `memref.get_global ${name} : ${type}`;
  }

  input(type, between) {
    if (!type.dims?.some(isScalable)) return this.parameter(this.constant(type, this.contents(type, between)), type);
    // A scalable constant can only be a splat, and narrow scalable vectors cannot be packed in memory.
    const wide = new Type(type.dims, 'i64');
    const buffer = `memref<${[...type.dims.map(mostOf), 'i64'].join('x')}>`;
    const source = this.op(this.global(buffer, this.contents(wide, type.isFloat ? SMALL : between)), this.beforeCall);
    const load = `vector.load ${source}[${type.dims.map(() => '%zero')}] : ${buffer}, ${wide}`;
    const cast = type.isFloat ? 'sitofp' : type.element === 'index' ? 'index_cast' : 'trunci';
    return this.parameter(
      type.element === 'i64' ? load : `arith.${cast} ${this.op(load, this.beforeCall)} : ${wide} to ${type}`,
      type,
    );
  }

  /** Has one of the makers give a value, which later ops may use again. */
  make(maker, type) {
    this.depth++;
    const name = this.makers[maker](this, type);
    this.depth--;
    if (!name) return undefined;
    this.pools.values.push({ name, type });
    // Memory may change between a value and its use.
    if (this.oneIn(12)) this.interrupt(this);
    return name;
  }

  /** `likely` names the makers that some rewrite of the user looks for. Any other may be taken too. */
  value(type, ...likely) {
    const isLeaf =
      this.lines.length > MOST_OPS ||
      type.count > 4 * MOST_LANES ||
      this.below(6) < this.depth - Math.max(this.chain.length - 1, 1);
    const wanted = likely.length > 0 && !this.oneIn(3) ? likely : this.oneIn(2) ? this.favourites : [];
    const first = this.chain.slice(this.depth, this.depth + 1);
    for (const maker of isLeaf ? [] : [...first, ...this.shuffled(wanted)]) {
      const made = this.make(maker, type);
      if (made) return made;
    }
    const known = this.pools.values.filter((other) => `${other.type}` === `${type}` && other.type.room <= type.room);
    const [reuses, pick] = [this.oneIn(3), this.oneOf(known)];
    return reuses && pick ? pick.name : this.input(type);
  }

  mask(dims) {
    return this.value(new Type(dims, 'i1'), 'createMask', 'createMask', 'constantMask', 'constant');
  }

  /** Emits the op, which now and then stands in a `vector.mask`. */
  maybeMasked(text, dims, type) {
    if (dims.length === 0 || !this.oneIn(3)) return this.op(text);
    return this.op(`vector.mask ${this.mask(dims)} { ${text} } : ${new Type(dims, 'i1')} -> ${type}`);
  }

  text() {
    const { parameters } = this;
    return [
      ...this.globals,
      `func.func @kernel(${parameters.map(({ name, type }) => `${name}: ${type}`).join(', ')}) {`,
      ...this.prologue,
      ...this.lines,
      ...this.epilogue,
      'return\n}\nfunc.func @main() {\n%zero = arith.constant 0 : index',
      ...this.beforeCall,
      `call @kernel(${parameters.map(({ name }) => name)}) : (${parameters.map(({ type }) => type)}) -> ()`,
      ...this.afterCall,
      'return\n}',
    ].join('\n');
  }
}
