import { INT64_MIN } from '../numbers/integers.ts';

export type AffineBinaryKind = 'add' | 'mul' | 'mod' | 'floordiv' | 'ceildiv';
export type AffineExprKind = 'constant' | 'dim' | 'symbol' | AffineBinaryKind;

/** Gives the text of a dimension or symbol, such as `d0` or `symbol(%n)`. */
export type InputNamer = (kind: 'dim' | 'symbol', position: number) => string;

/** The part of an expression that printing needs. */
interface Tree {
  readonly kind: AffineExprKind;
  readonly position: number;
  readonly value: bigint;
  readonly lhs: Tree;
  readonly rhs: Tree;
}

export const defaultName: InputNamer = (kind, position) => `${kind === 'dim' ? 'd' : 's'}${position}`;

/** The smallest int64 has no positive counterpart to subtract. */
function isNegatable(expr: Tree): boolean {
  return expr.kind === 'constant' && expr.value < 0n && expr.value !== INT64_MIN;
}

function printOperand(expr: Tree, nameOf: InputNamer): string {
  const text = printExpr(expr, nameOf);
  return expr.kind === 'constant' || expr.kind === 'dim' || expr.kind === 'symbol' ? text : `(${text})`;
}

/** The second half of a sum with its sign: a negative term is written as a subtraction. */
function printAddend(term: Tree, nameOf: InputNamer): string {
  if (isNegatable(term)) return `- ${-term.value}`;
  if (term.kind !== 'mul' || !isNegatable(term.rhs)) return `+ ${printExpr(term, nameOf)}`;
  if (term.rhs.value !== -1n) return `- ${printOperand(term.lhs, nameOf)} * ${-term.rhs.value}`;
  return `- ${term.lhs.kind === 'add' ? printOperand(term.lhs, nameOf) : printExpr(term.lhs, nameOf)}`;
}

export function printExpr(expr: Tree, nameOf: InputNamer): string {
  switch (expr.kind) {
    case 'constant':
      return String(expr.value);
    case 'dim':
    case 'symbol':
      return nameOf(expr.kind, expr.position);
    case 'add':
      return `${printExpr(expr.lhs, nameOf)} ${printAddend(expr.rhs, nameOf)}`;
    case 'mul':
      if (expr.rhs.kind === 'constant' && expr.rhs.value === -1n) return `-${printOperand(expr.lhs, nameOf)}`;
      return `${printOperand(expr.lhs, nameOf)} * ${printOperand(expr.rhs, nameOf)}`;
    default:
      return `${printOperand(expr.lhs, nameOf)} ${expr.kind} ${printOperand(expr.rhs, nameOf)}`;
  }
}

/** The head of a map or set: `(d0, d1)[s0]`. */
export function printInputs(numDims: number, numSymbols: number): string {
  const list = (kind: 'dim' | 'symbol', length: number): string =>
    Array.from({ length }, (_, position) => defaultName(kind, position)).join(', ');
  return `(${list('dim', numDims)})${numSymbols > 0 ? `[${list('symbol', numSymbols)}]` : ''}`;
}
