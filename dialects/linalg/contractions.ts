/** The contractions that take their indexing maps from the user: `linalg.contract`, and matmul with its batched kin. */
import {
  AffineMap,
  type AnyOpDef,
  alternatives,
  anyOp,
  defineBytecode,
  defineOp,
  type Op,
  type OpDef,
  type Operation,
  type OpOf,
  type Prop,
  sameElements,
} from '../../ir/index.ts';
import { type CastFn, castProp, mapsProp } from './attributes.ts';
import { asStructured, iteratorsFor, namedFields, type structuredFields } from './define.ts';
import { checkContraction, checkContractionLoops } from './dims.ts';
import { fillBody } from './implied-body.ts';
import { checkOperandCount, type PayloadFn } from './payload.ts';
import type { StructuredOp } from './structured.ts';
import { syntaxWithMaps } from './syntax.ts';

type Contraction = typeof structuredFields & {
  props: { indexing_maps: Prop<readonly AffineMap[], readonly AffineMap[], false>; cast: typeof castProp };
};
export type MatmulDef = OpDef<Contraction>;

function checkShape(op: Op<Contraction>): string | undefined {
  const count = op.indexingMaps.length;
  return checkOperandCount(op, op.outputs, 2) ?? (count === 3 ? undefined : `needs 3 indexing maps, but has ${count}`);
}

/** A body that is still deferred is the one that `multiplyAdding` builds. */
const checkNamedContraction = (view: StructuredOp): string | undefined =>
  view.op.regions[0].isDeferred ? checkContractionLoops(view) : checkContraction(view);

const multiplyAdding =
  (cast: CastFn): PayloadFn =>
  (payload, args) =>
    payload.multiplyAdd(args, cast);

function defineContraction(name: string, summary: string, defaults: readonly AffineMap[]): MatmulDef {
  return defineOp(`linalg.${name}`, {
    summary,
    ...namedFields,
    props: { indexing_maps: mapsProp.withDefault(defaults), cast: castProp },
    syntax: syntaxWithMaps(() => defaults),
    complete: (op) => checkShape(op) ?? fillBody(op, multiplyAdding(op.cast), op.cast),
  });
}

// It has no maps by default.
defineBytecode('linalg', { properties: { 'linalg.contract': { indexing_maps: 'required' } } });

export const Contract = asStructured(
  defineContraction(
    'contract',
    'Adds to the output the products of two inputs, summed over the loops that the output lacks.',
    [],
  ),
  {
    inits: (op) => op.outputs,
    maps: (op) => op.indexingMaps,
    iterators: (op) => iteratorsFor(op.indexingMaps[2]),
    precheck: checkShape,
    check(view) {
      const loop = view.reductionLoops.find((dim) => !view.inputMaps.every((map) => map.usesDim(dim)));
      return (
        checkNamedContraction(view) ??
        (loop === undefined ? undefined : `sums over d${loop}, which must then index both inputs`)
      );
    },
  },
);

const defaultMaps = new Map<AnyOpDef, readonly AffineMap[]>();

/** The op is a matmul or one of its kin, and its maps transpose or broadcast an operand. */
export function hasUserMaps(op: Operation): boolean {
  const defaults = defaultMaps.get(op.def);
  return op.is(AnyMatmul) && defaults !== undefined && !sameElements(op.indexingMaps, defaults);
}

/** `layouts` lists what each operand may be indexed by, the default first. Without `anyOutput`, those are all. */
function defineMatmul(
  name: string,
  summary: string,
  loops: string,
  layouts: readonly string[],
  anyOutput = false,
): MatmulDef {
  const mapOf = (layout: string): AffineMap =>
    AffineMap.projection(
      loops.length,
      [...layout].map((loop) => loops.indexOf(loop)),
    );
  const allowed = layouts.map((choices) => choices.split(' ').map(mapOf));
  const defaults = allowed.map(([map]) => map);
  const def = defineContraction(name, summary, defaults);
  defaultMaps.set(def, defaults);
  return asStructured(def, {
    inits: (op) => op.outputs,
    maps: (op) => op.indexingMaps,
    iterators: () => iteratorsFor(defaults[2]),
    precheck: checkShape,
    check(view) {
      const odd = view.maps.findIndex((map, i) => !allowed[i].includes(map) && !(anyOutput && i === 2));
      if (odd < 0) return checkNamedContraction(view);
      const choices = allowed[odd].map((map) => `(${map.results.join(', ')})`);
      return `indexes operand ${odd} with (${view.maps[odd].results.join(', ')}), but it must be ${alternatives(choices)}`;
    },
  });
}

const BATCHED_INPUTS = ['bmk bkm bk mk k', 'bkn bnk bk kn k'];

export const Matmul = defineMatmul(
  'matmul',
  'Adds the product of two matrices to a third.',
  'mnk',
  ['mk km k', 'kn nk k', 'mn'],
  true,
);
export const BatchMatmul = defineMatmul('batch_matmul', 'A matmul for each index of the leading dimension.', 'bmnk', [
  ...BATCHED_INPUTS,
  'bmn',
]);
export const BatchReduceMatmul = defineMatmul(
  'batch_reduce_matmul',
  'Adds the products of a batch of pairs of matrices to one matrix.',
  'bmnk',
  [...BATCHED_INPUTS, 'mn'],
);

export const AnyMatmul = anyOp(Matmul, BatchMatmul, BatchReduceMatmul);
export type MatmulOp = OpOf<typeof Matmul>;
