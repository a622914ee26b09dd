import * as linalg from '../../../dialects/linalg/index.ts';
import {
  asPayload,
  defineTransformOp,
  FUNCTIONAL_FORMAT,
  NamedOpType,
  opHandle,
} from '../../../dialects/transform/index.ts';
import {
  boolProp,
  intArrayProp,
  isPermutation,
  mixed,
  type Operation,
  type TypeConstraint,
  where,
} from '../../../ir/index.ts';
import { NOT_STRUCTURED } from '../tiling/script-syntax.ts';
import { lowerPack, lowerUnpack } from './lower.ts';
import { packMatmul } from './matmul.ts';
import { packStructured, transposePacking } from './pack.ts';

const handleTo = (name: string): TypeConstraint =>
  where(NamedOpType, `a handle to '${name}'`, (type) => type.params === name);

const orNothing = (...ops: (Operation | undefined)[]): (Operation | [])[] => ops.map((op) => op ?? []);

defineTransformOp('transform.structured.lower_pack', {
  summary: 'Turns linalg.pack into a pad, a reshape and a transposition.',
  operands: { target: handleTo('linalg.pack') },
  results: {
    pad_op: handleTo('tensor.pad'),
    expand_shape_op: handleTo('tensor.expand_shape'),
    transpose_op: handleTo('linalg.transpose'),
  },
  props: { lowerPadLikeWithInsertSlice: boolProp.withDefault(true) },
  consumes: ['target'],
  format: FUNCTIONAL_FORMAT,
  resultNames: () => ['pad_op', 'expand_shape_op', 'transpose_op'],
  applyToEach(target, op, { rewriter }) {
    if (!target.is(linalg.Pack)) return 'the target is not a linalg.pack';
    const { pad, expand, transpose } = lowerPack(rewriter, target, {
      slicesSingleTile: op.lowerPadLikeWithInsertSlice,
    });
    return orNothing(pad, expand, transpose);
  },
});

defineTransformOp('transform.structured.lower_unpack', {
  summary: 'Turns linalg.unpack into a transposition, a reshape and a slice.',
  operands: { target: handleTo('linalg.unpack') },
  results: {
    empty_op: handleTo('tensor.empty'),
    transpose_op: handleTo('linalg.transpose'),
    collapse_shape_op: handleTo('tensor.collapse_shape'),
    extract_slice_op: handleTo('tensor.extract_slice'),
  },
  props: { lowerUnpadLikeWithExtractSlice: boolProp.withDefault(true) },
  consumes: ['target'],
  format: FUNCTIONAL_FORMAT,
  resultNames: () => ['empty_op', 'transpose_op', 'collapse_shape_op', 'extract_slice_op'],
  applyToEach(target, op, { rewriter }) {
    if (!target.is(linalg.UnPack)) return 'the target is not a linalg.unpack';
    const lowered = lowerUnpack(rewriter, target, { slicesSingleTile: op.lowerUnpadLikeWithExtractSlice });
    return orNothing(lowered.empty, lowered.transpose, lowered.collapse, lowered.slice);
  },
});

defineTransformOp('transform.structured.pack', {
  summary: 'Makes a structured op work on operands that are laid out in tiles.',
  operands: { target: opHandle, packed_sizes: mixed('static_packed_sizes', opHandle) },
  results: { packed_op: opHandle },
  consumes: ['target'],
  format: `$target 'packed_sizes' '=' $packed_sizes attr-dict ':' functional-type(operands, results)`,
  applyToEach(target, op, state) {
    const view = linalg.Structured.of(target);
    return asPayload(view ? packStructured(state.rewriter, view, state.mixedSizes(op.packedSizes)) : NOT_STRUCTURED);
  },
});

defineTransformOp('transform.structured.pack_greedily', {
  summary: 'Packs the matrix product within each structured op. Ops that have none are passed on as they are.',
  operands: { target: opHandle, matmul_packed_sizes: mixed('static_matmul_packed_sizes', opHandle) },
  results: { packed_op: opHandle },
  props: {
    matmul_padded_sizes_next_multiple_of: intArrayProp()
      .where('three numbers or none', ({ length }) => length === 0 || length === 3)
      .withDefault([]),
    matmul_inner_dims_order: intArrayProp().where(
      'a permutation of 0, 1 and 2',
      (order) => order.length === 3 && isPermutation(order),
    ),
  },
  consumes: ['target'],
  format: `$target 'matmul_packed_sizes' '=' $matmul_packed_sizes
    ('matmul_padded_sizes_next_multiple_of' '=' $matmul_padded_sizes_next_multiple_of^)?
    'matmul_inner_dims_order' '=' $matmul_inner_dims_order attr-dict ':' functional-type(operands, results)`,
  verify({ matmulPackedSizes: sizes, matmulPaddedSizesNextMultipleOf: multiples }) {
    if (sizes.length !== 3) return `needs three packed sizes, not ${sizes.length}`;
    return multiples.some((multiple, i) => multiple !== 0 && sizes[i] !== 0)
      ? 'takes a packed size or a multiple for each dimension, not both'
      : undefined;
  },
  applyToEach(target, op, state) {
    const view = linalg.Structured.of(target);
    if (!view) return [];
    const packed = packMatmul(state.rewriter, view, {
      sizes: state.mixedSizes(op.matmulPackedSizes),
      multiples: op.matmulPaddedSizesNextMultipleOf,
      order: op.matmulInnerDimsOrder,
    });
    return [typeof packed === 'string' ? target : packed];
  },
});

const permutationProp = intArrayProp().where('a permutation', isPermutation).orElse([]);

/** The pack itself, or for an unpack, the pack of the init whose result it takes. */
function packBehind(op: Operation): linalg.PackOp | undefined {
  if (op.is(linalg.UnPack)) return linalg.Structured.of(op.source.op)?.initOf(op.source).value.producer(linalg.Pack);
  return op.is(linalg.Pack) ? op : undefined;
}

defineTransformOp('transform.structured.pack_transpose', {
  summary: 'Reorders the dimensions of one packed operand of a structured op.',
  operands: { target_pack_or_un_pack_op: opHandle, target_linalg_op: opHandle },
  results: { packed_op: opHandle, pack_op: opHandle, un_pack_op: opHandle },
  props: { outer_perm: permutationProp, inner_perm: permutationProp },
  consumes: ['target_pack_or_un_pack_op', 'target_linalg_op'],
  format: `$target_pack_or_un_pack_op 'with_compute_op' '(' $target_linalg_op ')'
    ('outer_perm' '=' $outer_perm^)? ('inner_perm' '=' $inner_perm^)? attr-dict ':' functional-type(operands, results)`,
  resultNames: () => ['packed_op', 'pack_op', 'un_pack_op'],
  verify: (op) => (op.outerPerm.length + op.innerPerm.length > 0 ? undefined : 'needs an outer_perm or an inner_perm'),
  apply(op, state) {
    const [targets, users] = [state.ops(op.targetPackOrUnPackOp), state.ops(op.targetLinalgOp)];
    if (targets.length === 0) return undefined;
    if (targets.length !== 1 || users.length !== 1) return 'each handle must stand for one op';
    const pack = packBehind(targets[0]);
    if (!pack?.result.users.includes(users[0])) return 'the target does not pack or unpack for the compute op';
    const transposed = transposePacking(state.rewriter, pack, op.outerPerm, op.innerPerm);
    if (typeof transposed === 'string') return transposed;
    state.set(op.packedOp, transposed.generic);
    state.set(op.packOp, transposed.pack);
    state.set(op.unPackOp, transposed.unpack ?? []);
    return undefined;
  },
});
