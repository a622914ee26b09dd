/** The two ways in which ops write a map with its operands: `#map(%i)[%n]`, and inline as `%i + symbol(%n)`. */
import {
  type AffineExpr,
  type AffineMap,
  counted,
  dimExpr,
  type IntegerSet,
  index,
  type OpParser,
  type Printer,
  parseAffineExpr,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import { type AppliedMap, MapInputs } from './applied-map.ts';

export function checkInputCount({ numInputs }: AffineMap | IntegerSet, operands: readonly Value[]): string | undefined {
  if (numInputs === operands.length) return undefined;
  return `has ${counted(operands.length, 'operand')} for ${counted(numInputs, 'dim or symbol', 'dims and symbols')}`;
}

/** Reads `(dims)[symbols]`. With `of`, there must be as many of each as it has. */
export function parseInputs(p: OpParser, of?: AffineMap | IntegerSet): Value[] {
  const start = p.start;
  const operand = (): Value => p.resolve(p.operand(), index);
  const dims = p.list('(', operand);
  const symbols = p.at('[') ? p.list('[', operand) : [];
  if (of && (dims.length !== of.numDims || symbols.length !== of.numSymbols)) {
    const wanted = `${counted(of.numDims, 'dim')} and ${counted(of.numSymbols, 'symbol')}`;
    p.fail(`expected ${wanted}, but found ${dims.length} and ${symbols.length}`, start);
  }
  return [...dims, ...symbols];
}

export function spellInputs(out: Printer, operands: readonly Value[], numDims: number): string {
  const symbols = operands.length > numDims ? `[${out.values(operands.slice(numDims))}]` : '';
  return `(${out.values(operands.slice(0, numDims))})${symbols}`;
}

/** Reads an expression over values, which are added to `inputs`. A value stays what its first mention makes it. */
export function parseInlineExpr(p: OpParser, inputs: MapInputs): AffineExpr {
  return parseAffineExpr(p, () => {
    const isSymbol = p.accept('symbol');
    const value = p.resolve(isSymbol ? p.enclosed('(', () => p.operand()) : p.operand(), index);
    if (inputs.dims.includes(value)) return dimExpr(inputs.dims.indexOf(value));
    if (inputs.symbols.includes(value)) return symbolExpr(inputs.symbols.indexOf(value));
    return isSymbol ? inputs.symbol(value) : inputs.dim(value);
  });
}

export function parseInlineMap(p: OpParser, open: '[' | '('): AppliedMap {
  const inputs = new MapInputs();
  return inputs.apply(p.list(open, () => parseInlineExpr(p, inputs)));
}

/** The results, without brackets. */
export function spellInlineMap(out: Printer, { map, operands }: AppliedMap): string {
  const nameOf = (kind: 'dim' | 'symbol', position: number): string =>
    kind === 'dim' ? out.value(operands[position]) : `symbol(${out.value(operands[map.numDims + position])})`;
  return map.results.map((result) => result.toString(nameOf)).join(', ');
}
