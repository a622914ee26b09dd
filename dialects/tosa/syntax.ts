/** The custom form that nearly all operators share: `%a, %b {attributes} : (types) -> types`. */
import {
  type Attribute,
  compareByName,
  counted,
  DictionaryAttr,
  type Draft,
  type NamedAttr,
  type Operation,
  type OpParser,
  type Printer,
  quote,
  type Syntax,
  typesOf,
  UnitAttr,
} from '../../ir/index.ts';
import {
  BLOCK_SIZES,
  BlockSizeAttr,
  NAN_MODES,
  NanModeAttr,
  RESIZE_MODES,
  ResizeModeAttr,
  ROUNDING_MODES,
  RoundingModeAttr,
} from './attributes.ts';

/** The attributes whose value is written as a bare word. */
const ENUMS = new Map<string, (p: OpParser) => Attribute>([
  ['nan_mode', (p) => NanModeAttr.get(p.choice(NAN_MODES))],
  ['mode', (p) => ResizeModeAttr.get(p.choice(RESIZE_MODES))],
  ['rounding_mode', (p) => RoundingModeAttr.get(p.choice(ROUNDING_MODES))],
  ['block_size', (p) => BlockSizeAttr.get(p.choice(BLOCK_SIZES))],
]);
const ENUM_KINDS = [NanModeAttr, ResizeModeAttr, RoundingModeAttr, BlockSizeAttr];

const hasEnum = ({ def }: Draft | Operation): boolean => def.layout.props.some(({ name }) => ENUMS.has(name));

/** An attribute dictionary, in which the op's enums may be bare words. */
export function parseOperatorAttrs(p: OpParser, draft: Draft): DictionaryAttr {
  if (!hasEnum(draft) || !p.at('{')) return p.attrDict();
  const entries = new Map<string, Attribute>();
  p.list('{', () => {
    const { start } = p;
    const name = p.keywordOrString();
    if (name === '' || entries.has(name))
      p.fail(name ? `'${name}' is given twice` : 'an attribute needs a name', start);
    const parseWord = draft.def.layout.propsByName.has(name) ? ENUMS.get(name) : undefined;
    if (!p.accept('=')) entries.set(name, UnitAttr.instance);
    else entries.set(name, parseWord && p.kind === 'word' ? parseWord(p) : p.attribute());
  });
  return DictionaryAttr.get(entries);
}

function spellOperatorAttrs(out: Printer, op: Operation): string {
  if (!hasEnum(op)) return out.attrDict(op);
  const props = op.def.layout.props.flatMap(({ name, index, kind }): NamedAttr[] => {
    const attr = op.props[index];
    return attr && !kind.isDefault(attr) ? [[name, attr]] : [];
  });
  const entries = [...props, ...op.attrs.entries].sort(compareByName).map(([name, attr]) => {
    const word = ENUM_KINDS.flatMap((kind) => (kind.test(attr) ? [attr.params] : []))[0];
    return `${/^[a-z_][\w$.]*$/i.test(name) ? name : quote(name)} = ${word ?? out.spell(attr)}`;
  });
  return entries.length > 0 ? ` {${entries.join(', ')}}` : '';
}

/** Deals a flat list out to the fields, of which at most the last is variadic. */
function deal<Item, Slot extends { arity: string }>(
  draft: Draft,
  noun: string,
  slots: readonly Slot[],
  items: readonly Item[],
): [Slot, readonly Item[]][] {
  const isOpen = slots.at(-1)?.arity === 'variadic';
  if (!isOpen && items.length !== slots.length)
    draft.fail(`needs ${counted(slots.length, noun)}, but has ${items.length}`);
  return slots.map((slot, i) => [slot, slot.arity === 'variadic' ? items.slice(i) : [items[i]]]);
}

export const operatorSyntax: Syntax = {
  parse(p, draft) {
    const refs = p.operands();
    draft.addAttrs(parseOperatorAttrs(p, draft));
    p.expect(':');
    const { inputs, results } = p.functionType();
    const { layout } = draft.def;
    if (refs.length !== inputs.length)
      draft.fail(`has ${counted(refs.length, 'operand')} but ${counted(inputs.length, 'type')} for them`);
    for (const [slot, group] of deal(draft, 'operand', layout.operands.slots, refs)) draft.refer(slot, group);
    for (const [slot, types] of deal(draft, 'operand', layout.operands.slots, inputs)) draft.setTypes(slot, types);
    for (const [slot, types] of deal(draft, 'result', layout.results.slots, results)) draft.setTypes(slot, types);
  },
  print(out, op) {
    out.write(` ${out.values(op.operands)}${spellOperatorAttrs(out, op)}`);
    out.write(` : ${out.functionType(typesOf(op.operands), typesOf(op.results))}`);
  },
};
