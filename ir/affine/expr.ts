import { abs, ceilDiv, fitsInt64, floorDiv, gcd, mod } from '../numbers/integers.ts';
import { type AffineBinaryKind, type AffineExprKind, defaultName, type InputNamer, printExpr } from './print.ts';

export type AffineOperand = AffineExpr | number | bigint;

/** Replacements by position. A missing entry leaves that dimension or symbol as it is. */
export type Replacements = readonly (AffineExpr | undefined)[];

let nextId = 0;

/**
 * An integer expression over dimensions and symbols. Expressions are interned, so `===` compares
 * their structure. They are made by `dimExpr`, `symbolExpr`, `constantExpr` and the arithmetic
 * methods, which apply local simplifications; `simplifyExpr` goes further.
 */
export class AffineExpr {
  /** Unique to this expression, for use in keys. */
  readonly id = nextId++;
  /** The operands of a binary expression. A leaf is its own `lhs` and `rhs`. */
  readonly lhs: AffineExpr;
  readonly rhs: AffineExpr;
  /** Whether no dimension appears. Constants are symbolic. */
  readonly isSymbolic: boolean;
  /** Whether every product has a constant factor and every divisor is constant. */
  readonly isPureAffine: boolean;

  /** @internal Bypasses interning. */
  constructor(
    readonly kind: AffineExprKind,
    /** Which dimension or symbol this is; -1 for other kinds. */
    readonly position: number,
    /** The value of a constant; 0 for other kinds. */
    readonly value: bigint,
    lhs?: AffineExpr,
    rhs?: AffineExpr,
  ) {
    this.lhs = lhs ?? this;
    this.rhs = rhs ?? this;
    this.isSymbolic = lhs && rhs ? lhs.isSymbolic && rhs.isSymbolic : kind !== 'dim';
    this.isPureAffine =
      !lhs || !rhs || (lhs.isPureAffine && rhs.isPureAffine && (kind === 'add' || rhs.kind === 'constant'));
  }

  get isBinary(): boolean {
    return this.lhs !== this;
  }

  add(other: AffineOperand): AffineExpr {
    return binaryExpr('add', this, toExpr(other));
  }

  sub(other: AffineOperand): AffineExpr {
    return this.add(toExpr(other).neg());
  }

  mul(other: AffineOperand): AffineExpr {
    return binaryExpr('mul', this, toExpr(other));
  }

  mod(other: AffineOperand): AffineExpr {
    return binaryExpr('mod', this, toExpr(other));
  }

  floorDiv(other: AffineOperand): AffineExpr {
    return binaryExpr('floordiv', this, toExpr(other));
  }

  ceilDiv(other: AffineOperand): AffineExpr {
    return binaryExpr('ceildiv', this, toExpr(other));
  }

  neg(): AffineExpr {
    return this.mul(-1n);
  }

  asConstant(): number | undefined {
    return this.kind === 'constant' ? Number(this.value) : undefined;
  }

  /** The position, if this is a bare dimension. */
  asDim(): number | undefined {
    return this.kind === 'dim' ? this.position : undefined;
  }

  /** Whether this expression or one inside it passes `test`. */
  some(test: (expr: AffineExpr) => boolean): boolean {
    return test(this) || (this.isBinary && (this.lhs.some(test) || this.rhs.some(test)));
  }

  /** Whether `part` is this expression or one inside it. */
  contains(part: AffineExpr): boolean {
    return this.some((expr) => expr === part);
  }

  usesDim(position: number): boolean {
    return this.contains(dimExpr(position));
  }

  usesSymbol(position: number): boolean {
    return this.contains(symbolExpr(position));
  }

  /** Visits every subexpression, operands first. */
  walk(visit: (expr: AffineExpr) => void): void {
    if (this.isBinary) {
      this.lhs.walk(visit);
      this.rhs.walk(visit);
    }
    visit(this);
  }

  /** Replaces the outermost subexpressions for which `replacementOf` has an answer. */
  substitute(replacementOf: (expr: AffineExpr) => AffineExpr | undefined): AffineExpr {
    const replacement = replacementOf(this);
    if (replacement) return replacement;
    const { kind } = this;
    if (kind === 'constant' || kind === 'dim' || kind === 'symbol') return this;
    const [lhs, rhs] = [this.lhs.substitute(replacementOf), this.rhs.substitute(replacementOf)];
    return lhs === this.lhs && rhs === this.rhs ? this : binaryExpr(kind, lhs, rhs);
  }

  /** Replaces all dimensions and symbols at once. */
  replace(dims: Replacements, symbols: Replacements = []): AffineExpr {
    return this.substitute(({ kind, position }) => {
      if (kind === 'dim') return dims[position];
      return kind === 'symbol' ? symbols[position] : undefined;
    });
  }

  /** Adds `shift` to the position of each dimension from `first` on. */
  shiftDims(shift: number, first = 0): AffineExpr {
    return this.substitute(({ kind, position }) =>
      kind === 'dim' && position >= first ? dimExpr(position + shift) : undefined,
    );
  }

  /** Adds `shift` to the position of each symbol from `first` on. */
  shiftSymbols(shift: number, first = 0): AffineExpr {
    return this.substitute(({ kind, position }) =>
      kind === 'symbol' && position >= first ? symbolExpr(position + shift) : undefined,
    );
  }

  /** A number that divides every value of the expression; 0 if that value is always 0. */
  largestKnownDivisor(): bigint {
    switch (this.kind) {
      case 'constant':
        return abs(this.value);
      case 'dim':
      case 'symbol':
        return 1n;
      case 'mul':
        return this.lhs.largestKnownDivisor() * this.rhs.largestKnownDivisor();
      case 'add':
      case 'mod':
        return gcd(this.lhs.largestKnownDivisor(), this.rhs.largestKnownDivisor());
      default:
        return isNonZeroConstant(this.rhs) && this.lhs.isMultipleOf(this.rhs.value)
          ? this.lhs.largestKnownDivisor() / abs(this.rhs.value)
          : 1n;
    }
  }

  /** Whether every value of the expression is known to be a multiple of `factor`. */
  isMultipleOf(factor: number | bigint): boolean {
    const divisor = this.largestKnownDivisor();
    return divisor === 0n || (BigInt(factor) !== 0n && divisor % BigInt(factor) === 0n);
  }

  /** The exact value; undefined if an input is missing, a divisor is zero or a modulus is not positive. */
  evaluate(dims: readonly (bigint | undefined)[], symbols: readonly (bigint | undefined)[] = []): bigint | undefined {
    const { kind } = this;
    if (kind === 'constant') return this.value;
    if (kind === 'dim') return dims[this.position];
    if (kind === 'symbol') return symbols[this.position];
    const lhs = this.lhs.evaluate(dims, symbols);
    const rhs = this.rhs.evaluate(dims, symbols);
    return lhs === undefined || rhs === undefined ? undefined : compute(kind, lhs, rhs);
  }

  toString(nameOf: InputNamer = defaultName): string {
    return printExpr(this, nameOf);
  }
}

const dimExprs: AffineExpr[] = [];
const symbolExprs: AffineExpr[] = [];
const constantExprs = new Map<bigint, AffineExpr>();
/** The simplified result of each operation built so far. */
const binaryExprs = new Map<string, AffineExpr>();

/** `d0`, `d1` and so on. */
export function dimExpr(position: number): AffineExpr {
  dimExprs[position] ??= new AffineExpr('dim', position, 0n);
  return dimExprs[position];
}

/** `s0`, `s1` and so on. */
export function symbolExpr(position: number): AffineExpr {
  symbolExprs[position] ??= new AffineExpr('symbol', position, 0n);
  return symbolExprs[position];
}

/** A number as an affine expression. */
export function constantExpr(value: number | bigint): AffineExpr {
  const exact = BigInt(value);
  let expr = constantExprs.get(exact);
  if (!expr) {
    expr = new AffineExpr('constant', -1, exact);
    constantExprs.set(exact, expr);
  }
  return expr;
}

/** `lhs kind rhs`, simplified. */
export function binaryExpr(kind: AffineBinaryKind, lhs: AffineExpr, rhs: AffineExpr): AffineExpr {
  const key = `${lhs.id}${kind}${rhs.id}`;
  let expr = binaryExprs.get(key);
  if (!expr) {
    const commutes = kind === 'add' || kind === 'mul';
    expr =
      simplify(kind, lhs, rhs) ??
      (commutes && isLaterInput(lhs, rhs) ? binaryExpr(kind, rhs, lhs) : new AffineExpr(kind, -1, 0n, lhs, rhs));
    binaryExprs.set(key, expr);
  }
  return expr;
}

function toExpr(operand: AffineOperand): AffineExpr {
  return typeof operand === 'object' ? operand : constantExpr(operand);
}

function isNonZeroConstant(expr: AffineExpr): boolean {
  return expr.kind === 'constant' && expr.value !== 0n;
}

function isPositiveConstant(expr: AffineExpr): boolean {
  return expr.kind === 'constant' && expr.value > 0n;
}

/** Whether `expr` is `x kind constant`. */
function hasConstantRhs(expr: AffineExpr, kind: AffineBinaryKind): boolean {
  return expr.kind === kind && expr.rhs.kind === 'constant';
}

/** Whether `a` and `b` are both dimensions or both symbols, and `a` is the later one. */
function isLaterInput(a: AffineExpr, b: AffineExpr): boolean {
  return a.kind === b.kind && a.position > b.position;
}

function compute(kind: AffineBinaryKind, lhs: bigint, rhs: bigint): bigint | undefined {
  if (kind === 'add') return lhs + rhs;
  if (kind === 'mul') return lhs * rhs;
  if (kind === 'mod') return rhs > 0n ? mod(lhs, rhs) : undefined;
  if (rhs === 0n) return undefined;
  return kind === 'floordiv' ? floorDiv(lhs, rhs) : ceilDiv(lhs, rhs);
}

function foldConstants(kind: AffineBinaryKind, lhs: bigint, rhs: bigint): AffineExpr | undefined {
  const value = compute(kind, lhs, rhs);
  return value !== undefined && fitsInt64(value) ? constantExpr(value) : undefined;
}

function simplify(kind: AffineBinaryKind, lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (lhs.kind === 'constant' && rhs.kind === 'constant') return foldConstants(kind, lhs.value, rhs.value);
  if (kind === 'add') return simplifySum(lhs, rhs);
  if (kind === 'mul') return simplifyProduct(lhs, rhs);
  return kind === 'mod' ? simplifyRemainder(lhs, rhs) : simplifyQuotient(kind, lhs, rhs);
}

/** Operands of sums and products are ordered: dimensions, then symbols, then constants. */
function belongsOnRight(lhs: AffineExpr, rhs: AffineExpr): boolean {
  return lhs.kind === 'constant' || (lhs.isSymbolic && !rhs.isSymbolic);
}

/** `(x op a) op b => x op (a op b)` for a constant `b`, and otherwise `(x op b) op a`. */
function keepConstantLast(kind: 'add' | 'mul', lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (!hasConstantRhs(lhs, kind) || lhs.lhs.kind === 'constant') return undefined;
  if (rhs.kind !== 'constant') return binaryExpr(kind, binaryExpr(kind, lhs.lhs, rhs), lhs.rhs);
  const merged = foldConstants(kind, lhs.rhs.value, rhs.value);
  return merged && binaryExpr(kind, lhs.lhs, merged);
}

/** `x * a + x * b => x * (a + b)` */
function mergeLikeTerms(lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  const split = (term: AffineExpr): [AffineExpr, bigint] =>
    hasConstantRhs(term, 'mul') ? [term.lhs, term.rhs.value] : [term, 1n];
  const [[x, a], [y, b]] = [split(lhs), split(rhs)];
  return x === y && fitsInt64(a + b) ? x.mul(a + b) : undefined;
}

function simplifySum(lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (belongsOnRight(lhs, rhs)) return rhs.add(lhs);
  if (rhs === constantExpr(0n)) return lhs;
  return mergeLikeTerms(lhs, rhs) ?? keepConstantLast('add', lhs, rhs) ?? recoverRemainder(lhs, rhs);
}

/** `x - (x floordiv q) * q => x mod q`, also where `x` is the last term of a sum and `q` is constant. */
function recoverRemainder(lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (rhs.kind !== 'mul') return undefined;
  if (rhs.rhs === constantExpr(-1n) && rhs.lhs.kind === 'mul') {
    const { lhs: quotient, rhs: divisor } = rhs.lhs;
    const matches = quotient.kind === 'floordiv' && quotient.lhs === lhs && quotient.rhs === divisor;
    return matches ? lhs.mod(divisor) : undefined;
  }
  const quotient = rhs.lhs;
  if (quotient.kind !== 'floordiv') return undefined;
  if (quotient.lhs === lhs && isPositiveConstant(quotient.rhs) && quotient.rhs === rhs.rhs.neg()) {
    return lhs.mod(quotient.rhs);
  }
  const tail = lhs.kind === 'add' ? simplify('add', lhs.rhs, rhs) : undefined;
  return tail && lhs.lhs.add(tail);
}

function simplifyProduct(lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (!lhs.isSymbolic && !rhs.isSymbolic) return undefined;
  if (belongsOnRight(lhs, rhs)) return rhs.mul(lhs);
  if (rhs === constantExpr(1n)) return lhs;
  if (rhs === constantExpr(0n)) return rhs;
  return keepConstantLast('mul', lhs, rhs);
}

function simplifyQuotient(kind: 'floordiv' | 'ceildiv', lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (!isNonZeroConstant(rhs)) return undefined;
  const divisor = rhs.value;
  if (divisor === 1n) return lhs;
  if (hasConstantRhs(lhs, 'mul') && lhs.rhs.isMultipleOf(divisor)) {
    const factor = foldConstants(kind, lhs.rhs.value, divisor);
    return factor && lhs.lhs.mul(factor);
  }
  if (kind === 'floordiv' && lhs.kind === 'add' && (lhs.lhs.isMultipleOf(divisor) || lhs.rhs.isMultipleOf(divisor))) {
    return lhs.lhs.floorDiv(rhs).add(lhs.rhs.floorDiv(rhs));
  }
  return undefined;
}

function simplifyRemainder(lhs: AffineExpr, rhs: AffineExpr): AffineExpr | undefined {
  if (!isPositiveConstant(rhs)) return undefined;
  const modulus = rhs.value;
  if (lhs.isMultipleOf(modulus)) return constantExpr(0n);
  if (lhs.kind === 'add' && lhs.lhs.isMultipleOf(modulus)) return lhs.rhs.mod(rhs);
  if (lhs.kind === 'add' && lhs.rhs.isMultipleOf(modulus)) return lhs.lhs.mod(rhs);
  if (lhs.kind === 'mod' && isPositiveConstant(lhs.rhs) && lhs.rhs.isMultipleOf(modulus)) return lhs.lhs.mod(rhs);
  return undefined;
}
