import {
  CachedSyntax,
  Call as CallLike,
  checkPassed,
  DictionaryAttr,
  defineOp,
  flagProp,
  i32,
  intArrayProp,
  lookupSymbol,
  note,
  type OpOf,
  oneOf,
  optional,
  type Parser,
  type Problem,
  reads,
  signatureAttrProps,
  spellSymbol,
  stringProp,
  symbolRefProp,
  type Type,
  typeProp,
  type Value,
  variadic,
  writes,
} from '../../ir/index.ts';
import {
  CONVENTIONS,
  Convention,
  fastmathProps,
  MemoryEffects,
  optionalWord,
  TAIL_CALL_KINDS,
  TailCallKind,
  unlessDefault,
} from './attributes.ts';
import { Func } from './functions.ts';
import { anyValue, PointerType, SignatureType, voidType } from './types.ts';

export const Call = defineOp('llvm.call', {
  summary: 'Calls a function by name, or through a pointer that is its first operand.',
  operands: { callee_operands: variadic(anyValue), op_bundle_operands: variadic(anyValue) },
  results: { result: optional(anyValue) },
  props: {
    callee: symbolRefProp.optional(),
    var_callee_type: typeProp(SignatureType).optional(),
    CConv: Convention.prop.withDefault('ccc'),
    TailCallKind: TailCallKind.prop.withDefault('none'),
    op_bundle_sizes: intArrayProp(i32).withDefault([]),
    memory_effects: MemoryEffects.prop.optional(),
    ...fastmathProps,
    ...signatureAttrProps,
  },
});
export type CallOp = OpOf<typeof Call>;

/** What a call passes, without the pointer that an indirect one goes through. */
export const argumentsOf = (op: CallOp): readonly Value[] => op.calleeOperands.slice(op.callee === undefined ? 1 : 0);

const IN_SYNTAX = ['callee', 'var_callee_type', 'CConv', 'TailCallKind', 'op_bundle_sizes', 'arg_attrs', 'res_attrs'];

function parseTypesWithAttrs(p: Parser, isBare: boolean): { types: Type[]; attrs: DictionaryAttr[] | undefined } {
  const items = isBare
    ? [{ type: p.type(), attrs: DictionaryAttr.empty }]
    : p.list('(', () => ({ type: p.type(), attrs: p.attrDict() }));
  const attrs = items.map((item) => item.attrs);
  return { types: items.map(({ type }) => type), attrs: attrs.some(({ size }) => size > 0) ? attrs : undefined };
}

function checkCall(op: CallOp): Problem {
  if (op.opBundleOperands.length > 0) return 'cannot have operand bundles';
  if (op.callee === undefined)
    return PointerType.test(op.calleeOperands[0]?.type) ? undefined : 'needs a callee, or a pointer to one';
  const callee = lookupSymbol(op, op.callee);
  if (!callee?.is(Func)) return `refers to @${op.callee}, which is ${callee ? "no 'llvm.func'" : 'not defined'}`;
  const { inputs, result, isVariadic } = callee.functionType.params;
  const given = op.result?.type ?? voidType;
  const message =
    (isVariadic && !op.varCalleeType ? `calls the variadic @${op.callee}, so it needs 'vararg(type)'` : undefined) ??
    checkPassed(isVariadic ? op.calleeOperands.slice(0, inputs.length) : op.calleeOperands, inputs, `@${op.callee}`) ??
    (given === result ? undefined : `gives ${given}, but @${op.callee} returns ${result}`);
  return message && { message, note: note(callee, `@${op.callee} is defined here`) };
}

Call.extend({
  traits: CachedSyntax,
  syntax: {
    parse(p, draft) {
      draft.set({ CConv: optionalWord(p, CONVENTIONS), TailCallKind: optionalWord(p, TAIL_CALL_KINDS) });
      const pointer = p.atOperand ? [p.operand()] : [];
      if (pointer.length === 0) draft.set({ callee: p.symbolName() });
      const args = p.list('(', () => p.operand());
      if (p.accept('vararg')) draft.set({ varCalleeType: p.enclosed('(', () => p.typeOfKind(SignatureType)) });
      draft.addAttrs(p.attrDict());
      p.expect(':');
      const pointerType = pointer.map(() => p.type());
      if (pointer.length > 0) p.expect(',');
      const inputs = parseTypesWithAttrs(p, false);
      p.expect('->');
      const results = parseTypesWithAttrs(p, !p.at('('));
      if (results.types.length > 1) draft.fail(`can have at most one result, not ${results.types.length}`);
      draft.refer('callee_operands', [...pointer, ...args], [...pointerType, ...inputs.types]);
      draft.set({ result: results.types, argAttrs: inputs.attrs, resAttrs: results.attrs });
    },
    print(out, op) {
      const args = argumentsOf(op);
      const [pointer] = op.calleeOperands;
      const spellTypes = (values: readonly Value[], attrs?: readonly DictionaryAttr[]): string =>
        values.map(({ type }, i) => out.spell(type) + out.entries(attrs?.[i]?.entries ?? [])).join(', ');
      out.write(` ${unlessDefault(op.CConv, CONVENTIONS)}${unlessDefault(op.TailCallKind, TAIL_CALL_KINDS)}`);
      out.write(`${op.callee === undefined ? out.value(pointer) : spellSymbol(op.callee)}(${out.values(args)})`);
      if (op.varCalleeType) out.write(` vararg(${out.spell(op.varCalleeType)})`);
      out.write(`${out.attrDict(op, IN_SYNTAX)} : ${op.callee === undefined ? `${out.spell(pointer.type)}, ` : ''}`);
      out.write(`(${spellTypes(args, op.argAttrs)}) -> `);
      const results = spellTypes(op.results, op.resAttrs);
      out.write(op.result && !op.resAttrs ? results : `(${results})`);
    },
  },
  verify: checkCall,
});

CallLike.implement(Call, (op) =>
  op.callee === undefined
    ? { callee: undefined, args: op.uses.slice(1) }
    : { callee: lookupSymbol(op, op.callee), args: op.uses },
);

export const InlineAsm = defineOp('llvm.inline_asm', {
  summary: 'Assembly text, with constraints on its operands.',
  operands: { operands: variadic(anyValue) },
  results: { res: optional(anyValue) },
  props: {
    asm_string: stringProp,
    constraints: stringProp,
    has_side_effects: flagProp,
    is_align_stack: flagProp,
    tail_call_kind: TailCallKind.prop.withDefault('none'),
    asm_dialect: oneOf(['att', 'intel']).optional(),
  },
  format: `('has_side_effects' $has_side_effects^)? ('is_align_stack' $is_align_stack^)? ('asm_dialect' '=' $asm_dialect^)?
    attr-dict $asm_string ',' $constraints $operands ':' functional-type($operands, results)`,
  effects: (op) => (op.hasSideEffects ? [reads(), writes()] : []),
});
