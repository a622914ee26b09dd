import { type AffineExpr, binaryExpr, constantExpr, dimExpr, symbolExpr } from '../affine/expr.ts';
import { AffineMap } from '../affine/map.ts';
import { IntegerSet } from '../affine/set.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Parser } from './parser.ts';

/** Sums nest to the left, so the number of operators bounds the depth of an expression. */
const MOST_OPERATORS = 2000;

/** Reads an affine expression. `input` reads whatever stands for a dim or a symbol. */
export function parseAffineExpr(p: Parser, input: () => AffineExpr): AffineExpr {
  let operators = 0;
  const countOperator = (): void => {
    if (++operators > MOST_OPERATORS) p.fail(`an affine expression has at most ${MOST_OPERATORS} operators`);
  };
  const factor = (): AffineExpr => {
    if (p.accept('-')) return p.at('9223372036854775808') ? constantExpr(-BigInt(p.take())) : p.nested(factor).neg();
    if (p.kind === 'integer') return constantExpr(p.bigInteger());
    return p.at('(') ? p.nested(() => p.enclosed('(', sum)) : input();
  };
  const term = (): AffineExpr => {
    let lhs = factor();
    for (;;) {
      const start = p.start;
      const kind = p.at('*') ? 'mul' : (['floordiv', 'ceildiv', 'mod'] as const).find((word) => p.at(word));
      if (!kind) return lhs;
      countOperator();
      p.advance();
      const rhs = factor();
      if (!rhs.isSymbolic && kind !== 'mul')
        p.fail(`this is not affine: the right side of ${kind} depends on a dim`, start);
      if (!rhs.isSymbolic && !lhs.isSymbolic) p.fail('this is not affine: both factors depend on dims', start);
      lhs = binaryExpr(kind, lhs, rhs);
    }
  };
  const sum = (): AffineExpr => {
    let lhs = term();
    while (p.at('+') || p.at('-')) {
      countOperator();
      lhs = p.take() === '+' ? lhs.add(term()) : lhs.sub(term());
    }
    return lhs;
  };
  return sum();
}

/** Reads `(d0, d1)[s0]`, and gives a reader of expressions over those names. */
function parseInputs(p: Parser): { numDims: number; numSymbols: number; expr: () => AffineExpr } {
  const inputs = new Map<string, AffineExpr>();
  const declare = (input: AffineExpr): void => {
    if (inputs.has(p.token)) p.fail(`'${p.token}' is declared twice`);
    inputs.set(p.keyword(), input);
  };
  const numDims = p.list('(', () => declare(dimExpr(inputs.size))).length;
  const numSymbols = p.at('[') ? p.list('[', () => declare(symbolExpr(inputs.size - numDims))).length : 0;
  const input = (): AffineExpr => {
    const known =
      inputs.get(p.token) ?? p.expected('a number, or a declared dim or symbol', didYouMean(p.token, inputs.keys()));
    p.advance();
    return known;
  };
  return { numDims, numSymbols, expr: () => parseAffineExpr(p, input) };
}

/** Reads `(d0)[s0] -> (d0 + s0)`. */
export function parseAffineMap(p: Parser): AffineMap {
  const { numDims, numSymbols, expr } = parseInputs(p);
  p.expect('->');
  return AffineMap.get(numDims, numSymbols, p.list('(', expr));
}

export function parseIntegerSet(p: Parser): IntegerSet {
  const { numDims, numSymbols, expr } = parseInputs(p);
  p.expect(':');
  const constraints = p.list('(', () => {
    const lhs = expr();
    const relation = ['>', '<', '='].some((token) => p.at(token)) ? p.take() : p.expected(`'>=', '<=' or '=='`);
    p.expect('=');
    const rhs = expr();
    return { difference: relation === '<' ? rhs.sub(lhs) : lhs.sub(rhs), isEquality: relation === '=' };
  });
  if (constraints.length === 0) return IntegerSet.get(numDims, numSymbols, [constantExpr(0)], [true]);
  return IntegerSet.get(
    numDims,
    numSymbols,
    constraints.map((item) => item.difference),
    constraints.map((item) => item.isEquality),
  );
}
