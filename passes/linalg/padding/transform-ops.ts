/** The steps that pad operands, or give them storage of their own. */

import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  asPayload,
  defineTransformOp,
  onTarget,
  opHandle,
  replacingTarget,
} from '../../../dialects/transform/index.ts';
import {
  type Attribute,
  alternatives,
  anyAttrProp,
  boolProp,
  counted,
  elementTypeOf,
  flagProp,
  GraphRegions,
  IsolatedFromAbove,
  intArrayProp,
  intProp,
  isPermutation,
  listProp,
  NoTerminator,
  type Operation,
  parseAttributeText,
  range,
  StringAttr,
  sameElements,
  stringProp,
  typesOf,
} from '../../../ir/index.ts';
import { enclosingFor } from '../../scf/loop-facts.ts';
import {
  checkSizeList,
  NOT_STRUCTURED,
  numberList,
  SIGNATURE,
  sizeHandles,
  sizeList,
  sizesFor,
  staticSizes,
} from '../tiling/script-syntax.ts';
import { insertSliceToCopy, toDestinationPassing } from './destination-passing.ts';
import { buildPackingLoops, hoistPad, loopsAround } from './hoist-pad.ts';
import { makeTensorLoopIndependent } from './loop-independent.ts';
import { type LoopPadding, loopBound, padOperands, toStaticShape } from './pad.ts';
import { promote } from './promote.ts';

const paddingValuesProp = listProp(anyAttrProp).withDefault([]);
const transposeProp = intArrayProp().withDefault([]);

const NOT_A_PAD = 'the target is not a tensor.pad';

/** A value may be written as a string, which takes the type of its operand's elements. */
function paddingValuesFor({ operands }: Operation, values: readonly Attribute[]): Attribute[] | undefined {
  const typed = (value: Attribute, i: number): Attribute =>
    value instanceof StringAttr && operands[i]
      ? parseAttributeText(`${value.value} : ${elementTypeOf(operands[i].type)}`)
      : value;
  return values.length > 0 ? values.map(typed) : undefined;
}

const COPY_BACK = new Map<string, 'materialize' | 'copy' | undefined>([
  [bufferization.MaterializeInDestination.name, 'materialize'],
  [linalg.Copy.name, 'copy'],
  ['none', undefined],
]);

defineTransformOp('transform.structured.pad', {
  summary: 'Pads the operands of structured ops along some loops, to static bounds and to multiples.',
  operands: { target: opHandle, pad_to_multiple_of: sizeHandles },
  results: { padded: opHandle, pad: opHandle, copy: opHandle },
  props: {
    padding_values: paddingValuesProp,
    padding_dimensions: numberList,
    static_pad_to_multiple_of: staticSizes,
    nofold_flags: numberList,
    transpose_paddings: listProp(listProp(intProp())).withDefault([]),
    copy_back_op: stringProp.withDefault(bufferization.MaterializeInDestination.name),
    use_prescribed_tensor_shapes: flagProp,
  },
  consumes: ['target'],
  format: `$target ('pad_to_multiple_of' custom<sizeList>($pad_to_multiple_of, $static_pad_to_multiple_of)^)?
    ('use_prescribed_tensor_shapes' $use_prescribed_tensor_shapes^)? ${SIGNATURE}`,
  directives: { sizeList },
  verify({
    nofoldFlags,
    paddingDimensions: loops,
    staticPadToMultipleOf: multiples,
    padToMultipleOf,
    transposePaddings,
    copyBackOp,
  }) {
    if (nofoldFlags.some((flag) => flag !== 0 && flag !== 1)) return `needs 0 or 1 for each of 'nofold_flags'`;
    if (loops.some((loop) => loop < 0)) return `has a negative number in 'padding_dimensions'`;
    if (multiples.length > 0 && multiples.length !== loops.length)
      return `pads ${counted(loops.length, 'dimension')}, but has ${counted(multiples.length, 'multiple')}`;
    if (!transposePaddings.every(isPermutation)) return `needs permutations in 'transpose_paddings'`;
    return COPY_BACK.has(copyBackOp)
      ? checkSizeList(multiples, padToMultipleOf)
      : `can copy back with ${alternatives([...COPY_BACK.keys()])}, not '${copyBackOp}'`;
  },
  applyToEach(target, op, state, position) {
    const view = linalg.Structured.of(target);
    if (!view) return NOT_STRUCTURED;
    const dims = op.paddingDimensions;
    if (dims.some((loop) => loop >= view.numLoops)) return `the op has only ${counted(view.numLoops, 'loop')}`;
    const multiples = sizesFor(state, op, position, op.staticPadToMultipleOf, op.padToMultipleOf);
    if (!multiples.every((multiple) => typeof multiple === 'number') || multiples.some((multiple) => multiple <= 0))
      return 'the multiples are not positive constants';
    const loops = op.usePrescribedTensorShapes
      ? range(view.numLoops).map((loop) =>
          dims.includes(loop) ? { multipleOf: multiples[dims.indexOf(loop)] ?? 1 } : undefined,
        )
      : toStaticShape(view, dims, multiples);
    const values = paddingValuesFor(target, op.paddingValues);
    const outcome = padOperands(state.rewriter, view, {
      loops,
      values,
      nofold: op.nofoldFlags.map(Boolean),
      copyBack: COPY_BACK.get(op.copyBackOp),
    });
    return typeof outcome === 'string' ? outcome : [outcome.padded, outcome.pads, outcome.copies];
  },
});

defineTransformOp('transform.structured.pad_tiling_interface', {
  summary: 'Pads the operands of structured ops so that their loops have given lengths, or multiples of them.',
  operands: { target: opHandle, padding_sizes: sizeHandles },
  results: { padded: opHandle, pad: opHandle },
  props: { padding_values: paddingValuesProp, static_padding_sizes: staticSizes, pad_to_multiple_of: flagProp },
  consumes: ['target'],
  format: `$target 'to' ('padding_sizes' custom<sizeList>($padding_sizes, $static_padding_sizes)^)?
    ('pad_to_multiple_of' $pad_to_multiple_of^)? ${SIGNATURE}`,
  directives: { sizeList },
  verify: (op) => checkSizeList(op.staticPaddingSizes, op.paddingSizes),
  applyToEach(target, op, state, position) {
    const view = linalg.Structured.of(target);
    if (!view) return NOT_STRUCTURED;
    const loops = sizesFor(state, op, position, op.staticPaddingSizes, op.paddingSizes).map(
      (size, loop): LoopPadding | undefined => {
        if (size === 0) return undefined;
        return op.padToMultipleOf && loopBound(view, loop) !== size ? { multipleOf: size } : { to: size };
      },
    );
    const outcome = padOperands(state.rewriter, view, { loops, values: paddingValuesFor(target, op.paddingValues) });
    return typeof outcome === 'string' ? outcome : [outcome.padded, outcome.pads];
  },
});

const TRANSPOSE = `(',' 'transpose' 'by' $transpose^)? ${SIGNATURE}`;

const checkTranspose = ({ transpose }: { transpose: readonly number[] }): string | undefined =>
  isPermutation(transpose) ? undefined : `needs a permutation to transpose by, not [${transpose.join(', ')}]`;

defineTransformOp('transform.structured.hoist_pad', {
  summary: 'Pads the tiles of all iterations ahead of some loops, into one packed tensor.',
  ...replacingTarget,
  props: { num_loops: intProp(), transpose: transposeProp },
  format: `$target 'by' $num_loops 'loops' ${TRANSPOSE}`,
  verify: checkTranspose,
  applyToEach: (target, op, { rewriter }) =>
    target.is(tensor.Pad) ? asPayload(hoistPad(rewriter, target, op.numLoops, op.transpose)) : NOT_A_PAD,
});

defineTransformOp('transform.structured.hoist_pad.build_packing_loop_nest', {
  summary: 'Builds the loops that hoist_pad would put ahead of a loop, and leaves the pad as it is.',
  operands: { target: opHandle, loop: opHandle },
  results: { packing_loop: opHandle },
  props: { transpose: transposeProp },
  format: `$target 'above' $loop ${TRANSPOSE}`,
  verify: checkTranspose,
  applyToEach(target, op, state) {
    if (!target.is(tensor.Pad)) return NOT_A_PAD;
    const loops = state.ops(op.loop);
    if (loops.length !== 1 || !loops[0].contains(target)) return 'it needs one loop around the pad';
    let depth = 0;
    for (let inner: Operation | undefined = target; inner && inner !== loops[0]; inner = inner.parentOp) depth++;
    const nest = loopsAround(target, depth);
    const tiles = typeof nest === 'string' ? nest : buildPackingLoops(state.rewriter, target, nest, op.transpose);
    return typeof tiles === 'string' ? tiles : [tiles.packed.op ?? tiles.pad];
  },
});

defineTransformOp('transform.structured.promote', {
  summary: 'Makes structured ops work on contiguous copies of their subviews.',
  ...replacingTarget,
  props: {
    operands_to_promote: numberList,
    use_full_tile_buffers: listProp(boolProp).withDefault([]),
    use_full_tiles_by_default: flagProp,
    use_original_subview_size: flagProp,
    use_alloca: flagProp,
    memory_space: anyAttrProp.optional(),
    mapping: scf.mappingProp,
    alignment: intProp().optional(),
  },
  format: `$target ${SIGNATURE}`,
  applyToEach(target, op, { rewriter }) {
    if (!target.is(linalg.Structured)) return NOT_STRUCTURED;
    if (op.mapping) return "a device's memory spaces are not supported: give 'memory_space'";
    return asPayload(
      promote(rewriter, linalg.structured(target), {
        operands: op.operandsToPromote.length > 0 ? op.operandsToPromote : undefined,
        useFullTile: (operand) => op.useFullTileBuffers[operand] ?? op.useFullTilesByDefault,
        exactSizes: op.useOriginalSubviewSize,
        onStack: op.useAlloca,
        space: op.memorySpace,
        alignment: op.alignment,
      }),
    );
  },
});

defineTransformOp('transform.structured.rewrite_in_destination_passing_style', {
  summary: 'Turns tensor.from_elements, tensor.generate and tensor.pad into ops that write into a destination.',
  ...replacingTarget,
  format: `$target ${SIGNATURE}`,
  applyToEach: (target, _, { rewriter }) => asPayload(toDestinationPassing(rewriter, target)),
});

defineTransformOp('transform.structured.insert_slice_to_copy', {
  summary: 'Makes the copy that an insertion of a slice implies a linalg.copy, and gives that.',
  ...replacingTarget,
  format: `$target ${SIGNATURE}`,
  applyToEach: (target, _, { rewriter }) =>
    target.is(tensor.AnyInsertSlice) ? [insertSliceToCopy(rewriter, target)] : 'the target does not insert a slice',
});

defineTransformOp('transform.tensor.make_loop_independent', {
  summary: 'Gives tensor.empty and tensor.pad sizes that do not vary in the loops around them.',
  ...replacingTarget,
  props: { num_loops: intProp() },
  format: `$target ${SIGNATURE}`,
  applyToEach(target, { numLoops }, { rewriter }) {
    if (!target.is(tensor.Pad) && !target.is(tensor.Empty)) return 'the target is neither tensor.empty nor tensor.pad';
    const loop = enclosingFor(target, numLoops);
    return typeof loop === 'string' ? loop : asPayload(makeTensorLoopIndependent(rewriter, target, loop));
  },
});

const standsAlone = (op: Operation): boolean =>
  op.operands.length === 0 && (op.regions.length === 0 || op.has(IsolatedFromAbove));

defineTransformOp('transform.structured.replace', {
  summary: 'Replaces ops that use no values with copies of the op in its region.',
  ...onTarget,
  results: { replacement: opHandle },
  regions: { bodyRegion: 'block' },
  traits: IsolatedFromAbove | GraphRegions | NoTerminator,
  format: "$target attr-dict-with-keyword $bodyRegion ':' functional-type(operands, results)",
  verify({ bodyRegion }) {
    const { ops } = bodyRegion.entry;
    if (ops.length !== 1) return `needs one op in its region, but has ${ops.length}`;
    return standsAlone(ops[0])
      ? undefined
      : { message: 'needs a replacement that has no operands and is isolated from above', at: ops[0] };
  },
  applyToEach(target, op, { rewriter }) {
    const model = op.bodyRegion.entry.ops[0];
    if (op.contains(target)) return [];
    if (!target.block || !standsAlone(target))
      return 'the target is the root, has operands, or is not isolated from above';
    if (!sameElements(typesOf(target.results), typesOf(model.results)))
      return 'the target and its replacement have different result types';
    const copy = rewriter.clone(model);
    rewriter.replace(target, copy);
    return [copy];
  },
});
