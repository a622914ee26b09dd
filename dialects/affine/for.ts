import {
  AffineMap,
  AffineMapAttr,
  AllocationScope,
  affineMapProp,
  anyType,
  type Block,
  type Builder,
  before,
  ceilDiv,
  checkPassed,
  counted,
  defineOp,
  type FlowEdge,
  ImplicitTerminator,
  IntegerAttr,
  index,
  intProp,
  Loop,
  type Mixed,
  max,
  min,
  type OpOf,
  type OpParser,
  type Printer,
  RecursiveEffects,
  RegionFlow,
  type Rewriter,
  type RuntimeValue,
  symbolExpr,
  typesOf,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { type AppliedMap, constantMap, operandFor } from './applied-map.ts';
import { dividesSafely, evaluateMap } from './apply.ts';
import { checkInputs } from './scope.ts';
import { checkInputCount, parseInputs, spellInputs } from './syntax.ts';
import { Yield } from './yield.ts';

export const For = defineOp('affine.for', {
  summary: 'A loop from the greatest result of one map up to the least of another, by a constant step.',
  operands: { lowerBoundOperands: variadic(index), upperBoundOperands: variadic(index), inits: variadic(anyType) },
  results: { results: variadic(anyType) },
  props: { lowerBoundMap: affineMapProp, upperBoundMap: affineMapProp, step: intProp(index) },
  regions: { region: 'block' },
  traits: ImplicitTerminator | RecursiveEffects | AllocationScope,
  speculatable: (op) => dividesSafely(op.lowerBoundMap) && dividesSafely(op.upperBoundMap),
  endsWith: Yield,
  defaultResults: (op) => typesOf(op.inits),
  evaluate({ lowerBoundOperands, upperBoundOperands, inits }, op, machine) {
    const [lower, ...lowers] = evaluateMap(op.lowerBoundMap, lowerBoundOperands);
    const [upper, ...uppers] = evaluateMap(op.upperBoundMap, upperBoundOperands);
    const [end, step] = [min(upper, ...uppers), BigInt(op.step)];
    let carried: readonly RuntimeValue[] = inits;
    for (let i = max(lower, ...lowers); i < end; i += step) carried = machine.run(op.region, [i, ...carried]);
    return carried;
  },
});
export type ForOp = OpOf<typeof For>;

export const bodyOf = (loop: ForOp): Block => loop.region.entry;
export const variableOf = (loop: ForOp): Value => loop.region.args[0];
export const carriedArgsOf = (loop: ForOp): readonly Value[] => loop.region.args.slice(1);
export const lowerBoundOf = (op: ForOp): AppliedMap => ({ map: op.lowerBoundMap, operands: op.lowerBoundOperands });
export const upperBoundOf = (op: ForOp): AppliedMap => ({ map: op.upperBoundMap, operands: op.upperBoundOperands });

/** The loop whose iterations this value counts. */
export function loopOfVariable(value: Value): ForOp | undefined {
  const owner = value.argumentOf?.parentOp;
  return value.index === 0 && owner?.is(For) ? owner : undefined;
}

/** The fields of a loop for its bounds, to create or update one with. */
export function lowerBoundFields({
  map,
  operands,
}: AppliedMap): Pick<ForOp, 'lowerBoundMap'> & { lowerBoundOperands: readonly Value[] } {
  return { lowerBoundMap: map, lowerBoundOperands: operands };
}

export function upperBoundFields({
  map,
  operands,
}: AppliedMap): Pick<ForOp, 'upperBoundMap'> & { upperBoundOperands: readonly Value[] } {
  return { upperBoundMap: map, upperBoundOperands: operands };
}

/** The trip count of a loop whose bounds are written as numbers. */
export function plainTripCount({ lowerBoundMap, upperBoundMap, step }: ForOp): bigint | undefined {
  if (![lowerBoundMap, upperBoundMap].every((map) => map.numResults === 1 && map.isConstant())) return undefined;
  return max(0n, ceilDiv(upperBoundMap.results[0].value - lowerBoundMap.results[0].value, BigInt(step)));
}

export type Bound = Mixed | AppliedMap;

function toApplied(bound: Bound): AppliedMap {
  if (typeof bound === 'number') return constantMap(bound);
  return 'map' in bound ? bound : { map: AffineMap.identity(1), operands: [bound] };
}

/** Creates a loop. `build` fills the body, and gives what to yield for the values that are carried. */
export function buildFor(
  builder: Builder,
  { lower, upper, step = 1, inits = [] }: { lower: Bound; upper: Bound; step?: number; inits?: readonly Value[] },
  build?: (variable: Value, carried: readonly Value[]) => readonly Value[] | void,
): ForOp {
  const region = builder.region([index, ...typesOf(inits)]);
  const bounds = { ...lowerBoundFields(toApplied(lower)), ...upperBoundFields(toApplied(upper)) };
  const loop = builder.create(For, { ...bounds, step, inits, region });
  // The body is filled in place, since what is a valid symbol depends on the surroundings.
  builder.at({ block: region.entry, anchor: undefined }, () => {
    const carried = carriedArgsOf(loop);
    builder.create(Yield, { operands: build?.(variableOf(loop), carried) ?? carried });
  });
  return loop;
}

function parseBound(p: OpParser, word: 'max' | 'min'): AppliedMap {
  const hasWord = p.accept(word);
  if (p.atOperand) return { map: AffineMap.get(0, 1, [symbolExpr(0)]), operands: [p.resolve(p.operand(), index)] };
  const start = p.start;
  const attr = p.attribute(index);
  if (attr instanceof IntegerAttr) return constantMap(attr.value);
  if (!(attr instanceof AffineMapAttr)) p.fail('a loop bound is a number, a value or an affine map', start);
  if (attr.value.numResults > 1 && !hasWord) p.fail(`a bound with several results needs '${word}' before it`, start);
  return { map: attr.value, operands: parseInputs(p, attr.value) };
}

function spellBound(out: Printer, { map, operands }: AppliedMap, word: 'max' | 'min'): string {
  const [first] = map.results;
  if (map.numResults === 1 && map.numInputs === 0) return String(first);
  if (map.numResults === 1 && map.numInputs === 1 && first.kind === 'symbol') return out.value(operands[0]);
  const prefix = map.numResults === 1 ? '' : `${word} `;
  return `${prefix}${out.spell(AffineMapAttr.get(map))}${spellInputs(out, operands, map.numDims)}`;
}

function checkBound(op: ForOp, { map, operands }: AppliedMap): string | undefined {
  if (map.numResults === 0) return 'has a bound whose map has no result';
  return checkInputCount(map, operands) ?? checkInputs(op, operands, map.numDims);
}

For.extend({
  syntax: {
    parse(p, draft) {
      const variable = p.argument({ type: index });
      p.expect('=');
      const lower = parseBound(p, 'max');
      p.expect('to');
      const upper = parseBound(p, 'min');
      const step = p.accept('step') ? p.integer() : 1;
      const { args, inits } = p.accept('iter_args') ? p.assignments() : { args: [], inits: undefined };
      const results = inits ? p.arrowTypes() : [];
      if (args.length !== results.length)
        draft.fail(`carries ${counted(args.length, 'value')}, but has ${counted(results.length, 'result type')}`);
      draft.set({ ...lowerBoundFields(lower), ...upperBoundFields(upper), step, results });
      draft.set({ inits: p.resolveAll(inits ?? [], results) });
      draft.set({ region: p.region([variable, ...p.declare(args, results)]) });
      draft.addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(` ${out.value(variableOf(op))} = ${spellBound(out, lowerBoundOf(op), 'max')}`);
      out.write(` to ${spellBound(out, upperBoundOf(op), 'min')}${op.step === 1 ? '' : ` step ${op.step}`}`);
      if (op.inits.length > 0)
        out.write(` iter_args(${out.assignments(carriedArgsOf(op), op.inits)}) -> (${out.types(typesOf(op.results))})`);
      out.write(' ');
      out.region(op.region, { args: false });
      out.write(out.attrDict(op, ['lowerBoundMap', 'upperBoundMap', 'step']));
    },
  },
  verify(op) {
    if (op.step <= 0) return `needs a positive step, not ${op.step}`;
    if (op.region.args[0]?.type !== index) return 'needs an index as the first argument of its body';
    return (
      checkBound(op, lowerBoundOf(op)) ??
      checkBound(op, upperBoundOf(op)) ??
      checkPassed(op.inits, typesOf(carriedArgsOf(op)), 'its body') ??
      checkPassed(op.inits, typesOf(op.results), 'its result list')
    );
  },
});

/** A bound that is one number or one value. */
export function plainBound(bound: AppliedMap): Mixed | undefined {
  if (bound.map.numResults !== 1) return undefined;
  return bound.map.asSingleConstant() ?? operandFor(bound, bound.map.results[0]);
}

/** Replaces the loop with one that also carries `inits`. `next` builds what to yield for them. */
export function carryMore(
  rewriter: Rewriter,
  loop: ForOp,
  inits: readonly Value[],
  next: (args: readonly Value[]) => readonly Value[],
): ForOp {
  const all = [...loop.inits, ...inits];
  const wider = rewriter.at(before(loop), () => rewriter.recreate(loop, { inits: all, results: typesOf(all) }));
  const { terminator } = bodyOf(wider);
  const args = inits.map((init) => bodyOf(wider).addArgument(init.type, init.loc));
  const yielded = rewriter.at(before(terminator), () => next(args));
  rewriter.modify(terminator, () => terminator.setOperands([...terminator.operands, ...yielded]));
  rewriter.replace(loop, wider.results.slice(0, loop.results.length));
  return wider;
}

Loop.implement(For, (op) => ({
  bodies: [op.region],
  inductions: [
    {
      variable: variableOf(op),
      lower: plainBound(lowerBoundOf(op)),
      upper: plainBound(upperBoundOf(op)),
      step: op.step,
    },
  ],
  carried: op.usesOf('inits').map((init, i) => ({
    init,
    arg: op.region.args[i + 1],
    yielded: bodyOf(op).terminator.uses[i],
    result: op.results[i],
  })),
  tripCount: plainTripCount(op),
  carryMore: (rewriter, inits, next) => carryMore(rewriter, op, inits, next),
}));

RegionFlow.implement(For, (op) => ({
  edges(constantOf) {
    const trips = constantOf && plainTripCount(op);
    const { terminator } = bodyOf(op);
    const [sources, targets] = [op.usesOf('inits'), carriedArgsOf(op)];
    const enter: FlowEdge = { from: op, to: op.region, sources, targets };
    const skip: FlowEdge = { from: op, to: undefined, sources, targets: op.results };
    const repeat: FlowEdge = { from: terminator, to: op.region, sources: terminator.uses, targets };
    const exit: FlowEdge = { from: terminator, to: undefined, sources: terminator.uses, targets: op.results };
    if (trips === undefined) return [enter, exit, repeat, skip];
    return trips === 0n ? [skip] : trips > 1n ? [enter, exit, repeat] : [enter, exit];
  },
}));
