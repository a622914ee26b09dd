/** Executions of ops as variables of a constraint system: the base of every exact question about affine loops. */
import * as affine from '../../../dialects/affine/index.ts';
import {
  type AffineExpr,
  ConstraintSystem,
  constantExpr,
  constantInt,
  memo,
  type Operation,
  product,
  type Region,
  type Relation,
  simplifyExpr,
  symbolExpr,
  type Value,
} from '../../../ir/index.ts';

export type Constraint = readonly [lhs: AffineExpr, relation: Relation, rhs: AffineExpr];

/** Other ranges for some loops than they have in the IR. */
export type RangeOverrides = ReadonlyMap<affine.ForOp, affine.Range>;

export function rangeOf(loop: affine.ForOp): affine.Range {
  return { lower: affine.lowerBoundOf(loop), upper: affine.upperBoundOf(loop), step: loop.step };
}

/** The regions around `op` within its scope, outermost first. */
function regionsAround(op: Operation): Region[] {
  const scope = affine.scopeOf(op);
  const regions: Region[] = [];
  for (let region = op.parentRegion; region && region !== scope; region = region.op?.parentRegion) regions.push(region);
  return regions.reverse();
}

/**
 * One iteration of some loops. Each value has an expression: a variable for a loop's counter, a symbol for what never
 * changes. A fork agrees with its origin on the loops entered so far, and has variables of its own for the others.
 */
export class Point {
  constructor(
    readonly system = new ConstraintSystem(),
    private readonly symbols = new Map<Value, AffineExpr>(),
    private readonly known = new Map<Value, AffineExpr>(),
    private readonly entered = new Set<Region>(),
    private hidden: readonly Operation[] = [],
  ) {}

  /** Any one execution of `op`. */
  static at(op: Operation): Point {
    return new Point().enter(op);
  }

  fork(system = this.system): Point {
    return new Point(system, this.symbols, new Map(this.known), new Set(this.entered), this.hidden);
  }

  /** A fork whose further constraints stay its own. */
  branch(): Point {
    return this.fork(this.system.clone());
  }

  /** Keeps out of `variables` the symbols that these ops define, for bounds that must be at hand before them. */
  hiding(...ops: Operation[]): this {
    this.hidden = ops;
    return this;
  }

  /** Goes into the loops and conditions around `op`. */
  enter(op: Operation, overrides?: RangeOverrides): this {
    for (const region of regionsAround(op)) {
      if (this.entered.has(region)) continue;
      this.entered.add(region);
      this.assume(this.constraintsOf(region, overrides));
    }
    return this;
  }

  /** Goes into the body of a loop. */
  enterBody(loop: affine.ForOp, overrides?: RangeOverrides): this {
    return this.enter(affine.bodyOf(loop).terminator, overrides);
  }

  assume(constraints: readonly Constraint[]): this {
    for (const constraint of constraints) this.system.add(...constraint);
    return this;
  }

  proves(constraints: readonly Constraint[]): boolean {
    return constraints.every((constraint) => this.system.proves(...constraint));
  }

  /** Gives a value an expression, before anything asks for it. */
  bind(value: Value, expr: AffineExpr): void {
    this.known.set(value, expr);
  }

  exprOf(value: Value): AffineExpr {
    return memo(this.known, value, () => this.model(value));
  }

  counterOf(loop: affine.ForOp): AffineExpr {
    return this.exprOf(affine.variableOf(loop));
  }

  resultsOf({ map, operands }: affine.AppliedMap): AffineExpr[] {
    const inputs = operands.map((operand) => this.exprOf(operand));
    return map.results.map((result) => result.replace(inputs.slice(0, map.numDims), inputs.slice(map.numDims)));
  }

  /** What it takes for `counter` to be in a range. The step is left out where there are several lower bounds. */
  within(counter: AffineExpr, { lower, upper, step }: affine.Range): Constraint[] {
    const lowers = this.resultsOf(lower);
    const constraints = [
      ...lowers.map((bound): Constraint => [counter, '>=', bound]),
      ...this.resultsOf(upper).map((bound): Constraint => [counter, '<', bound]),
    ];
    if (step > 1 && lowers.length === 1) constraints.push([counter.sub(lowers[0]).mod(step), '==', constantExpr(0)]);
    return constraints;
  }

  /** The variables of the values that are fixed so far: the symbols, and the counters of the loops entered. */
  get variables(): AffineExpr[] {
    return [...this.inputs().keys()];
  }

  /** A number or a variable that always equals `expr`, or else `expr`. */
  simplest(expr: AffineExpr): AffineExpr {
    const constant = this.system.constantValue(expr);
    if (constant !== undefined) return constantExpr(constant);
    return this.variables.find((variable) => this.system.proves(expr, '==', variable)) ?? expr;
  }

  /** Expressions over `variables` as a map over values. */
  toApplied(exprs: readonly AffineExpr[]): affine.AppliedMap {
    const inputs = new affine.MapInputs();
    const replacements = new Map<AffineExpr, AffineExpr>();
    for (const [variable, value] of this.inputs())
      replacements.set(variable, variable.kind === 'dim' ? inputs.dim(value) : inputs.symbol(value));
    const results = exprs.map((expr) => simplifyExpr(expr.substitute((part) => replacements.get(part))));
    return affine.canonicalizeMap(inputs.apply(results));
  }

  private inputs(): Map<AffineExpr, Value> {
    const counters = [...this.entered].flatMap((region) => region.args.filter(affine.isInductionVariable));
    const isInSight = (value: Value): boolean => !this.hidden.some((op) => op === value.op || op.encloses(value));
    const values = [...counters, ...[...this.symbols.keys()].filter(isInSight)];
    return new Map(values.map((value) => [this.symbols.get(value) ?? this.exprOf(value), value]));
  }

  private model(value: Value): AffineExpr {
    const constant = constantInt(value);
    if (constant !== undefined) return constantExpr(constant);
    const apply = value.producer(affine.Apply);
    if (apply) return this.resultsOf(apply)[0];
    if (affine.isValidSymbol(value)) return memo(this.symbols, value, () => symbolExpr(this.symbols.size));
    return this.modelIndexOp(value) ?? this.system.addVariable();
  }

  private modelIndexOp(value: Value): AffineExpr | undefined {
    const [join, split] = [value.producer(affine.LinearizeIndex), value.producer(affine.DelinearizeIndex)];
    const count = join?.multiIndex.length ?? split?.results.length ?? 0;
    const sizes = affine.innerBasis((join ?? split)?.basis ?? [], count);
    if (!sizes.every((size) => typeof size === 'number')) return undefined;
    const strideOf = (position: number): number => product(sizes.slice(position));
    if (join)
      return join.multiIndex.reduce((sum, item, i) => sum.add(this.exprOf(item).mul(strideOf(i))), constantExpr(0));
    const quotient = split && this.exprOf(split.linearIndex).floorDiv(strideOf(value.index));
    return value.index === 0 ? quotient : quotient?.mod(sizes[value.index - 1]);
  }

  private constraintsOf(region: Region, overrides?: RangeOverrides): Constraint[] {
    const { op } = region;
    if (op?.is(affine.For)) return this.within(this.counterOf(op), overrides?.get(op) ?? rangeOf(op));
    if (op?.is(affine.Parallel))
      return affine.rangesOf(op).flatMap((range, i) => this.within(this.exprOf(region.args[i]), range));
    if (!op?.is(affine.If)) return [];
    const { isEquality } = op.condition;
    const sides = this.resultsOf(affine.conditionOf(op));
    if (region === op.thenRegion) return sides.map((side, i) => [side, isEquality[i] ? '==' : '>=', constantExpr(0)]);
    // Only the complement of a single inequality is convex.
    return sides.length === 1 && !isEquality[0] ? [[sides[0], '<', constantExpr(0)]] : [];
  }
}
