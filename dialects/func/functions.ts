import {
  AffineScope,
  AllocationScope,
  anyType,
  checkPassed,
  constraint,
  DefinesSymbol,
  defineOp,
  FunctionLike,
  FunctionType,
  type FunctionView,
  flagProp,
  IsolatedFromAbove,
  note,
  type OpOf,
  Pure,
  parseFunctionBody,
  parseSignature,
  ReturnLike,
  signatureAttrProps,
  spellSignature,
  symbolNameProp,
  typeProp,
  variadic,
  verifyFunction,
  visibilityOf,
  visibilityProp,
} from '../../ir/index.ts';

export const anyFunction = constraint('a function type', (type) => type instanceof FunctionType);

const SIGNATURE_PROPS = ['sym_name', 'sym_visibility', 'function_type', 'arg_attrs', 'res_attrs'];

export const Func = defineOp('func.func', {
  summary: 'Defines a function, or with no body declares one.',
  props: {
    sym_name: symbolNameProp,
    function_type: typeProp(anyFunction),
    sym_visibility: visibilityProp,
    ...signatureAttrProps,
    no_inline: flagProp,
  },
  regions: { body: 'any' },
  traits: IsolatedFromAbove | DefinesSymbol | AllocationScope | AffineScope,
  defaultDialect: 'func',
});
export type FuncOp = OpOf<typeof Func>;

function viewOf({ symName, functionType, body, argAttrs, resAttrs }: FuncOp): FunctionView {
  return { name: symName, inputs: functionType.inputs, results: functionType.results, body, argAttrs, resAttrs };
}

FunctionLike.implement(Func, viewOf);

Func.extend({
  syntax: {
    parse(p, draft) {
      const symVisibility = ['public', 'private', 'nested'].find((word) => p.accept(word));
      const signature = parseSignature(p);
      const { name, inputs, results, argAttrs, resAttrs } = signature;
      if (signature.isVariadic) draft.fail(`cannot take '...'; only 'llvm.func' can`);
      draft.set({ symName: name, symVisibility, functionType: FunctionType.get(inputs, results), argAttrs, resAttrs });
      const attrs = p.attrDictWithKeyword();
      const repeated = SIGNATURE_PROPS.slice(0, 3).find((key) => attrs.has(key));
      if (repeated) draft.fail(`gets '${repeated}' from its signature, so it cannot be among the attributes`);
      draft.addAttrs(attrs);
      draft.set({ body: parseFunctionBody(p, signature) });
    },
    print(out, op) {
      out.write(` ${op.symVisibility ? `${op.symVisibility} ` : ''}${spellSignature(out, viewOf(op))}`);
      out.write(out.attrDict(op, SIGNATURE_PROPS, true));
      if (op.body.isEmpty) return;
      out.write(' ');
      out.region(op.body, { args: false });
    },
  },
  verify(op) {
    if (op.body.isEmpty && visibilityOf(op) === 'public') return `has no body, so it must be declared 'private'`;
    return verifyFunction(viewOf(op));
  },
});

export const Return = defineOp('func.return', {
  summary: 'Leaves the function with its results.',
  operands: { operands: variadic(anyType) },
  traits: ReturnLike | Pure,
  parents: ['func.func'],
  format: 'attr-dict ($operands^ `:` type($operands))?',
  verify(op) {
    const func = op.enclosing(Func);
    const message = func && checkPassed(op.operands, func.functionType.results, `the result list of @${func.symName}`);
    return message && { message, note: note(func, 'the function is defined here') };
  },
});
