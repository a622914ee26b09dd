import { fitsInt64 } from '../numbers/integers.ts';
import { memoized } from '../support/caches.ts';
import { range } from '../support/permutations.ts';
import { type AffineExpr, constantExpr, dimExpr, type Replacements, symbolExpr } from './expr.ts';
import { printInputs } from './print.ts';

const maps = new Map<string, AffineMap>();

const identities = memoized((numDims: number): AffineMap => AffineMap.projection(numDims, range(numDims)));

function isZero(expr: AffineExpr): boolean {
  return expr.kind === 'constant' && expr.value === 0n;
}

/** Renumbers `count` inputs without the dropped ones, which become zero. Gives the number that remain too. */
function renumber(count: number, dropped: Iterable<number>, make: typeof dimExpr): [AffineExpr[], number] {
  const droppedSet = new Set(dropped);
  let kept = 0;
  const replacements = range(count).map((position) => (droppedSet.has(position) ? constantExpr(0) : make(kept++)));
  return [replacements, kept];
}

/** A list of expressions over numbered dimensions and symbols. Maps are interned: compare them with `===`. */
export class AffineMap {
  private text: string | undefined = undefined;

  private constructor(
    readonly numDims: number,
    readonly numSymbols: number,
    readonly results: readonly AffineExpr[],
  ) {}

  static get(numDims: number, numSymbols: number, results: readonly AffineExpr[]): AffineMap {
    let key = `${numDims} ${numSymbols}`;
    for (const result of results) key += ` ${result.id}`;
    let map = maps.get(key);
    if (!map) {
      map = new AffineMap(numDims, numSymbols, results.slice());
      maps.set(key, map);
    }
    return map;
  }

  /** The map with just enough dimensions and symbols for `results`. */
  static infer(results: readonly AffineExpr[]): AffineMap {
    let [numDims, numSymbols] = [0, 0];
    for (const result of results) {
      result.walk(({ kind, position }) => {
        if (kind === 'dim') numDims = Math.max(numDims, position + 1);
        if (kind === 'symbol') numSymbols = Math.max(numSymbols, position + 1);
      });
    }
    return AffineMap.get(numDims, numSymbols, results);
  }

  /** Selects dimensions: `projection(3, [2, 0])` is `(d0, d1, d2) -> (d2, d0)`. */
  static projection(numDims: number, dims: readonly number[]): AffineMap {
    return AffineMap.get(numDims, 0, dims.map(dimExpr));
  }

  static identity(numDims: number): AffineMap {
    return identities(numDims);
  }

  /** The identity on the last `numResults` dimensions. */
  static minorIdentity(numDims: number, numResults: number): AffineMap {
    if (numDims === numResults) return identities(numDims);
    return AffineMap.projection(numDims, range(numDims - numResults, numDims));
  }

  /** Result `i` is dimension `permutation[i]`. */
  static permutation(permutation: readonly number[]): AffineMap {
    return AffineMap.projection(permutation.length, permutation);
  }

  /** `() -> (values...)` */
  static constant(...values: (number | bigint)[]): AffineMap {
    return AffineMap.get(0, 0, values.map(constantExpr));
  }

  /** The results of all maps in order. They share their dimensions, and each keeps symbols of its own. */
  static concat(parts: readonly AffineMap[]): AffineMap {
    const results: AffineExpr[] = [];
    let [numDims, numSymbols] = [0, 0];
    for (const part of parts) {
      results.push(...part.shiftSymbols(numSymbols).results);
      numDims = Math.max(numDims, part.numDims);
      numSymbols += part.numSymbols;
    }
    return AffineMap.get(numDims, numSymbols, results);
  }

  get numResults(): number {
    return this.results.length;
  }

  get numInputs(): number {
    return this.numDims + this.numSymbols;
  }

  /** Whether the results are the dimensions in order. Unused symbols are allowed. */
  isIdentity(): boolean {
    return this.numDims === this.numResults && this.results.every((result, i) => result.asDim() === i);
  }

  /** Whether the results are the last dimensions in order. */
  isMinorIdentity(): boolean {
    return this.numSymbols === 0 && this.isMinorIdentityWithBroadcasts() && !this.results.some(isZero);
  }

  /** Whether this is a minor identity in which some results may be zero instead. */
  isMinorIdentityWithBroadcasts(): boolean {
    const first = this.numDims - this.numResults;
    return first >= 0 && this.results.every((result, i) => isZero(result) || result.asDim() === first + i);
  }

  /** The positions of the results that are the constant zero. */
  broadcastResults(): number[] {
    return range(this.numResults).filter((i) => isZero(this.results[i]));
  }

  /**
   * Where each result must move for the map to become a minor identity with broadcasts, if that is
   * possible: `(d0, d1, d2) -> (d2, 0, d1)` gives `[2, 0, 1]`.
   */
  permutationToMinorIdentity(): number[] | undefined {
    const first = this.numDims - this.numResults;
    if (!this.results.every((result) => isZero(result) || (result.kind === 'dim' && result.position >= first))) {
      return undefined;
    }
    const targets = this.results.map((result) => (isZero(result) ? undefined : result.position - first));
    const free = range(this.numResults).filter((target) => !targets.includes(target));
    if (free.length !== this.broadcastResults().length) return undefined;
    let used = 0;
    return targets.map((target) => target ?? free[used++]);
  }

  isPermutation(): boolean {
    return this.numDims === this.numResults && this.isProjectedPermutation();
  }

  /** Whether the results are distinct dimensions (or zeros, if allowed), and no more than the dimensions. */
  isProjectedPermutation(allowZeros = false): boolean {
    if (this.numSymbols > 0 || this.numResults > this.numDims) return false;
    for (let i = 0; i < this.results.length; i++) {
      const result = this.results[i];
      if (result.kind === 'dim' ? this.results.indexOf(result) < i : !(allowZeros && isZero(result))) return false;
    }
    return true;
  }

  isConstant(): boolean {
    return this.results.every((result) => result.kind === 'constant');
  }

  /** The value of the only result, if it is a constant. */
  asSingleConstant(): number | undefined {
    return this.numResults === 1 ? this.results[0].asConstant() : undefined;
  }

  /** The position of each result, if all are bare dimensions. */
  asDims(): number[] | undefined {
    return this.results.every(({ kind }) => kind === 'dim') ? this.results.map(({ position }) => position) : undefined;
  }

  /** The position of the first result that is the bare dimension `dim`. */
  resultOfDim(dim: number): number | undefined {
    const position = this.results.indexOf(dimExpr(dim));
    return position < 0 ? undefined : position;
  }

  usesDim(position: number): boolean {
    return this.results.some((result) => result.usesDim(position));
  }

  usesSymbol(position: number): boolean {
    return this.results.some((result) => result.usesSymbol(position));
  }

  unusedDims(): number[] {
    return range(this.numDims).filter((position) => !this.usesDim(position));
  }

  unusedSymbols(): number[] {
    return range(this.numSymbols).filter((position) => !this.usesSymbol(position));
  }

  /** Recovers each dimension from the first result that is that bare dimension; undefined if one has none. */
  inversePermutation(): AffineMap | undefined {
    const inverse = this.inverseWithBroadcasts();
    return inverse.results.some(isZero) ? undefined : inverse;
  }

  /** As `inversePermutation`, with zero for missing dimensions: `(d0, d1) -> (d1)` gives `(d0) -> (0, d0)`. */
  inverseWithBroadcasts(): AffineMap {
    const sources = range(this.numDims).map((dim) => this.resultOfDim(dim));
    const results = sources.map((source) => (source === undefined ? constantExpr(0) : dimExpr(source)));
    return AffineMap.get(this.numResults, 0, results);
  }

  /** `x => this(inner(x))`. The symbols of this map come first, then those of `inner`. */
  compose(inner: AffineMap): AffineMap {
    if (inner.numResults !== this.numDims) throw new RangeError(`cannot apply ${this} to the results of ${inner}`);
    const shifted = inner.shiftSymbols(this.numSymbols);
    return this.replace(shifted.results, [], shifted.numDims, shifted.numSymbols);
  }

  /** The map with the same inputs and other results. */
  withResults(results: readonly AffineExpr[]): AffineMap {
    return AffineMap.get(this.numDims, this.numSymbols, results);
  }

  /** Keeps the results at `positions`, in that order. */
  subMap(positions: readonly number[]): AffineMap {
    return this.withResults(positions.map((position) => this.results[position]));
  }

  /** Keeps the results that `Array.slice` would. */
  sliceResults(start: number, end?: number): AffineMap {
    return this.withResults(this.results.slice(start, end));
  }

  dropResults(positions: Iterable<number>): AffineMap {
    const dropped = new Set(positions);
    return this.withResults(this.results.filter((_, position) => !dropped.has(position)));
  }

  insertResult(position: number, result: AffineExpr): AffineMap {
    return this.withResults(this.results.toSpliced(position, 0, result));
  }

  /** Removes dimensions and renumbers the rest. Uses of a removed one become zero. */
  dropDims(positions: Iterable<number>): AffineMap {
    const [dims, numDims] = renumber(this.numDims, positions, dimExpr);
    return this.replace(dims, [], numDims);
  }

  /** Removes symbols and renumbers the rest. Uses of a removed one become zero. */
  dropSymbols(positions: Iterable<number>): AffineMap {
    const [symbols, numSymbols] = renumber(this.numSymbols, positions, symbolExpr);
    return this.replace([], symbols, this.numDims, numSymbols);
  }

  compressUnusedDims(): AffineMap {
    return this.dropDims(this.unusedDims());
  }

  compressUnusedSymbols(): AffineMap {
    return this.dropSymbols(this.unusedSymbols());
  }

  /** Inserts `shift` new dimensions before dimension `first`. */
  shiftDims(shift: number, first = 0): AffineMap {
    const results = this.results.map((result) => result.shiftDims(shift, first));
    return AffineMap.get(this.numDims + shift, this.numSymbols, results);
  }

  /** Inserts `shift` new symbols before symbol `first`. */
  shiftSymbols(shift: number, first = 0): AffineMap {
    if (shift === 0) return this;
    const results = this.results.map((result) => result.shiftSymbols(shift, first));
    return AffineMap.get(this.numDims, this.numSymbols + shift, results);
  }

  /** Replaces dimensions and symbols by expressions over `numDims` and `numSymbols` new ones. */
  replace(dims: Replacements, symbols: Replacements, numDims = this.numDims, numSymbols = this.numSymbols): AffineMap {
    const results = this.results.map((result) => result.replace(dims, symbols));
    return AffineMap.get(numDims, numSymbols, results);
  }

  /** The value of every result; undefined if one has none. */
  evaluate(dims: readonly (bigint | undefined)[], symbols: readonly (bigint | undefined)[] = []): bigint[] | undefined {
    const values = this.results.map((result) => result.evaluate(dims, symbols));
    return values.every((value) => value !== undefined) ? values : undefined;
  }

  /** Turns into constants the results that the known `inputs` (dimensions, then symbols) determine. */
  partialConstantFold(inputs: readonly (bigint | undefined)[]): AffineMap {
    const symbols = inputs.slice(this.numDims);
    return this.withResults(
      this.results.map((result) => {
        const value = result.evaluate(inputs, symbols);
        return value !== undefined && fitsInt64(value) ? constantExpr(value) : result;
      }),
    );
  }

  /** Picks from `values`, one per dimension, as the results do. A zero result gives `zero`. */
  apply<T>(values: readonly T[], zero?: T): T[] {
    return this.results.map((result) => {
      if (result.kind === 'dim') return values[result.position];
      if (isZero(result) && zero !== undefined) return zero;
      throw new RangeError(`result ${result} of ${this} does not select a dimension`);
    });
  }

  toString(): string {
    this.text ??= `${printInputs(this.numDims, this.numSymbols)} -> (${this.results.join(', ')})`;
    return this.text;
  }
}
