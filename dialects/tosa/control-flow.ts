import {
  asGrid,
  counted,
  defineOp,
  elementTypeOf,
  fault,
  isDynamic,
  isTrue,
  Loop,
  mayHaveSameShape,
  NONE,
  Pure,
  RecursiveEffects,
  type Region,
  ReturnLike,
  type RuntimeValue,
  stringProp,
  typesOf,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { shapeOfType } from './shapes.ts';
import { operatorSyntax } from './syntax.ts';
import { boolTensor, tensor } from './types.ts';

export const Yield = defineOp('tosa.yield', {
  summary: 'Ends a region, and hands tensors to the op around it.',
  operands: { inputs: variadic(tensor) },
  traits: ReturnLike | Pure,
  syntax: {
    parse(p, draft) {
      const refs = p.operands();
      draft.addAttrs(p.attrDict());
      p.expect(':');
      draft.refer('inputs', refs, refs.length > 0 ? p.types() : []);
    },
    print: (out, op) => out.write(` ${out.values(op.inputs)}${out.attrDict(op)} : ${out.types(typesOf(op.inputs))}`),
  },
});

const yieldedBy = (region: Region): readonly Value[] => region.entry.terminator.operands;

/** Tensors that are handed on keep their elements, but each type may say more or less of the shape. */
function mismatch(what: string, given: readonly Value[], wanted: readonly Value[]): string | undefined {
  const fits = ({ type }: Value, i: number): boolean =>
    tensor.test(type) &&
    elementTypeOf(type) === elementTypeOf(wanted[i].type) &&
    mayHaveSameShape(type, wanted[i].type);
  if (given.length === wanted.length && given.every(fits)) return undefined;
  return `needs ${what} to fit (${typesOf(wanted).join(', ')}), but they are (${typesOf(given).join(', ')})`;
}

function checkCondition([condition, ...others]: readonly Value[]): string | undefined {
  const isSingle = condition && shapeOfType(condition.type)?.some((size) => size !== 1 && !isDynamic(size)) !== true;
  return isSingle && others.length === 0 && boolTensor.test(condition.type)
    ? undefined
    : 'needs one tensor of a single i1 as its condition';
}

function holds(condition: RuntimeValue): boolean {
  const { data } = asGrid(condition);
  return data.length === 1 ? isTrue(data[0]) : fault(`the condition has ${data.length} elements`);
}

export const If = defineOp('tosa.cond_if', {
  summary: 'Runs one of two regions on its inputs.',
  operands: { condition: boolTensor, input_list: variadic(tensor) },
  results: { output_list: variadic(tensor) },
  regions: { then_graph: 'block', else_graph: 'block' },
  traits: RecursiveEffects,
  endsWith: Yield,
  syntax: {
    parse(p, draft) {
      const condition = p.operand();
      // The names before each `=` are only for show: the regions label their own arguments.
      const inputs = p.at('(') ? p.assignments().inits : undefined;
      p.expect(':');
      draft.refer('condition', condition, p.type());
      const type = inputs ? p.functionType() : { inputs: [], results: p.arrowTypes() };
      draft.refer('input_list', inputs ?? [], type.inputs);
      draft.set({ outputList: type.results, thenGraph: p.region() });
      p.expect('else');
      draft.set({ elseGraph: p.region() }).addAttrs(p.attrDict());
    },
    print(out, op) {
      const hasInputs = op.inputList.length > 0;
      out.write(` ${out.value(op.condition)}`);
      if (hasInputs) out.write(` (${out.assignments(op.thenGraph.args, op.inputList)})`);
      out.write(` : ${out.spell(op.condition.type)}`);
      if (hasInputs) out.write(` (${out.types(typesOf(op.inputList))})`);
      out.write(`${out.arrowTypes(typesOf(op.results)) || ' -> ()'} `);
      out.region(op.thenGraph);
      out.write(' else ');
      out.region(op.elseGraph);
      out.write(out.attrDict(op));
    },
  },
  verify: ({ condition, inputList, thenGraph, elseGraph, results }) =>
    checkCondition([condition]) ??
    mismatch('the arguments of its first region', thenGraph.args, inputList) ??
    mismatch('the arguments of its second region', elseGraph.args, inputList) ??
    mismatch('the values that its first region yields', yieldedBy(thenGraph), results) ??
    mismatch('the values that its second region yields', yieldedBy(elseGraph), results),
  evaluate: ({ condition, inputList }, op, machine) =>
    machine.run(holds(condition) ? op.thenGraph : op.elseGraph, inputList),
});

export const While = defineOp('tosa.while_loop', {
  summary: 'Runs its second region on tensors for as long as its first yields true for them.',
  operands: { input_list: variadic(tensor) },
  results: { output_list: variadic(tensor) },
  regions: { cond_graph: 'block', body_graph: 'block' },
  traits: RecursiveEffects,
  endsWith: Yield,
  speculatable: () => false,
  syntax: {
    parse(p, draft) {
      const { args, inits } = p.at('(') ? p.assignments() : { args: [], inits: [] };
      p.expect(':');
      const { inputs, results } = p.functionType();
      if (inputs.length !== inits.length)
        draft.fail(`has ${counted(inits.length, 'input')} but ${counted(inputs.length, 'type')} for them`);
      draft.refer('input_list', inits, inputs);
      draft.set({ outputList: results, condGraph: p.region(p.declare(args, inputs)) });
      p.expect('do');
      draft.set({ bodyGraph: p.region() }).addAttrs(p.attrDictWithKeyword());
    },
    print(out, op) {
      if (op.inputList.length > 0) out.write(` (${out.assignments(op.condGraph.args, op.inputList)})`);
      out.write(` : ${out.functionType(typesOf(op.inputList), typesOf(op.results))} `);
      out.region(op.condGraph, { args: false });
      out.write(' do ');
      out.region(op.bodyGraph);
      out.write(out.attrDict(op, [], true));
    },
  },
  verify: ({ inputList, condGraph, bodyGraph, results }) =>
    mismatch('its results', results, inputList) ??
    mismatch('the arguments of its first region', condGraph.args, inputList) ??
    mismatch('the arguments of its second region', bodyGraph.args, inputList) ??
    mismatch('the values that its second region yields', yieldedBy(bodyGraph), bodyGraph.args) ??
    checkCondition(yieldedBy(condGraph)),
  evaluate({ inputList }, op, machine) {
    let carried: readonly RuntimeValue[] = inputList;
    while (holds(machine.run(op.condGraph, carried)[0])) carried = machine.run(op.bodyGraph, carried);
    return carried;
  },
});

Loop.implement(While, (op) => ({
  bodies: op.regions,
  inductions: NONE,
  carried: op.uses.map((init, i) => ({
    init,
    arg: op.bodyGraph.args[i],
    yielded: op.bodyGraph.entry.terminator.uses[i],
    result: op.results[i],
  })),
  tripCount: undefined,
}));

export const Custom = defineOp('tosa.custom', {
  summary: 'An operator outside the specification, which only its back end knows.',
  operands: { input_list: variadic(tensor) },
  results: { output_list: variadic(tensor) },
  props: { operator_name: stringProp, domain_name: stringProp, implementation_attrs: stringProp },
  syntax: operatorSyntax,
});
