import {
  type Attribute,
  anyAttrProp,
  checkPassed,
  compareByName,
  DefinesSymbol,
  defineOp,
  flagProp,
  IsolatedFromAbove,
  i8,
  i32,
  intProp,
  lookupSymbol,
  type NamedAttr,
  type OpOf,
  Pure,
  SingleBlock,
  StringAttr,
  spellSymbol,
  stringToBytes,
  symbolNameProp,
  symbolRefProp,
  type Type,
  typeProp,
} from '../../ir/index.ts';
import { LINKAGES, linkerProps, optionalWord, UNNAMED_ADDRESSES, unlessDefault, VISIBILITIES } from './attributes.ts';
import { Func, Return } from './functions.ts';
import { anyValue, arrayOf, PointerType } from './types.ts';

export const Global = defineOp('llvm.mlir.global', {
  summary: 'A global variable or constant, set from an attribute or by its region.',
  props: {
    sym_name: symbolNameProp,
    global_type: typeProp(anyValue),
    isConstant: flagProp.writtenAs('constant'),
    thread_local: flagProp.writtenAs('thread_local_'),
    value: anyAttrProp.optional(),
    addr_space: intProp(i32).withDefault(0),
    ...linkerProps,
  },
  regions: { initializer: 'any' },
  traits: IsolatedFromAbove | DefinesSymbol | SingleBlock,
});
export type GlobalOp = OpOf<typeof Global>;

const IN_SYNTAX = [
  'sym_name',
  'global_type',
  'constant',
  'thread_local_',
  'value',
  'linkage',
  'unnamed_addr',
  'visibility_',
];

function typeOfString(value: Attribute | undefined): Type | undefined {
  return value instanceof StringAttr ? arrayOf(stringToBytes(value.value).length, i8) : undefined;
}

Global.extend({
  syntax: {
    parse(p, draft) {
      draft.set({ linkage: optionalWord(p, LINKAGES), visibility: optionalWord(p, VISIBILITIES) });
      draft.set({ threadLocal: p.accept('thread_local'), unnamedAddr: optionalWord(p, UNNAMED_ADDRESSES) });
      draft.set({ isConstant: p.accept('constant'), symName: p.symbolName() });
      const value = p.enclosed('(', () => (p.at(')') ? undefined : p.attribute()));
      draft.addAttrs(p.attrDict());
      const hasType = p.accept(':');
      const globalType = hasType
        ? p.type()
        : (typeOfString(value) ?? draft.fail('needs a type, unless it is a string'));
      draft.set({ value, globalType, initializer: hasType && p.at('{') ? p.region() : undefined });
    },
    print(out, op) {
      out.write(` ${op.linkage} ${unlessDefault(op.visibility, VISIBILITIES)}${op.threadLocal ? 'thread_local ' : ''}`);
      out.write(`${unlessDefault(op.unnamedAddr, UNNAMED_ADDRESSES)}${op.isConstant ? 'constant ' : ''}`);
      out.write(`${spellSymbol(op.symName)}(${op.value ? out.spell(op.value) : ''})`);
      const shown = op.def.layout.props.map(({ name }) => name).filter((name) => !IN_SYNTAX.includes(name));
      const props = shown.flatMap((name): NamedAttr[] => {
        const attr = op.getAttr(name);
        return attr ? [[name, attr]] : [];
      });
      out.write(out.entries([...props, ...op.attrs.entries].sort(compareByName)));
      if (op.value instanceof StringAttr) return;
      out.write(` : ${out.spell(op.globalType)}`);
      if (op.initializer.isEmpty) return;
      out.write(' ');
      out.region(op.initializer);
    },
  },
  verify({ value, globalType, initializer }) {
    const stringType = typeOfString(value);
    if (stringType && stringType !== globalType)
      return `needs the type ${stringType} for this string, not ${globalType}`;
    if (initializer.isEmpty) return undefined;
    if (value) return 'cannot have both a value and an initializer region';
    const { last } = initializer.entry;
    return last?.is(Return)
      ? checkPassed(last.operands, [globalType], 'the global')
      : `needs an initializer that ends with 'llvm.return'`;
  },
});

export const AddressOf = defineOp('llvm.mlir.addressof', {
  summary: 'The address of a global or a function.',
  results: { res: PointerType },
  props: { global_name: symbolRefProp },
  traits: Pure,
  format: '$global_name attr-dict `:` type($res)',
  verify(op) {
    const target = lookupSymbol(op, op.globalName);
    if (target?.is(Func)) return undefined;
    if (!target?.is(Global)) return `refers to @${op.globalName}, which is no 'llvm.mlir.global' or 'llvm.func'`;
    return target.addrSpace === op.res.type.params
      ? undefined
      : `gives ${op.res.type}, but @${op.globalName} is in address space ${target.addrSpace}`;
  },
});
