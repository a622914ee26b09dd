import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import { endOf, type Pattern, type Region, type Type, typesOf, type Value } from '../../ir/index.ts';
import { type Translator, translation } from './translator.ts';

/** TOSA lets the types on the two sides of a region's edge differ in how much they say of the shape. Scf does not. */
const castAll = (t: Translator, values: readonly Value[], types: readonly Type[]): Value[] =>
  types.map((type, i) => tensor.castTo(t.builder, values[i], type));

/** A region that has the ops of `old`, run on `passed` or else on its own arguments, and ends as `finish` says. */
function rebuild(
  t: Translator,
  old: Region,
  { args = [], passed }: { args?: readonly Type[]; passed?: readonly Value[] },
  finish: (yielded: readonly Value[], args: readonly Value[]) => unknown,
): Region {
  return t.builder.region(args, (own, block) =>
    finish(t.builder.inlineBody(old.entry, endOf(block), castAll(t, passed ?? own, typesOf(old.args))), own),
  );
}

const yieldAs =
  (t: Translator, types: readonly Type[]) =>
  (yielded: readonly Value[]): unknown =>
    t.builder.create(scf.Yield, { operands: castAll(t, yielded, types) });

/** cond_if c (x = a) { ... x ... }  =>  scf.if (extract c) { ... a ... } */
const condIf = translation(tosa.If, (op, t) => {
  const results = typesOf(op.results);
  const [thenRegion, elseRegion] = op.regions.map((region) =>
    rebuild(t, region, { passed: op.inputList }, yieldAs(t, results)),
  );
  return t.builder.create(scf.If, { condition: t.scalar(op.condition), results, thenRegion, elseRegion }).results;
});

/** while_loop (x = a) { yield c } do { ... }  =>  scf.while (x = a) { condition (extract c) x } do { ... } */
const whileLoop = translation(tosa.While, (op, t) => {
  const args = typesOf(op.bodyGraph.args);
  const before = rebuild(t, op.condGraph, { args }, ([goesOn], carried) =>
    t.builder.create(scf.Condition, { condition: t.scalar(goesOn), args: carried }),
  );
  const after = rebuild(t, op.bodyGraph, { args }, yieldAs(t, args));
  return t.builder.create(scf.While, { inits: castAll(t, op.inputList, args), results: args, before, after }).results;
});

export const controlFlowLowerings: readonly Pattern[] = [condIf, whileLoop];
