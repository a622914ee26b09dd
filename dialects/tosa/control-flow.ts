import {
  counted,
  defineOp,
  Pure,
  RecursiveEffects,
  ReturnLike,
  stringProp,
  typesOf,
  variadic,
} from '../../ir/index.ts';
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
});

export const Custom = defineOp('tosa.custom', {
  summary: 'An operator outside the specification, which only its back end knows.',
  operands: { input_list: variadic(tensor) },
  results: { output_list: variadic(tensor) },
  props: { operator_name: stringProp, domain_name: stringProp, implementation_attrs: stringProp },
  syntax: operatorSyntax,
});
