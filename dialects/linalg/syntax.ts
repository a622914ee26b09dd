/** The pieces of text that structured ops share. */
import {
  type AffineMap,
  compareByName,
  type Draft,
  type NamedAttr,
  type Operation,
  type OpParser,
  type Printer,
  type Syntax,
  sameElements,
  typesOf,
  type Value,
} from '../../ir/index.ts';
import { mapsProp } from './attributes.ts';

function parseOperandGroup(p: OpParser, keyword: string): Value[] {
  if (!p.accept(keyword)) return [];
  return p.enclosed('(', () => {
    const refs = p.operands();
    return p.resolveAll(refs, p.colonTypes());
  });
}

/** `{attrs} ins(%a : type) outs(%b : type)`, each part of which may be left out. */
export function parseInsAndOuts(p: OpParser, draft: Draft): { inputs: Value[]; outputs: Value[] } {
  draft.addAttrs(p.attrDict());
  return { inputs: parseOperandGroup(p, 'ins'), outputs: parseOperandGroup(p, 'outs') };
}

export function spellInsAndOuts(out: Printer, inputs: readonly Value[], outputs: readonly Value[]): string {
  const group = (keyword: string, values: readonly Value[]): string =>
    values.length > 0 ? ` ${keyword}(${out.typedValues(values)})` : '';
  return group('ins', inputs) + group('outs', outputs);
}

/** The properties that are set, at their default or not, and the other attributes. */
export function attrsOf(op: Operation, elided: readonly string[] = []): NamedAttr[] {
  const entries = [...op.attrs.entries];
  for (const { name, index } of op.def.layout.declaredProps) {
    const attr = op.props[index];
    if (attr) entries.push([name, attr]);
  }
  return entries.filter((entry) => !elided.includes(entry[0])).sort(compareByName);
}

export interface NamedFields {
  readonly inputs: readonly Value[];
  readonly outputs: readonly Value[];
}

/** The form of ops whose body goes without saying. */
export const namedSyntax: Syntax<Operation & NamedFields> = {
  parse(p, draft) {
    draft.set(parseInsAndOuts(p, draft));
    draft.addAttrs(p.attrDict());
    draft.setTypes('result_tensors', p.arrowTypes());
  },
  print(out, op) {
    out.write(
      out.entries(
        attrsOf(
          op,
          ['kind', 'indexing_maps'].filter((name) => op.def.layout.propsByName.has(name)),
        ),
      ),
    );
    out.write(spellInsAndOuts(out, op.inputs, op.outputs) + out.arrowTypes(typesOf(op.results)));
  },
};

/** `namedSyntax` after `indexing_maps = [...]`, which is left out when the maps are the default ones. */
export function syntaxWithMaps<O extends Operation & NamedFields & { readonly indexingMaps: readonly AffineMap[] }>(
  defaultMaps: (op: O) => readonly AffineMap[],
): Syntax<O> {
  return {
    parse(p, draft, fields) {
      if (p.accept('indexing_maps')) {
        p.expect('=');
        draft.set({ indexingMaps: p.prop(mapsProp) });
      }
      namedSyntax.parse(p, draft, fields);
    },
    print(out, op, fields) {
      if (!sameElements(op.indexingMaps, defaultMaps(op)))
        out.write(` indexing_maps = ${out.prop(mapsProp, op.indexingMaps)}`);
      namedSyntax.print(out, op, fields);
    },
  };
}
