import {
  type AffineExpr,
  AllocationScope,
  affineMapProp,
  anyType,
  counted,
  DenseAttr,
  defineOp,
  defineProp,
  FloatType,
  fault,
  ImplicitTerminator,
  IntegerType,
  i32,
  index,
  intProp,
  Loop,
  listProp,
  max,
  min,
  type OpOf,
  type OpParser,
  POISON,
  type Printer,
  RecursiveEffects,
  type RuntimeValue,
  TensorType,
  type Type,
  typesOf,
  variadic,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { type AppliedMap, MapInputs, withResults } from './applied-map.ts';
import { evaluateMap } from './apply.ts';
import { plainBound } from './for.ts';
import { checkInputs } from './scope.ts';
import { checkInputCount, parseInlineExpr, parseInlineMap, spellInlineMap } from './syntax.ts';
import { Yield } from './yield.ts';

/** How many results of a bounds map belong to each variable. */
const groupsProp = defineProp<readonly number[]>({
  summary: 'a constant of i32 elements',
  decode: (attr) => (attr instanceof DenseAttr && attr.type.element === i32 ? attr.values().map(Number) : undefined),
  encode: (sizes) => DenseAttr.get(TensorType.get([sizes.length], i32), sizes.map(BigInt)),
});

export const Parallel = defineOp('affine.parallel', {
  summary: 'A nest of affine loops whose iterations may run in any order, and whose yields are reduced.',
  operands: { mapOperands: variadic(index) },
  results: { results: variadic(anyType) },
  props: {
    reductions: listProp(arith.AtomicKind),
    lowerBoundsMap: affineMapProp,
    lowerBoundsGroups: groupsProp,
    upperBoundsMap: affineMapProp,
    upperBoundsGroups: groupsProp,
    steps: listProp(intProp()),
  },
  regions: { region: 'block' },
  traits: ImplicitTerminator | RecursiveEffects | AllocationScope,
  endsWith: Yield,
  evaluate({ mapOperands }, op, machine) {
    const split = op.lowerBoundsMap.numInputs;
    const lowers = grouped(evaluateMap(op.lowerBoundsMap, mapOperands.slice(0, split)), op.lowerBoundsGroups);
    const uppers = grouped(evaluateMap(op.upperBoundsMap, mapOperands.slice(split)), op.upperBoundsGroups);
    const { reductions, steps } = op;
    if (steps.some((step) => step <= 0)) fault('a parallel loop has a step that is not positive');
    let totals: RuntimeValue[] = reductions.map((kind, i) => arith.identityOf(kind, op.results[i].type) ?? POISON);
    const visit = (indices: readonly bigint[]): void => {
      const dim = indices.length;
      if (dim < steps.length) {
        const end = min(uppers[dim][0], ...uppers[dim]);
        for (let i = max(lowers[dim][0], ...lowers[dim]); i < end; i += BigInt(steps[dim])) visit([...indices, i]);
        return;
      }
      const yielded = machine.run(op.region, indices);
      totals = reductions.map((kind, i) => arith.evaluateKind(kind, op.results[i].type, totals[i], yielded[i]));
    };
    visit([]);
    return totals;
  },
});
export type ParallelOp = OpOf<typeof Parallel>;

function grouped<Item>(items: readonly Item[], sizes: readonly number[]): Item[][] {
  const rest = [...items];
  return sizes.map((size) => rest.splice(0, size));
}

/** The lower bounds of all variables as one map, and the upper bounds as another. */
export function joinedBoundsOf(op: ParallelOp): [lower: AppliedMap, upper: AppliedMap] {
  const split = op.lowerBoundsMap.numInputs;
  return [
    { map: op.lowerBoundsMap, operands: op.operands.slice(0, split) },
    { map: op.upperBoundsMap, operands: op.operands.slice(split) },
  ];
}

/** The values that one variable of a loop takes. */
export interface Range {
  readonly lower: AppliedMap;
  readonly upper: AppliedMap;
  readonly step: number;
}

export function rangesOf(op: ParallelOp): Range[] {
  const [lower, upper] = joinedBoundsOf(op);
  const lowers = grouped(lower.map.results, op.lowerBoundsGroups);
  const uppers = grouped(upper.map.results, op.upperBoundsGroups);
  return op.steps.map((step, i) => ({
    lower: withResults(lower, lowers[i]),
    upper: withResults(upper, uppers[i]),
    step,
  }));
}

function join(bounds: readonly AppliedMap[]): AppliedMap {
  const inputs = new MapInputs();
  return inputs.apply(bounds.flatMap((bound) => inputs.add(bound)));
}

/** The fields of a parallel loop for its ranges, to create or update one with. */
export function rangeFields(ranges: readonly Range[]) {
  const [lower, upper] = [join(ranges.map((range) => range.lower)), join(ranges.map((range) => range.upper))];
  return {
    mapOperands: [...lower.operands, ...upper.operands],
    lowerBoundsMap: lower.map,
    lowerBoundsGroups: ranges.map((range) => range.lower.map.numResults),
    upperBoundsMap: upper.map,
    upperBoundsGroups: ranges.map((range) => range.upper.map.numResults),
    steps: ranges.map((range) => range.step),
  };
}

function parseBounds(p: OpParser, word: 'max' | 'min'): AppliedMap[] {
  return p.list('(', () => {
    if (p.accept(word)) return parseInlineMap(p, '(');
    const inputs = new MapInputs();
    return inputs.apply([parseInlineExpr(p, inputs)]);
  });
}

function spellBounds(out: Printer, bounds: readonly AppliedMap[], word: 'max' | 'min'): string {
  const spell = (bound: AppliedMap): string =>
    bound.map.numResults === 1 ? spellInlineMap(out, bound) : `${word}(${spellInlineMap(out, bound)})`;
  return `(${bounds.map(spell).join(', ')})`;
}

function parseSteps(p: OpParser): number[] {
  const start = p.start;
  const toStep = (expr: AffineExpr): number => expr.asConstant() ?? p.fail('the steps must be constants', start);
  return parseInlineMap(p, '(').map.results.map(toStep);
}

export function canReduce(kind: arith.AtomicKind, type: Type): boolean {
  if (kind === 'assign') return true;
  if (arith.isFloatKind(kind)) return type instanceof FloatType;
  if (!(type instanceof IntegerType)) return false;
  if (kind === 'maxs' || kind === 'mins') return type.signedness === 'signed';
  return kind === 'maxu' || kind === 'minu' ? type.signedness === 'unsigned' : true;
}

function checkBounds(op: ParallelOp, { map, operands }: AppliedMap, groups: readonly number[]): string | undefined {
  const variables = counted(op.region.args.length, 'variable');
  if (groups.length !== op.region.args.length) return `has ${variables}, but bounds for ${groups.length}`;
  if (groups.some((size) => size <= 0)) return 'has a bound that is the least or greatest of nothing';
  const total = groups.reduce((sum, size) => sum + size, 0);
  if (total !== map.numResults) return `groups ${counted(total, 'bound')}, but their map has ${map.numResults}`;
  return checkInputCount(map, operands) ?? checkInputs(op, operands, map.numDims);
}

Parallel.extend({
  syntax: {
    parse(p, draft) {
      const variables = p.list('(', () => p.argument({ type: index }));
      p.expect('=');
      const lowers = parseBounds(p, 'max');
      p.expect('to');
      const uppers = parseBounds(p, 'min');
      const steps = p.accept('step') ? parseSteps(p) : variables.map(() => 1);
      if ([lowers, uppers, steps].some((list) => list.length !== variables.length))
        draft.fail(
          `needs a lower bound, an upper bound and a step for each of ${counted(variables.length, 'variable')}`,
        );
      draft.set(rangeFields(steps.map((step, i) => ({ lower: lowers[i], upper: uppers[i], step }))));
      const kind = (): arith.AtomicKind =>
        p.kind === 'string' ? p.prop(arith.AtomicKind) : p.expected('a quoted kind');
      const reductions = p.accept('reduce') ? p.enclosed('(', () => p.separated(kind)) : [];
      draft.set({ reductions, results: p.arrowTypes(), region: p.region(variables) });
      draft.addAttrs(p.attrDict());
    },
    print(out, op) {
      const ranges = rangesOf(op);
      const [lowers, uppers] = [ranges.map((range) => range.lower), ranges.map((range) => range.upper)];
      out.write(` (${out.values(op.region.args)}) = ${spellBounds(out, lowers, 'max')}`);
      out.write(` to ${spellBounds(out, uppers, 'min')}`);
      if (op.steps.some((step) => step !== 1)) out.write(` step (${op.steps.join(', ')})`);
      const kinds = op.reductions.map((kind) => `"${kind}"`).join(', ');
      out.write(op.results.length > 0 ? ` reduce (${kinds}) -> (${out.types(typesOf(op.results))}) ` : ' ');
      out.region(op.region, { args: false });
      out.write(out.attrDict(op, [...op.def.layout.propsByName.keys()]));
    },
  },
  verify(op) {
    const { reductions, results, steps, region } = op;
    if (steps.length !== region.args.length || region.args.some((arg) => arg.type !== index))
      return `needs one index as an argument of its body for each of its ${counted(steps.length, 'step')}`;
    if (reductions.length !== results.length)
      return `has ${counted(results.length, 'result')}, but ${counted(reductions.length, 'reduction')}`;
    const wrong = reductions.findIndex((kind, i) => !canReduce(kind, results[i].type));
    if (wrong >= 0) return `cannot reduce ${results[wrong].type} by "${reductions[wrong]}"`;
    const [lower, upper] = joinedBoundsOf(op);
    return checkBounds(op, lower, op.lowerBoundsGroups) ?? checkBounds(op, upper, op.upperBoundsGroups);
  },
});

Loop.implement(Parallel, (op) => ({
  bodies: [op.region],
  inductions: rangesOf(op).map(({ lower, upper, step }, i) => ({
    variable: op.region.args[i],
    lower: plainBound(lower),
    upper: plainBound(upper),
    step,
  })),
  carried: [],
  tripCount: undefined,
}));
