import {
  anyType,
  defineOp,
  fault,
  ImplicitTerminator,
  IntegerSetAttr,
  index,
  integerSetProp,
  NoRegionArguments,
  type OpOf,
  RecursiveEffects,
  RegionFlow,
  typesOf,
  variadic,
} from '../../ir/index.ts';
import type { AppliedMap } from './applied-map.ts';
import { dividesSafely } from './apply.ts';
import { checkInputs } from './scope.ts';
import { checkInputCount, parseInputs, spellInputs } from './syntax.ts';
import { Yield } from './yield.ts';

export const If = defineOp('affine.if', {
  summary: 'Runs one region if its operands lie in an integer set, and the other if they do not.',
  operands: { operands: variadic(index) },
  results: { results: variadic(anyType) },
  props: { condition: integerSetProp },
  regions: { thenRegion: 'block', elseRegion: 'any' },
  traits: ImplicitTerminator | RecursiveEffects | NoRegionArguments,
  speculatable: (op) => dividesSafely(op.condition.toMap()),
  endsWith: Yield,
  syntax: {
    parse(p, draft) {
      const condition = p.prop(integerSetProp);
      draft.set({ condition, operands: parseInputs(p, condition), results: p.arrowTypes(), thenRegion: p.region() });
      if (p.accept('else')) draft.set({ elseRegion: p.region() });
      draft.addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(
        ` ${out.spell(IntegerSetAttr.get(op.condition))}${spellInputs(out, op.operands, op.condition.numDims)}`,
      );
      out.write(`${out.arrowTypes(typesOf(op.results))} `);
      out.region(op.thenRegion, { args: false });
      if (!op.elseRegion.isEmpty) {
        out.write(' else ');
        out.region(op.elseRegion, { args: false });
      }
      out.write(out.attrDict(op, ['condition']));
    },
  },
  verify(op) {
    if (op.results.length > 0 && op.elseRegion.isEmpty) return `has results, so it needs an 'else' region`;
    return checkInputCount(op.condition, op.operands) ?? checkInputs(op, op.operands, op.condition.numDims);
  },
  evaluate({ operands }, { condition, thenRegion, elseRegion }, machine) {
    const holds =
      condition.contains(operands.slice(0, condition.numDims), operands.slice(condition.numDims)) ??
      fault(`${condition} divides by a number that is not positive`);
    const region = holds ? thenRegion : elseRegion;
    return region.isEmpty ? [] : machine.run(region, []);
  },
});
export type IfOp = OpOf<typeof If>;

/** The constraints as the results of a map. */
export const conditionOf = (op: IfOp): AppliedMap => ({ map: op.condition.toMap(), operands: op.operands });

RegionFlow.implement(If, (op) => ({
  edges: () =>
    op.regions.flatMap(({ first }, i) => {
      const entering = { from: op, to: first && op.regions[i], sources: [], targets: [] };
      if (!first) return [entering];
      return [entering, { from: first.terminator, to: undefined, sources: first.terminator.uses, targets: op.results }];
    }),
}));
