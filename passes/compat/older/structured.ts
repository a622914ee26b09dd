/** Older forms of the linalg dialect and of its transform ops. */

import * as linalg from '../../../dialects/linalg/index.ts';
import {
  AffineMap,
  anyType,
  type Builder,
  fail,
  isArrayType,
  type Operation,
  opDefs,
  range,
  typesOf,
  type Value,
  variadic,
} from '../../../ir/index.ts';
import '../../linalg/index.ts';
import { afterReading, alsoRead, defineOldOp } from './define.ts';

const fields = {
  operands: { inputs: variadic(anyType), outputs: variadic(anyType) },
  results: { result_tensors: variadic(anyType) },
  regions: { region: 'any' },
  format: `attr-dict 'ins' '(' $inputs ':' type($inputs) ')' 'outs' '(' $outputs ':' type($outputs) ')' ('->' type($result_tensors)^)?`,
} as const;

const TRANSPOSED = {
  matmul_transpose_a: [linalg.Matmul, ['km', 'kn', 'mn']],
  matmul_transpose_b: [linalg.Matmul, ['mk', 'nk', 'mn']],
  batch_matmul_transpose_a: [linalg.BatchMatmul, ['bkm', 'bkn', 'bmn']],
  batch_matmul_transpose_b: [linalg.BatchMatmul, ['bmk', 'bnk', 'bmn']],
} as const;

for (const [name, [def, subscripts]] of Object.entries(TRANSPOSED)) {
  defineOldOp(
    `linalg.${name}`,
    { ...fields, props: { cast: linalg.castProp } },
    ({ inputs, outputs, cast, attrs, results }, rw) => {
      const loops = `${subscripts[2]}k`;
      const indexingMaps = subscripts.map((letters) =>
        AffineMap.projection(
          loops.length,
          [...letters].map((letter) => loops.indexOf(letter)),
        ),
      );
      const kept = attrs.without('linalg.memoized_indexing_maps');
      return rw.create(def, {
        inputs,
        outputs,
        indexingMaps,
        cast: cast === 'cast_signed' ? undefined : cast,
        attrs: kept,
        resultTensors: typesOf(results),
      });
    },
  );
}

const rankOf = ({ type }: Value): number => (isArrayType(type) ? type.rank : 0);

/** The old ops spread an input of rank 0, and converted each input to the output's type. */
function buildElementwise(
  builder: Builder,
  kind: linalg.ElementwiseKind,
  cast: linalg.CastFn,
  inputs: readonly Value[],
  outputs: readonly Value[],
): Operation {
  const rank = rankOf(outputs[0]);
  const maps = [...inputs, ...outputs].map((operand) => AffineMap.projection(rank, range(rankOf(operand))));
  const element = linalg.payloadType(outputs[0]);
  if (inputs.every((input) => isArrayType(input.type) && input.type.element === element)) {
    return builder.create(linalg.Elementwise, { kind, inputs, outputs, indexingMaps: maps });
  }
  return linalg.buildGeneric(builder, { inputs, inits: outputs, maps, iterators: linalg.allParallel(rank) }, (args) => {
    const payload = new linalg.Payload(builder);
    const value = payload.apply(
      kind,
      args.slice(0, -1).map((arg) => payload.cast(arg, element, cast)),
    );
    return [payload.problem ? fail(builder.loc, `this op ${payload.problem}`) : value];
  });
}

const needs =
  (count: number) =>
  (op: { inputs: readonly Value[]; outputs: readonly Value[] }): string | undefined =>
    op.inputs.length === count && op.outputs.length === 1 ? undefined : `needs ${count} ins and one out`;

defineOldOp(
  'linalg.elemwise_unary',
  {
    ...fields,
    props: { fun: linalg.UnaryFnAttr.prop.orElse('exp'), cast: linalg.castProp },
    verify: needs(1),
  },
  (op, rw) => buildElementwise(rw, op.fun, op.cast, op.inputs, op.outputs),
);

defineOldOp(
  'linalg.elemwise_binary',
  {
    ...fields,
    props: { fun: linalg.BinaryFnAttr.prop.orElse('add'), cast: linalg.castProp },
    verify: needs(2),
  },
  (op, rw) => buildElementwise(rw, op.fun, op.cast, op.inputs, op.outputs),
);

// The sizes used to follow the target with no keyword.
const SIZES = 'custom<scalableSizeList>($dynamic_sizes, $static_sizes, $scalable_sizes)';
const tile = opDefs.get('transform.structured.tile_using_for');
if (tile)
  alsoRead(
    tile,
    `$target ${SIZES} ('interchange' '=' $interchange^)? attr-dict ':' functional-type(operands, results)`,
  );

// The body used to take no element of the output.
afterReading(linalg.Map, ({ operands, regions: [region] }) => {
  const init = operands.at(-1);
  if (init && region?.first?.args.length === operands.length - 1)
    region.first.addArgument(linalg.payloadType(init), init.loc);
});
