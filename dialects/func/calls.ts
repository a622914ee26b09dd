import {
  anyFunction,
  anyType,
  asInstance,
  CachedSyntax,
  Call as CallLike,
  checkPassed,
  defineOp,
  didYouMean,
  type FunctionType,
  fault,
  flagProp,
  lookupSymbol,
  note,
  Operation,
  type OpOf,
  type Problem,
  Pure,
  SymbolRefAttr,
  sameElements,
  signatureAttrProps,
  symbolNameOf,
  symbolRefProp,
  symbolTableOf,
  type Type,
  typesOf,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { Func, type FuncOp } from './functions.ts';

/** Checks that `name` is a function, and then `check`, with a note at that function. */
function verifyCallee(op: Operation, name: string, check: (callee: FuncOp) => string | undefined): Problem {
  const callee = lookupSymbol(op, name);
  if (!callee) {
    const names = symbolTableOf(op)?.regions[0].first?.ops.flatMap((other) => symbolNameOf(other) ?? []) ?? [];
    return `refers to @${name}, which is not defined${didYouMean(name, names)}`;
  }
  const message = callee.is(Func) ? check(callee) : `refers to @${name}, which is no 'func.func'`;
  return message && { message, note: note(callee, `@${name} is defined here`) };
}

function checkCall(op: Operation, args: readonly Value[], type: FunctionType, callee: string): string | undefined {
  const results: readonly Type[] = typesOf(op.results);
  const mismatch = `gives (${results.join(', ')}), but ${callee} returns (${type.results.join(', ')})`;
  return checkPassed(args, type.inputs, callee) ?? (sameElements(results, type.results) ? undefined : mismatch);
}

export const Call = defineOp('func.call', {
  summary: 'Calls a function by name.',
  operands: { operands: variadic(anyType) },
  results: { results: variadic(anyType) },
  props: { callee: symbolRefProp, ...signatureAttrProps, no_inline: flagProp },
  format: '$callee `(` $operands `)` attr-dict `:` functional-type($operands, results)',
  verify: (op) =>
    verifyCallee(op, op.callee, (callee) => checkCall(op, op.operands, callee.functionType, `@${op.callee}`)),
  evaluate: ({ operands }, op, machine) =>
    machine.call(lookupSymbol(op, op.callee) ?? fault(`@${op.callee} is not defined`), operands),
});
export type CallOp = OpOf<typeof Call>;

export const Constant = defineOp('func.constant', {
  summary: 'A function as a value.',
  results: { result: anyFunction },
  props: { value: symbolRefProp },
  traits: Pure,
  format: 'attr-dict $value `:` type($result)',
  resultNames: () => 'f',
  constant: (op) => SymbolRefAttr.get(op.value),
  verify: (op) =>
    verifyCallee(op, op.value, ({ functionType }) =>
      functionType === op.result.type
        ? undefined
        : `has the type ${op.result.type}, but @${op.value} has ${functionType}`,
    ),
  evaluate: (_, op) => lookupSymbol(op, op.value),
});

export const CallIndirect = defineOp('func.call_indirect', {
  summary: 'Calls a function that is given as a value.',
  operands: { callee: anyFunction, args: variadic(anyType) },
  results: { results: variadic(anyType) },
  props: signatureAttrProps,
  traits: CachedSyntax,
  format: '$callee `(` $args `)` attr-dict `:` custom<signature>()',
  directives: {
    signature: {
      parse(p, draft) {
        const type = p.functionType();
        draft.setTypes('callee', type);
        draft.setTypes('args', type.inputs);
        draft.setTypes('results', type.results);
      },
      print: (out, op) => out.write(out.spell(op.callee.type)),
    },
  },
  verify: (op) => checkCall(op, op.args, op.callee.type, 'the callee'),
  evaluate: ({ callee, args }, _, machine) => machine.call(asInstance(Operation, callee), args),
});

CallLike.implement(Call, (op) => ({ callee: lookupSymbol(op, op.callee), args: op.uses }));
CallLike.implement(CallIndirect, (op) => ({ callee: undefined, args: op.usesOf('args') }));
