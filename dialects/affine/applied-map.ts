import {
  type AffineExpr,
  AffineMap,
  constantExpr,
  constantInt,
  dimExpr,
  type Mixed,
  sameElements,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import { isValidDim, isValidSymbol } from './scope.ts';

/** A map with the values of its inputs: the dims, then the symbols. */
export interface AppliedMap {
  readonly map: AffineMap;
  readonly operands: readonly Value[];
}

export const dimsOf = ({ map, operands }: AppliedMap): readonly Value[] => operands.slice(0, map.numDims);
export const symbolsOf = ({ map, operands }: AppliedMap): readonly Value[] => operands.slice(map.numDims);

export function sameApplied(a: AppliedMap, b: AppliedMap): boolean {
  return a.map === b.map && sameElements(a.operands, b.operands);
}

export function constantMap(...values: (number | bigint)[]): AppliedMap {
  return { map: AffineMap.constant(...values), operands: [] };
}

/** The values as the results of a map. */
export function identityOn(operands: readonly Value[]): AppliedMap {
  return { map: AffineMap.identity(operands.length), operands };
}

export function withResults({ map, operands }: AppliedMap, results: readonly AffineExpr[]): AppliedMap {
  return { map: map.withResults(results), operands };
}

/** The operand that `expr` stands for, if it is a bare dim or symbol. */
export function operandFor({ map, operands }: AppliedMap, expr: AffineExpr): Value | undefined {
  if (expr.kind === 'dim') return operands[expr.position];
  return expr.kind === 'symbol' ? operands[map.numDims + expr.position] : undefined;
}

/** Collects the operands of a map whose expressions are being put together. */
export class MapInputs {
  readonly dims: Value[] = [];
  readonly symbols: Value[] = [];

  /** These two give the same input each time that they are given the same value. */
  dim(value: Value): AffineExpr {
    return dimExpr(this.dims.includes(value) ? this.dims.indexOf(value) : this.dims.push(value) - 1);
  }

  symbol(value: Value): AffineExpr {
    return symbolExpr(this.symbols.includes(value) ? this.symbols.indexOf(value) : this.symbols.push(value) - 1);
  }

  /** The results of `applied`, over these inputs. */
  add(applied: AppliedMap): AffineExpr[] {
    const dims = dimsOf(applied).map((value) => this.dim(value));
    const symbols = symbolsOf(applied).map((value) => this.symbol(value));
    return applied.map.results.map((result) => result.replace(dims, symbols));
  }

  /** Like `add`, with new inputs even for values that have one. */
  append(applied: AppliedMap): AffineExpr[] {
    const { results } = applied.map.shiftDims(this.dims.length).shiftSymbols(this.symbols.length);
    this.dims.push(...dimsOf(applied));
    this.symbols.push(...symbolsOf(applied));
    return [...results];
  }

  apply(results: readonly AffineExpr[]): AppliedMap {
    const map = AffineMap.get(this.dims.length, this.symbols.length, results);
    return { map, operands: [...this.dims, ...this.symbols] };
  }
}

/** One map with the results of all, in order. */
export function concatMaps(parts: readonly AppliedMap[]): AppliedMap {
  const inputs = new MapInputs();
  return inputs.apply(parts.flatMap((part) => inputs.append(part)));
}

/** Applies a map to numbers and values. The numbers move into the map. */
export function bindMap(map: AffineMap, operands: readonly Mixed[]): AppliedMap {
  const dims: Value[] = [];
  const symbols: Value[] = [];
  const inputs = operands.map((operand, i) => {
    if (typeof operand === 'number') return constantExpr(operand);
    return i < map.numDims ? dimExpr(dims.push(operand) - 1) : symbolExpr(symbols.push(operand) - 1);
  });
  return {
    map: map.replace(inputs.slice(0, map.numDims), inputs.slice(map.numDims), dims.length, symbols.length),
    operands: [...dims, ...symbols],
  };
}

/** Each value that can be a symbol becomes one, constants move into the map, and unused or repeated operands go. */
export function canonicalizeMap(applied: AppliedMap): AppliedMap {
  const { map, operands } = applied;
  if (operands.length === 0) return applied;
  const isUsed = (i: number): boolean => (i < map.numDims ? map.usesDim(i) : map.usesSymbol(i - map.numDims));
  const changesKind = (i: number): boolean =>
    isValidSymbol(operands[i]) ? i < map.numDims : i >= map.numDims && isValidDim(operands[i]);
  const staysPut = (operand: Value, i: number): boolean =>
    !operand.constant && operands.indexOf(operand) === i && isUsed(i) && !changesKind(i);
  // A copy, since an op's own list changes with the op.
  if (operands.every(staysPut)) return { map, operands: [...operands] };
  const inputs = new MapInputs();
  const replacements: AffineExpr[] = [];
  const used = [...operands.keys()].filter(isUsed);
  const changing = used.filter(changesKind);
  for (const i of [...used.filter((position) => !changing.includes(position)), ...changing]) {
    const constant = constantInt(operands[i]);
    const isDim = i < map.numDims !== changing.includes(i);
    if (constant !== undefined) replacements[i] = constantExpr(constant);
    else replacements[i] = isDim ? inputs.dim(operands[i]) : inputs.symbol(operands[i]);
  }
  const [dims, symbols] = [replacements.slice(0, map.numDims), replacements.slice(map.numDims)];
  return inputs.apply(map.results.map((result) => result.replace(dims, symbols)));
}
