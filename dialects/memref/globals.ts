import {
  type Attribute,
  allIndices,
  anyAttrProp,
  DefinesSymbol,
  defineOp,
  denseElement,
  didYouMean,
  ElementsAttr,
  fault,
  flagProp,
  giveUp,
  literalShape,
  lookupSymbol,
  type Machine,
  type MemRef,
  type MemRefType,
  note,
  type OpOf,
  Pure,
  rankedMemRef,
  sameElements,
  symbolNameProp,
  symbolRefProp,
  symbolTableOf,
  TensorType,
  toDense,
  typeProp,
  UnitAttr,
  visibilityProp,
  where,
  whyNoElements,
} from '../../ir/index.ts';
import { allocateBuffer } from './allocation.ts';
import { alignmentProp } from './checks.ts';

const staticMemRef = where(rankedMemRef, 'a memref with a static shape', (type) => type.isStatic);

function checkInitialValue(value: Attribute, type: MemRefType): string | undefined {
  if (value instanceof UnitAttr) return undefined;
  if (!(value instanceof ElementsAttr)) return `needs elements or 'uninitialized' for its initial value, not ${value}`;
  const fits = value.type.element === type.element && sameElements(literalShape(value.type), type.shape);
  return fits ? undefined : `has an initial value of type ${value.type}, which does not fit ${type}`;
}

export const Global = defineOp('memref.global', {
  summary: 'Defines a buffer that lasts as long as the program, or with no initial value declares one.',
  props: {
    sym_name: symbolNameProp,
    sym_visibility: visibilityProp,
    type: typeProp(staticMemRef),
    initial_value: anyAttrProp.optional(),
    constant: flagProp,
    alignment: alignmentProp,
  },
  traits: DefinesSymbol,
  format:
    '($sym_visibility^)? (`constant` $constant^)? $sym_name `:` custom<contents>($type, $initial_value) attr-dict',
  directives: {
    contents: {
      parse(p, draft) {
        const type = p.typeOfKind(staticMemRef);
        draft.set({ type });
        if (!p.accept('=')) return;
        const isUnset = p.accept('uninitialized');
        const initialValue = isUnset ? UnitAttr.instance : p.attribute(TensorType.get(type.shape, type.element));
        if (!isUnset && !(initialValue instanceof ElementsAttr))
          draft.fail(`needs elements or 'uninitialized' after '=', not ${initialValue}`);
        draft.set({ initialValue });
      },
      print(out, { type, initialValue }) {
        out.write(out.spell(type));
        if (initialValue)
          out.write(` = ${initialValue instanceof ElementsAttr ? initialValue.spellLiteral(out) : 'uninitialized'}`);
      },
    },
  },
  verify: (op) => op.initialValue && checkInitialValue(op.initialValue, op.type),
});
export type GlobalOp = OpOf<typeof Global>;

function initialize(
  machine: Machine,
  { symName, symVisibility, type, initialValue, constant, alignment }: GlobalOp,
): MemRef {
  // Nobody else can define a private global, so one without a value is merely unset.
  if (!initialValue && symVisibility !== 'private') giveUp(`@${symName} is declared, but not defined`);
  const buffer = allocateBuffer(machine, type, 'global', { alignment });
  if (initialValue instanceof ElementsAttr) {
    const elements =
      toDense(initialValue) ?? fault(whyNoElements(initialValue) ?? `the elements of @${symName} are not in the file`);
    let position = 0;
    for (const indices of allIndices(type.shape)) buffer.store(indices, denseElement(elements, position++));
  }
  buffer.allocation.isReadOnly = constant;
  return buffer;
}

export const GetGlobal = defineOp('memref.get_global', {
  summary: 'The buffer of a global.',
  results: { result: staticMemRef },
  props: { symbol: symbolRefProp.writtenAs('name') },
  traits: Pure,
  format: '$symbol `:` type($result) attr-dict',
  verify(op) {
    const global = lookupSymbol(op, op.symbol);
    if (!global?.is(Global)) {
      const names =
        symbolTableOf(op)
          ?.findAll(Global)
          .map(({ symName }) => symName) ?? [];
      return `refers to @${op.symbol}, which is no 'memref.global'${didYouMean(op.symbol, names)}`;
    }
    if (global.type === op.result.type) return undefined;
    const message = `has the type ${op.result.type}, but @${op.symbol} has ${global.type}`;
    return { message, note: note(global, `@${op.symbol} is defined here`) };
  },
  evaluate(_, op, machine) {
    const global = lookupSymbol(op, op.symbol);
    if (!global?.is(Global)) fault(`@${op.symbol} is not defined`);
    return machine.global(global, () => initialize(machine, global));
  },
});
export type GetGlobalOp = OpOf<typeof GetGlobal>;
