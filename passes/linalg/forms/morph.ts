/** Moves ops between their three spellings: named (`linalg.add`), category (`linalg.elementwise`) and generic. */
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  anyOp,
  definePass,
  definePatternPass,
  FloatType,
  type Operation,
  type OpMatcher,
  option,
  type Pattern,
  pattern,
  type Rewriter,
  rewriteGreedily,
} from '../../../ir/index.ts';
import { unfoldInputMaps } from '../fusion/decompose.ts';
import { generalizeNamedOp } from './generalize.ts';
import { categoryFormOf, type NamedForm, namedFormOf } from './recognize.ts';

const Category = anyOp(linalg.Elementwise, linalg.Contract);

/** Replaces the op with the named op that it spells out. */
export function specialize(rw: Rewriter, view: linalg.StructuredOp): Operation | string {
  const form = namedFormOf(view);
  if (typeof form === 'string') return form;
  const named = rw.focus(view.op).createNamed(form.def, form.fields);
  rw.replace(view.op, named);
  return named;
}

function morph(
  name: string,
  root: OpMatcher<unknown>,
  formOf: (view: linalg.StructuredOp) => NamedForm | string,
): Pattern {
  return pattern(name, root, {
    match: (op) => formOf(linalg.structured(op)),
    rewrite: ({ def, fields }, rw) => rw.createNamed(def, fields),
  });
}

/** The elementwise ops that pipelines written for MLIR 22 expect from specializing, and on floats only. */
const BASIC_FUNCTIONS = anyOp(linalg.Exp, linalg.Add, linalg.Sub, linalg.Mul, linalg.Div);

/** generic { arith.addf }  =>  linalg.add */
function genericToNamed(allFunctions: boolean): Pattern {
  return morph('specialize-generic-op', linalg.Generic, (view) => {
    const form = namedFormOf(view);
    if (allFunctions || typeof form === 'string' || ![...linalg.pointwiseOps.values()].some((def) => def === form.def))
      return form;
    const isBasic = BASIC_FUNCTIONS.covers(form.def) && view.yielded[0].is(FloatType);
    return isBasic ? form : `'${form.def.name}' on this type needs the option all-functions`;
  });
}

const allFunctions = option.boolean('Name every elementwise function, beyond exp, add, sub, mul and div on floats');

/** generic { arith.addf }  =>  linalg.elementwise kind=add */
const genericToCategory = morph('generic-to-category-op', linalg.Generic, categoryFormOf);

/** linalg.elementwise kind=add  =>  linalg.add */
const categoryToNamed = morph('category-to-named-op', Category, namedFormOf);

/** linalg.add  =>  linalg.elementwise kind=add */
const namedToCategory = [...linalg.pointwiseOps].map(([kind, def]) =>
  morph('named-to-category-op', def, ({ inputs, inits, maps }) => ({
    def: linalg.Elementwise,
    fields: { kind, inputs, outputs: inits, indexingMaps: maps },
  })),
);

definePatternPass('linalg-specialize-generic-ops', {
  summary: 'Turns each linalg.generic that spells out a named op into that op.',
  options: { allFunctions },
  patterns: (options) => [genericToNamed(options.allFunctions), unfoldInputMaps],
});

definePass('linalg-morph-ops', {
  summary: 'Converts structured ops between their named, category and generic forms.',
  options: {
    namedToCategory: option.boolean('Turn linalg.add and its kin into linalg.elementwise'),
    categoryToNamed: option.boolean('Turn linalg.elementwise and linalg.contract into named ops'),
    namedToGeneric: option.boolean('Turn every named op into linalg.generic'),
    categoryToGeneric: option.boolean('Turn linalg.elementwise and linalg.contract into linalg.generic'),
    genericToNamed: option.boolean('Turn linalg.generic into named ops'),
    genericToCategory: option.boolean('Turn linalg.generic into linalg.elementwise and linalg.contract'),
    allFunctions,
  },
  run(root, options) {
    // One direction at a time, since opposite ones would undo each other without end.
    if (options.namedToCategory) rewriteGreedily(root, namedToCategory);
    if (options.categoryToNamed) rewriteGreedily(root, [categoryToNamed]);
    if (options.namedToGeneric) rewriteGreedily(root, [generalizeNamedOp]);
    if (options.categoryToGeneric) rewriteGreedily(root, [{ ...generalizeNamedOp, root: Category }]);
    if (options.genericToNamed) rewriteGreedily(root, [genericToNamed(options.allFunctions)]);
    if (options.genericToCategory) rewriteGreedily(root, [genericToCategory]);
  },
});

/** elementwise ins(transpose x)  =>  elementwise ins(x), under another map; and the same for a broadcast */
const foldMovesIntoElementwise = pattern('fold-moves-into-elementwise', linalg.Elementwise, {
  match(op) {
    const moves = op.inputs.map((input) =>
      linalg.Structured.of(input.producer(anyOp(linalg.Transpose, linalg.Broadcast))),
    );
    return moves.some((move) => move) ? moves : 'no input is a transpose or a broadcast';
  },
  rewrite(moves, rw, op) {
    rw.update(op, {
      inputs: op.inputs.map((input, i) => moves[i]?.inputs[0] ?? input),
      indexingMaps: op.indexingMaps.map((map, i) => moves[i]?.maps[0].compose(map) ?? map),
    });
  },
});

definePatternPass('linalg-fold-into-elementwise', {
  summary: 'Absorbs transposes and broadcasts into the indexing maps of linalg.elementwise.',
  patterns: () => [foldMovesIntoElementwise],
});
