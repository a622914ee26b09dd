import {
  AffineExpr,
  type ConstantBounds,
  ConstraintSystem,
  constantExpr,
  constantInt,
  DestinationStyle,
  isArrayType,
  isDynamic,
  isTensorType,
  memo,
  NONE,
  type Operation,
  type Relation,
  type SymbolicBounds,
  symbolExpr,
  Value,
  VectorType,
} from '../../../ir/index.ts';
import { type Facts, HasBounds, type Quantity, sizeAlong, subjectOf, type Term } from './interface.ts';

/** Limits on one question, past which further values count as unknown. They keep its cost independent of the program's size. */
const MOST_QUANTITIES = 96;
const MOST_SIDE_SYSTEMS = 64;

export interface VscaleRange {
  readonly min: number;
  readonly max: number;
}

export interface BoundsOptions {
  /** By default, vscale is any positive number. */
  readonly vscale?: VscaleRange;
  /** Leaves out what holds only because the result would otherwise be poison. */
  readonly doubtsPromises?: boolean;
  /** Does not look at how these quantities are computed. */
  readonly stopAt?: (quantity: Quantity) => boolean;
}

type Side = Term | AffineExpr;
type Fact = readonly [relation: Relation, bound: AffineExpr];

/** What a system shares with those that it opens for side questions, so that expressions mean the same in all. */
class Family {
  /** By the position of the symbol. The first symbol is vscale. */
  readonly quantities: (Quantity | undefined)[] = [undefined];
  readonly growths = new Map<AffineExpr, ConstantBounds>();
  readonly choices = new Map<AffineExpr, readonly Fact[]>();
  sideSystems = 0;
  private readonly symbols = new Map<Value, AffineExpr[]>();

  symbolFor(quantity: Quantity): AffineExpr {
    const symbols = memo(this.symbols, subjectOf(quantity), () => []);
    const slot = quantity instanceof Value ? 0 : quantity.dim;
    symbols[slot] ??= symbolExpr(this.quantities.push(quantity) - 1);
    return symbols[slot];
  }
}

/**
 * Linear facts about indices and sizes, gathered from the ops that define them. They hold wherever all the values that
 * were asked about are defined. Arithmetic on `index` is taken not to wrap. Drop the object when the IR changes.
 *
 *     const bounds = new ValueBounds();
 *     bounds.proves(bounds.of(offset).add(4), '<=', sizeAlong(buffer, 0));
 */
export class ValueBounds implements Facts {
  readonly vscale = symbolExpr(0);
  private readonly system = new ConstraintSystem();
  private family = new Family();
  private stopAt: BoundsOptions['stopAt'];
  private readonly seen = new Set<AffineExpr>([this.vscale]);
  private readonly pending: { readonly quantity: Quantity; readonly mayBeUnused: boolean }[] = [];
  private readonly stopped: Quantity[] = [];
  /** The quantity being described was reached through a choice, which may go the other way. */
  private mayBeUnused = false;
  /** The quantities of which nothing may be assumed. */
  private opaque: readonly AffineExpr[] = NONE;

  constructor(private readonly options: BoundsOptions = {}) {
    this.stopAt = options.stopAt;
    this.system.add(this.vscale, '>=', options.vscale?.min ?? 1);
    if (options.vscale) this.system.add(this.vscale, '<=', options.vscale.max);
  }

  of(term: Side): AffineExpr {
    if (typeof term !== 'object') return constantExpr(term);
    if (term instanceof AffineExpr) return this.adopt(term);
    if ('map' in term) {
      const inputs = term.operands.map((operand) => this.of(operand));
      return this.adopt(term.map.results[0].replace(inputs, inputs.slice(term.map.numDims)));
    }
    return this.knownValue(term) ?? this.adopt(this.family.symbolFor(term));
  }

  add(lhs: Side, relation: Relation, rhs: Side): void {
    this.system.add(this.of(lhs), relation, this.of(rhs));
  }

  promise(lhs: Side, relation: Relation, rhs: Side): void {
    if (!this.mayBeUnused && !this.options.doubtsPromises) this.add(lhs, relation, rhs);
  }

  proves(lhs: Side, relation: Relation, rhs: Side): boolean {
    const [left, right] = [this.of(lhs), this.of(rhs)];
    if (left === right) return relation !== '<' && relation !== '>';
    return this.explore().proves(left, relation, right);
  }

  /** Inclusive. */
  constantBounds(term: Side): ConstantBounds {
    const expr = this.of(term);
    return expr.kind === 'constant' ? { lower: expr.value, upper: expr.value } : this.explore().constantBounds(expr);
  }

  /** Inclusive bounds that mention only the quantities of `stopAt`, and the given `extra` variables. */
  symbolicBounds(term: Side, extra: readonly AffineExpr[] = NONE): SymbolicBounds {
    const expr = this.of(term);
    const system = this.explore();
    return system.symbolicBounds(expr, [...extra, ...this.stopped.map((quantity) => this.family.symbolFor(quantity))]);
  }

  /** The quantities that an expression mentions, in the order that they were met, each with its symbol. */
  quantitiesIn(expr: AffineExpr): [symbol: AffineExpr, quantity: Quantity][] {
    return this.family.quantities.flatMap((quantity, i): [AffineExpr, Quantity][] =>
      quantity && expr.usesSymbol(i) ? [[symbolExpr(i), quantity]] : [],
    );
  }

  addChoice(quantity: Quantity, choices: readonly Quantity[], op: Operation): void {
    const symbol = this.family.symbolFor(quantity);
    const facts = this.askAside(this.family.choices, symbol, NONE, () => this.commonBounds(choices, op));
    const { mayBeUnused } = this;
    this.mayBeUnused = true;
    for (const [relation, bound] of facts) this.add(symbol, relation, bound);
    this.mayBeUnused = mayBeUnused;
  }

  growth(from: Quantity, to: Quantity): ConstantBounds {
    const start = this.family.symbolFor(from);
    return this.askAside(this.family.growths, start, {}, () => {
      const side = this.sideSystem();
      side.opaque = [...this.opaque, start];
      return side.constantBounds(side.of(to).sub(side.of(start)));
    });
  }

  /** Answers each side question once. One that leads back to itself gets `unknown`. */
  private askAside<Answer>(
    answers: Map<AffineExpr, Answer>,
    key: AffineExpr,
    unknown: Answer,
    ask: () => Answer,
  ): Answer {
    if (!answers.has(key) && this.family.sideSystems < MOST_SIDE_SYSTEMS) {
      answers.set(key, unknown);
      answers.set(key, ask());
    }
    return answers.get(key) ?? unknown;
  }

  /** What holds inside a region, such as that a loop has an iteration, must not become known outside it. */
  private sideSystem(stopAt?: BoundsOptions['stopAt']): ValueBounds {
    const side = new ValueBounds({ ...this.options, stopAt });
    side.family = this.family;
    side.opaque = this.opaque;
    this.family.sideSystems++;
    return side;
  }

  /** The bounds that hold for every choice, over values from outside `op`. */
  private commonBounds(choices: readonly Quantity[], op: Operation): Fact[] {
    const sides = choices.map(() => this.sideSystem((quantity) => !op.encloses(subjectOf(quantity))));
    const found = sides.map((side, i) => side.symbolicBounds(choices[i], [this.vscale]));
    for (const side of sides) side.lookFurther();
    const ranges = sides.map((side, i) => side.constantBounds(choices[i]));
    const constants = (ends: readonly (bigint | undefined)[]): AffineExpr[] =>
      ends.flatMap((end) => (end === undefined ? [] : constantExpr(end)));
    const shared = (relation: Relation, candidates: readonly AffineExpr[]): Fact[] =>
      [...new Set(candidates)]
        .filter((bound) => sides.every((side, i) => side.provesOfOther(choices[i], relation, bound)))
        .map((bound) => [relation, bound]);
    const own = found.flatMap(({ lower, upper }) => [...lower, ...upper]);
    return [
      ...shared('>=', [...own, ...constants(ranges.map(({ lower }) => lower))]),
      ...shared('<=', [...own, ...constants(ranges.map(({ upper }) => upper))]),
    ];
  }

  /** `bound` comes from another choice, so its values may be poison when this one is taken. */
  private provesOfOther(choice: Quantity, relation: Relation, bound: AffineExpr): boolean {
    this.mayBeUnused = true;
    return this.proves(choice, relation, bound);
  }

  private lookFurther(): void {
    this.stopAt = undefined;
    for (const quantity of this.stopped.splice(0)) this.pending.push({ quantity, mayBeUnused: false });
  }

  private knownValue(quantity: Quantity): AffineExpr | undefined {
    if (quantity instanceof Value) {
      const constant = constantInt(quantity);
      return constant === undefined ? undefined : constantExpr(constant);
    }
    const {
      value: { type },
      dim,
    } = quantity;
    if (type instanceof VectorType)
      return type.dims[dim].scalable ? this.vscale.mul(type.dims[dim].min) : constantExpr(type.dims[dim].min);
    return isArrayType(type) && !isDynamic(type.shape[dim]) ? constantExpr(type.shape[dim]) : undefined;
  }

  /** Queues the quantities of an expression that are new to this system. */
  private adopt(expr: AffineExpr): AffineExpr {
    expr.walk((part) => {
      const isOpaqueRemainder = part.kind === 'mod' && part.rhs.kind !== 'constant';
      if ((part.kind !== 'symbol' && !isOpaqueRemainder) || this.seen.has(part)) return;
      this.seen.add(part);
      const quantity = isOpaqueRemainder ? undefined : this.family.quantities[part.position];
      if (!quantity) return this.promise(part, '<', part.rhs);
      if (!(quantity instanceof Value)) this.system.add(part, '>=', 0);
      if (this.stopAt?.(quantity)) this.stopped.push(quantity);
      else if (this.seen.size <= MOST_QUANTITIES && !this.opaque.includes(part))
        this.pending.push({ quantity, mayBeUnused: this.mayBeUnused });
    });
    return expr;
  }

  private explore(): ConstraintSystem {
    const outer = this.mayBeUnused;
    for (let next = this.pending.shift(); next; next = this.pending.shift()) {
      this.mayBeUnused = next.mayBeUnused;
      const exact = this.describe(next.quantity);
      if (exact !== undefined) this.add(next.quantity, '==', exact);
    }
    this.mayBeUnused = outer;
    return this.system;
  }

  private describe(quantity: Quantity): Side | undefined | void {
    const value = subjectOf(quantity);
    const owner = value.op ?? (value.argumentOf?.isEntry ? value.argumentOf.parentOp : undefined);
    const exact = HasBounds.of(owner)?.(quantity, this);
    if (exact !== undefined || quantity instanceof Value) return exact;
    const tensors = DestinationStyle.of(value.op)?.inits.filter((init) => isTensorType(init.value.type));
    const init = tensors?.[value.index]?.value;
    return init && isArrayType(init.type) ? sizeAlong(init, quantity.dim) : undefined;
  }
}
