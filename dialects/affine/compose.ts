/** Index arithmetic that looks through the `affine.apply` ops behind its operands, so that chains never build up. */
import {
  AffineExpr,
  AffineMap,
  type Builder,
  constantExpr,
  dimExpr,
  type Mixed,
  max,
  min,
  rowMajorStrides,
  sameElements,
  simplifyMap,
  summands,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import {
  type AppliedMap,
  bindMap,
  canonicalizeMap,
  concatMaps,
  MapInputs,
  operandFor,
  withResults,
} from './applied-map.ts';
import { Apply, Max, Min } from './apply.ts';
import { DelinearizeIndex, innerBasis } from './linearize.ts';

/** In unreachable code an op can depend on itself, so composing must stop somewhere. */
const MOST_COMPOSED_INPUTS = 10_000;

function inlineProducers(applied: AppliedMap): AppliedMap {
  if (!applied.operands.some((operand) => operand.producer(Apply))) return applied;
  const inputs = new MapInputs();
  let results = inputs.append(applied);
  for (let dim = 0, symbol = 0; dim + symbol < MOST_COMPOSED_INPUTS; ) {
    const isDim = dim < inputs.dims.length;
    if (!isDim && symbol === inputs.symbols.length) break;
    const producer = (isDim ? inputs.dims[dim] : inputs.symbols[symbol]).producer(Apply);
    const input = isDim ? dimExpr(dim++) : symbolExpr(symbol++);
    if (!producer || !results.some((result) => result.contains(input))) continue;
    const [inner] = inputs.append(canonicalizeMap(producer));
    const composed = results.map((result) => result.substitute((expr) => (expr === input ? inner : undefined)));
    // A factor or a divisor must stay symbolic.
    if (inner.isSymbolic || !composed.some((result) => result.some(isNonAffine))) results = composed;
  }
  return inputs.apply(results);
}

/** Puts the map of each `affine.apply` operand in its place, all the way up, and simplifies. */
export function composeMap(applied: AppliedMap): AppliedMap {
  const composed = canonicalizeMap(inlineProducers(applied));
  const rejoined = rejoinIndices(composed);
  return rejoined ? composeMap(rejoined) : { map: simplifyMap(composed.map), operands: composed.operands };
}

/** With `r = delinearize_index x into (4, 5)`, the terms `r#0 * 5 + r#1` of a sum are `x`. */
function rejoinIndices(applied: AppliedMap): AppliedMap | undefined {
  for (const operand of applied.operands) {
    const split = operand.producer(DelinearizeIndex);
    if (!split || operand.index !== 0 || split.results.length < 2) continue;
    const sizes = innerBasis(split.basis, split.results.length);
    const hasAll = split.results.every((result) => applied.operands.includes(result));
    if (!hasAll || !sizes.every((size) => typeof size === 'number')) continue;
    const inputs = new MapInputs();
    const results = inputs.add(applied);
    const inputOf = (value: Value): AffineExpr =>
      inputs.dims.includes(value) ? inputs.dim(value) : inputs.symbol(value);
    const terms = rowMajorStrides([1, ...sizes]).map((stride, i) => inputOf(split.results[i]).mul(stride));
    const whole = terms[0].isSymbolic ? inputs.symbol(split.linearIndex) : inputs.dim(split.linearIndex);
    const rejoin = (expr: AffineExpr): AffineExpr | undefined => {
      const parts = summands(expr);
      if (!terms.every((term) => parts.includes(term))) return undefined;
      const others = parts.filter((part, i) => !terms.includes(part) || parts.indexOf(part) !== i);
      return others.reduce((sum, part) => sum.add(part.substitute(rejoin)), whole);
    };
    const rejoined = results.map((result) => result.substitute(rejoin));
    if (!sameElements(rejoined, results)) return inputs.apply(rejoined);
  }
  return undefined;
}

function isNonAffine({ kind, isBinary, lhs, rhs }: AffineExpr): boolean {
  return isBinary && kind !== 'add' && !rhs.isSymbolic && !(kind === 'mul' && lhs.isSymbolic);
}

/** Like `composeMap`, result by result, so that the operands come in the order that the results need them. */
function composeEachResult(applied: AppliedMap): AppliedMap {
  const parts = applied.map.results.map((result) => {
    const part = withResults(applied, [result]);
    return canonicalizeMap(part.operands.some((operand) => operand.producer(Apply)) ? composeMap(part) : part);
  });
  return canonicalizeMap(concatMaps(parts));
}

/** Expressions stand for the map that has their dims, and a symbol for each further operand. */
export type MapLike = AffineMap | AffineExpr | readonly AffineExpr[];

function bind(like: MapLike, operands: readonly Mixed[]): AppliedMap {
  if (like instanceof AffineMap) return bindMap(like, operands);
  const { numDims, results } = AffineMap.infer(like instanceof AffineExpr ? [like] : like);
  return bindMap(AffineMap.get(numDims, operands.length - numDims, results), operands);
}

/** An `affine.apply` of the composed map, even if it is a constant or a bare operand. */
export function applyComposed(builder: Builder, map: MapLike, operands: readonly Mixed[]): Value {
  return emitApply(builder, composeMap(bind(map, operands)));
}

/** An `affine.apply` of exactly this map. */
export function emitApply(builder: Builder, { map, operands }: AppliedMap): Value {
  return builder.emit(Apply, { map, mapOperands: operands });
}

/** The map's value: a number or an existing value where it comes to that, else a new `affine.apply`. */
export function applyFolded(builder: Builder, map: MapLike, operands: readonly Mixed[]): Mixed {
  const composed = composeMap(bind(map, operands));
  const [expr] = composed.map.results;
  if (expr.kind === 'constant') return exactIndex(builder, expr.value);
  return operandFor(composed, expr) ?? emitApply(builder, composed);
}

/** `applyFolded` for each result. */
export function applyAllFolded(builder: Builder, map: MapLike, operands: readonly Mixed[]): Mixed[] {
  const bound = bind(map, operands);
  return bound.map.results.map((result) => applyFolded(builder, bound.map.withResults([result]), bound.operands));
}

function exactIndex(builder: Builder, value: bigint): Mixed {
  return Number.isSafeInteger(Number(value)) ? Number(value) : builder.index(value);
}

/** An `affine.min`, with the maps that make its operands composed into it. */
export function minComposed(builder: Builder, map: MapLike, operands: readonly Mixed[]): Value {
  return builder.emit(Min, { ...composeEachResult(bind(map, operands)) });
}

/** An `affine.max`, with the maps that make its operands composed into it. */
export function maxComposed(builder: Builder, map: MapLike, operands: readonly Mixed[]): Value {
  return builder.emit(Max, { ...composeEachResult(bind(map, operands)) });
}

function extremeFolded(builder: Builder, kind: typeof Min, applied: AppliedMap): Mixed {
  const { map, operands } = composeEachResult(applied);
  if (!map.isConstant()) return builder.fold(kind, { map, operands });
  const [first, ...rest] = map.results.map((result) => result.value);
  return exactIndex(builder, kind === Min ? min(first, ...rest) : max(first, ...rest));
}

/** The least result of the map, as a number if it is known. */
export function minFolded(builder: Builder, map: MapLike, operands: readonly Mixed[]): Mixed {
  return extremeFolded(builder, Min, bind(map, operands));
}

/** The greatest result of the map, as a number if it is known. */
export function maxFolded(builder: Builder, map: MapLike, operands: readonly Mixed[]): Mixed {
  return extremeFolded(builder, Max, bind(map, operands));
}

/** The product of some indices, folded as by `applyFolded`. */
export function productFolded(builder: Builder, factors: readonly Mixed[]): Mixed {
  const product = factors.reduce<AffineExpr>((total, _, i) => total.mul(symbolExpr(i)), constantExpr(1));
  return applyFolded(builder, product, factors);
}
