import {
  AffineMap,
  type Builder,
  DictionaryAttr,
  type Draft,
  defineOp,
  dictionaryProp,
  listProp,
  Mapping,
  type Operation,
  type OpOf,
  quote,
  Region,
  range,
  replacementValues,
  stringProp,
  typesOf,
  type Value,
} from '../../ir/index.ts';
import { ITERATOR_TYPES, type IteratorType, IteratorTypeAttr, mapsProp } from './attributes.ts';
import { allParallel, asStructured, structuredFields } from './define.ts';
import { Index, payloadType, Yield } from './structured.ts';
import { attrsOf, parseInsAndOuts, spellInsAndOuts } from './syntax.ts';

const iteratorWords = listProp(stringProp);

function parseIterators(draft: Draft): IteratorType[] {
  const written = draft.getAttr('iterator_types');
  const words = written && iteratorWords.codec.decode(written);
  if (!words) draft.fail('needs iterator_types, a list of strings, in its leading dictionary');
  return words.map(
    (word) =>
      ITERATOR_TYPES.find((type) => type === word) ??
      draft.fail(`has the iterator type ${quote(word)}, but loops are "parallel" or "reduction"`),
  );
}

export const Generic = defineOp('linalg.generic', {
  summary: 'A perfect loop nest, given by its indexing maps, the kinds of its loops and a scalar body.',
  ...structuredFields,
  props: {
    indexing_maps: mapsProp,
    iterator_types: listProp(IteratorTypeAttr.prop),
    doc: stringProp.optional(),
    library_call: stringProp.optional(),
  },
  argumentNames: (op, region) => region.args.map((_, i) => (i < op.inputs.length ? 'in' : 'out')),
  syntax: {
    parse(p, draft) {
      draft.addAttrs(p.prop(dictionaryProp));
      draft.set({ iteratorTypes: parseIterators(draft) });
      draft.set(parseInsAndOuts(p, draft));
      if (p.accept('attrs')) {
        p.expect('=');
        draft.addAttrs(p.attrDict());
      }
      draft.set({ region: p.region() });
      draft.setTypes('result_tensors', p.arrowTypes());
    },
    print(out, op) {
      const others = op.attrs.entries;
      const traits = DictionaryAttr.get(
        attrsOf(
          op,
          others.map(([name]) => name),
        ),
      );
      out.write(out.entries(traits.with('iterator_types', iteratorWords.codec.encode(op.iteratorTypes)).entries));
      out.write(spellInsAndOuts(out, op.inputs, op.outputs));
      out.write(others.length > 0 ? ` attrs = ${out.entries(others)} ` : ' ');
      out.region(op.region);
      out.write(out.arrowTypes(typesOf(op.results)));
    },
  },
});
export type GenericOp = OpOf<typeof Generic>;

asStructured(Generic, {
  inits: (op) => op.outputs,
  maps: (op) => op.indexingMaps,
  iterators: (op) => op.iteratorTypes,
});

/** Builds what a body yields from one element of each operand. */
export type BodyFn = (args: readonly Value[]) => Value | readonly Value[];

/** The body for a structured op on these operands. */
export function buildBody(builder: Builder, operands: readonly Value[], body: BodyFn): Region {
  return builder.region(operands.map(payloadType), (args) =>
    builder.create(Yield, { values: replacementValues(body(args)) }),
  );
}

export interface GenericParts {
  readonly inputs: readonly Value[];
  readonly inits: readonly Value[];
  readonly maps: readonly AffineMap[];
  readonly iterators: readonly IteratorType[];
  readonly attrs?: DictionaryAttr;
}

/** A `linalg.generic` with a body that is built by a function, or is ready. */
export function buildGeneric(
  builder: Builder,
  { inputs, inits, maps, iterators, attrs }: GenericParts,
  body: BodyFn | Region,
): GenericOp {
  const region = body instanceof Region ? body : buildBody(builder, [...inputs, ...inits], body);
  return builder.create(Generic, {
    inputs,
    outputs: inits,
    indexingMaps: maps,
    iteratorTypes: iterators,
    region,
    attrs,
  });
}

/** A generic that computes each element of `init` with a region that takes its indices. */
export function buildGenerate(builder: Builder, init: Value, region: Region): Operation {
  const rank = region.args.length;
  return buildGeneric(
    builder,
    { inputs: [], inits: [init], maps: [AffineMap.identity(rank)], iterators: allParallel(rank) },
    () => {
      const mapping = new Mapping(
        region.args,
        range(rank).map((dim) => builder.emit(Index, { dim })),
      );
      for (const op of region.entry.bodyOps) builder.clone(op, mapping);
      return mapping.getAll(region.entry.terminator.operands);
    },
  );
}
