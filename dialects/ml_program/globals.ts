/** Values that last as long as the program: weights, and the state that one call leaves for the next. */
import {
  type Attribute,
  anyAttrProp,
  anyType,
  DefinesSymbol,
  defineAttr,
  defineOp,
  ElementsAttr,
  flagProp,
  type OpOf,
  shapesCompatible,
  symbolNameProp,
  TensorType,
  type Type,
  typeProp,
  visibilityProp,
  whyNoElements,
} from '../../ir/index.ts';

export const Extern = defineAttr<{ type?: Type }>('ml_program.extern', {
  summary: 'The value of a global that is defined outside the module.',
  alias: 'extern',
  parse(p) {
    // Files often have the type in brackets, where MLIR reads it and forgets it.
    if (p.at('<')) p.enclosed('<', () => p.type());
    return { type: p.accept(':') ? p.type() : undefined };
  },
  spell: ({ type }, speller) => (type ? ` : ${speller.spell(type)}` : ''),
});

export const Global = defineOp('ml_program.global', {
  summary: 'Defines a value that lasts as long as the program. A mutable one keeps what a call last stored.',
  props: {
    sym_name: symbolNameProp,
    type: typeProp(anyType),
    is_mutable: flagProp,
    value: anyAttrProp.optional(),
    sym_visibility: visibilityProp,
  },
  traits: DefinesSymbol,
  format:
    'custom<visibility>($sym_visibility) (`mutable` $is_mutable^)? $sym_name `` custom<contents>($type, $value) attr-dict',
  directives: {
    visibility: {
      parse: (p, draft) => draft.set({ symVisibility: p.choice(['public', 'private', 'nested']) }),
      print: (out, op) => out.write(op.symVisibility ?? 'public'),
    },
    contents: {
      parse(p, draft) {
        if (p.at('(')) draft.set({ value: p.enclosed('(', () => p.attribute()) });
        p.expect(':');
        draft.set({ type: p.type() });
      },
      print: (out, { type, value }) => out.write(`${value ? `(${out.spell(value)})` : ''} : ${out.spell(type)}`),
    },
  },
  verify: (op) => (op.isMutable || op.value ? undefined : 'is not mutable, so it needs a value'),
});
export type GlobalOp = OpOf<typeof Global>;

function fits({ type }: Attribute, wanted: Type): boolean {
  if (!(type instanceof TensorType && wanted instanceof TensorType)) return type === wanted;
  return type.element === wanted.element && shapesCompatible(type.shape, wanted.shape);
}

/** Why the program cannot start with this global's value. It matters only for a global that is used. */
export function whyNoInitialValue({ symName, value, type }: GlobalOp): string | undefined {
  if (!value) return undefined;
  if (Extern.test(value)) return `@${symName} is extern, so its value is not in the module`;
  if (fits(value, type)) return whyNoElements(value);
  const described = value instanceof ElementsAttr ? `a value of type ${value.type}` : `the value ${value}`;
  return `@${symName} has ${described}, which does not fit ${type}`;
}
