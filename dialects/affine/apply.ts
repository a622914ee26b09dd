import {
  type AffineExpr,
  type AffineMap,
  AffineMapAttr,
  affineMapProp,
  anyOp,
  CachedSyntax,
  constantInt,
  defineDialect,
  defineOp,
  FoldsConstants,
  fault,
  fromIndex,
  IntegerAttr,
  index,
  indexersOf,
  max,
  min,
  type Operation,
  type OpOf,
  PoisonAttr,
  Pure,
  type Syntax,
  toIndex,
  update,
  variadic,
} from '../../ir/index.ts';
import { operandFor } from './applied-map.ts';
import { isValidDim, isValidSymbol, scopeOf } from './scope.ts';
import { checkInputCount, parseInputs, spellInputs } from './syntax.ts';

defineDialect('affine', {
  summary: 'Loops, conditions and accesses whose indices are affine, and so can be analysed.',
});

/** The inputs of the map that is being evaluated. */
const numbers: number[] = [];

/** The map's results at run time. */
export function evaluateMap(map: AffineMap, inputs: readonly bigint[]): bigint[] {
  const indexers = indexersOf(map);
  const quick = new Array<bigint>(indexers.length);
  for (let i = 0; i < inputs.length; i++) numbers[i] = fromIndex(inputs[i]);
  for (let i = 0; i < indexers.length; i++) {
    const result = indexers[i](numbers);
    if (Number.isNaN(result)) return evaluateExactly(map, inputs);
    quick[i] = toIndex(result);
  }
  return quick;
}

function evaluateExactly(map: AffineMap, inputs: readonly bigint[]): bigint[] {
  const results = map.evaluate(inputs.slice(0, map.numDims), inputs.slice(map.numDims));
  return results?.map((result) => index.wrap(result)) ?? fault(`${map} divides by a number that is not positive`);
}

/** No divisor in the map can be zero or negative. */
export function dividesSafely(map: AffineMap): boolean {
  const isRisky = ({ kind, isBinary, rhs }: AffineExpr): boolean =>
    isBinary && kind !== 'add' && kind !== 'mul' && !(rhs.kind === 'constant' && rhs.value > 0n);
  return !map.results.some((result) => result.some(isRisky));
}

function mapSyntax(field: string, checksInputs: boolean): Syntax<Operation & { readonly map: AffineMap }> {
  return {
    parse(p, draft) {
      const map = p.prop(affineMapProp);
      draft.set({ map, [field]: parseInputs(p, checksInputs ? map : undefined) });
      draft.addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(` ${out.spell(AffineMapAttr.get(op.map))}${spellInputs(out, op.operands, op.map.numDims)}`);
      out.write(out.attrDict(op, ['map']));
    },
  };
}

export const Apply = defineOp('affine.apply', {
  summary: 'The value of an affine map that has one result.',
  operands: { mapOperands: variadic(index) },
  results: { result: index },
  props: { map: affineMapProp },
  traits: Pure | FoldsConstants | CachedSyntax,
  speculatable: (op) => dividesSafely(op.map),
  syntax: mapSyntax('mapOperands', true),
  verify(op) {
    if (op.map.numResults !== 1) return `needs a map with one result, not ${op.map.numResults}`;
    const symbols = op.operands.slice(op.map.numDims);
    const varying = symbols.findIndex((value) => !isValidSymbol(value, scopeOf(op)) && isValidDim(value, scopeOf(op)));
    if (varying >= 0) return `takes a value that varies with a loop as symbol ${varying}; pass it as a dim`;
    return checkInputCount(op.map, op.operands);
  },
  fold(op) {
    const [expr] = op.map.results;
    if (!expr.isBinary && expr.kind !== 'constant') return operandFor(op, expr);
    const folded = op.map.partialConstantFold(op.operands.map(constantInt)).results[0];
    if (folded.kind === 'constant') return IntegerAttr.get(folded.value, index);
    return op.operands.every((operand) => constantInt(operand) !== undefined) ? PoisonAttr.instance : undefined;
  },
  evaluate: ({ mapOperands }, op) => evaluateMap(op.map, mapOperands)[0],
});
export type ApplyOp = OpOf<typeof Apply>;

function defineExtreme(name: 'min' | 'max', summary: string) {
  const pick = name === 'min' ? min : max;
  return defineOp(`affine.${name}`, {
    summary,
    operands: { operands: variadic(index) },
    results: { result: index },
    props: { map: affineMapProp },
    traits: Pure | CachedSyntax | FoldsConstants,
    speculatable: (op) => dividesSafely(op.map),
    syntax: mapSyntax('operands', false),
    verify: (op) => (op.map.numResults === 0 ? 'needs a map that has a result' : checkInputCount(op.map, op.operands)),
    fold(op) {
      const map = op.map.partialConstantFold(op.operands.map(constantInt));
      if (map.numResults === 1 && map.numSymbols === 1 && map.results[0].kind === 'symbol')
        return operandFor(op, map.results[0]);
      if (!map.isConstant()) return map === op.map ? undefined : update(op, { map });
      const [first, ...rest] = map.results.map((result) => result.value);
      return IntegerAttr.get(pick(first, ...rest), index);
    },
    evaluate({ operands }, op) {
      const [first, ...rest] = evaluateMap(op.map, operands);
      return pick(first, ...rest);
    },
  });
}

export const Min = defineExtreme('min', 'The least result of an affine map.');
export const Max = defineExtreme('max', 'The greatest result of an affine map.');
export const MinOrMax = anyOp(Min, Max);
export type MinOp = OpOf<typeof Min>;
export type MaxOp = OpOf<typeof Max>;
