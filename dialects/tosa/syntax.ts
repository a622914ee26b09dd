/** The custom form that nearly all operators share: `%a, %b {attributes} : (types) -> types`. */
import {
  type Attribute,
  compareByName,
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
import { BlockSizeAttr, ENUMS, NanModeAttr, ResizeModeAttr, RoundingModeAttr } from './attributes.ts';

const ENUM_KINDS = [NanModeAttr, ResizeModeAttr, RoundingModeAttr, BlockSizeAttr];

const hasEnum = ({ def }: Draft | Operation): boolean => def.layout.props.some(({ name }) => ENUMS.has(name));

/** An attribute dictionary, in which the op's enums may be bare words. */
function parseOperatorAttrs(p: OpParser, draft: Draft): DictionaryAttr {
  if (!hasEnum(draft) || !p.at('{')) return p.attrDict();
  const entries = new Map<string, Attribute>();
  p.list('{', () => {
    const { start } = p;
    const name = p.keywordOrString();
    if (name === '' || entries.has(name))
      p.fail(name ? `'${name}' is given twice` : 'an attribute needs a name', start);
    const kind = draft.def.layout.propsByName.has(name) ? ENUMS.get(name) : undefined;
    if (!p.accept('=')) entries.set(name, UnitAttr.instance);
    else entries.set(name, kind && p.kind === 'word' ? kind.attrOf(p.choice(kind.words)) : p.attribute());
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

export const operatorSyntax: Syntax = {
  parse(p, draft) {
    const refs = p.operands();
    draft.addAttrs(parseOperatorAttrs(p, draft));
    p.expect(':');
    draft.referAll(refs, p.functionType());
    draft.mayBeOld = true;
  },
  print(out, op) {
    out.write(` ${out.values(op.operands)}${spellOperatorAttrs(out, op)}`);
    out.write(` : ${out.functionType(typesOf(op.operands), typesOf(op.results))}`);
  },
};
