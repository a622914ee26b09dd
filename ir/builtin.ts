import { anyType, variadic } from './define/constraints.ts';
import { defineOp, type OpOf } from './define/op-def.ts';
import { symbolNameProp, visibilityProp } from './define/props.ts';
import { defineDialect } from './define/registry.ts';
import {
  AffineScope,
  DefinesSymbol,
  GraphRegions,
  IsolatedFromAbove,
  NoRegionArguments,
  NoTerminator,
  Pure,
  SymbolTable,
} from './define/traits.ts';
import { Block } from './graph/block.ts';
import { typesOf, type Value } from './graph/value.ts';
import { sameElements } from './support/permutations.ts';

defineDialect('builtin', { summary: 'The module, and the cast that partial conversions leave.' });

/** The op that holds a file's functions and globals. */
export const Module = defineOp('builtin.module', {
  summary: 'Holds functions, globals and other top-level ops, and is their symbol table.',
  props: { sym_name: symbolNameProp.optional(), sym_visibility: visibilityProp },
  regions: { body: 'block' },
  traits:
    IsolatedFromAbove | SymbolTable | DefinesSymbol | NoTerminator | NoRegionArguments | GraphRegions | AffineScope,
  defaultDialect: 'builtin',
  format: '($sym_name^)? attr-dict-with-keyword custom<body>()',
  directives: {
    body: {
      parse(p, draft) {
        const body = p.region();
        if (body.isEmpty) body.insert(new Block());
        draft.set({ body });
      },
      print: (out, op) => out.region(op.body),
    },
  },
  verify(op) {
    const [name] = op.attrs.entries.find(([key]) => !key.includes('.')) ?? [];
    return name && `takes only attributes with a dialect prefix, not '${name}'`;
  },
});
/** A `builtin.module`, as `parseModule` and `buildModule` give it. */
export type ModuleOp = OpOf<typeof Module>;

/** The op that stands between converted and unconverted code. */
export const UnrealizedCast = defineOp('builtin.unrealized_conversion_cast', {
  summary: 'Stands for a change of types that a partial conversion has left open.',
  operands: { inputs: variadic(anyType) },
  results: { outputs: variadic(anyType) },
  traits: Pure,
  format: '($inputs^ `:` type($inputs))? `to` type($outputs) attr-dict',
  verify: (op) => (op.outputs.length === 0 ? 'needs at least one result' : undefined),
  fold(op): readonly Value[] | undefined {
    const earlier = op.inputs[0]?.op;
    const undoesEarlier = earlier?.def === op.def && sameElements(earlier.results, op.inputs);
    const candidates = undoesEarlier ? [op.inputs, earlier.operands] : [op.inputs];
    return candidates.find((values) => sameElements(typesOf(values), typesOf(op.outputs)));
  },
});
