import * as memref from '../../../dialects/memref/index.ts';
import { definePatternsOp, defineTransformOp, FUNCTIONAL_FORMAT, opHandle } from '../../../dialects/transform/index.ts';
import {
  boolArrayProp,
  counted,
  Dim,
  definePass,
  definePatternPass,
  flagProp,
  IsolatedFromAbove,
  mergeSizes,
  option,
} from '../../../ir/index.ts';
import { checkSizeList, scalableSizeList, sizeHandles, staticSizes } from '../tiling/script-syntax.ts';
import { vectorizeChildren } from './children.ts';
import { padVectorizationPatterns } from './pads.ts';
import { vectorizationPattern, vectorize } from './vectorize.ts';

defineTransformOp('transform.structured.vectorize', {
  summary: 'Replaces each target with ops on vectors, masked where the vectors are larger than its operands.',
  operands: { target: opHandle, vector_sizes: sizeHandles },
  props: {
    static_vector_sizes: staticSizes,
    vectorize_nd_extract: flagProp,
    assume_dynamic_dims_match_vec_sizes: flagProp,
    create_named_contraction: flagProp,
    scalable_sizes: boolArrayProp.orElse([]),
  },
  consumes: ['target'],
  format: `$target oilist('vector_sizes' custom<scalableSizeList>($vector_sizes, $static_vector_sizes, $scalable_sizes))
    attr-dict ':' type($target) (',' type($vector_sizes)^)?`,
  directives: { scalableSizeList },
  verify({ staticVectorSizes: numbers, scalableSizes: flags, vectorSizes }) {
    return numbers.length === flags.length
      ? checkSizeList(numbers, vectorSizes)
      : `has ${counted(numbers.length, 'size')}, but ${counted(flags.length, 'scalable flag')}`;
  },
  applyToEach(target, op, state) {
    const given = state.mixedSizes(mergeSizes(op.staticVectorSizes, op.vectorSizes));
    const numbers = given.filter((size) => typeof size === 'number');
    if (numbers.length !== op.scalableSizes.length || numbers.some((size) => size <= 0))
      return 'each vector size must be one positive constant';
    const results = vectorize(state.rewriter, target, {
      sizes: numbers.map((size, i) => Dim.get(size, op.scalableSizes[i])),
      gathersAnyRank: op.vectorizeNdExtract,
      assumesDynamicSizesMatch: op.assumeDynamicDimsMatchVecSizes,
      namesContraction: op.createNamedContraction,
    });
    return typeof results === 'string' ? results : [];
  },
});

defineTransformOp('transform.structured.vectorize_children_and_apply_patterns', {
  summary: 'Vectorizes the ops of static shape within each target, and tidies up what that gives.',
  operands: { target: opHandle },
  results: { transformed: opHandle },
  props: {
    fold_type_extensions_into_contract: flagProp,
    vectorize_padding: flagProp,
    vectorize_nd_extract: flagProp,
    flatten_1d_depthwise_conv: flagProp,
    disable_multi_reduction_to_contract_patterns: flagProp,
    disable_transfer_permutation_map_lowering_patterns: flagProp,
  },
  consumes: ['target'],
  format: FUNCTIONAL_FORMAT,
  applyToEach(target, op, state) {
    if (!target.has(IsolatedFromAbove)) return 'the target must be isolated from above, as a function is';
    vectorizeChildren(target, {
      listener: state,
      absorbsExtensions: op.foldTypeExtensionsIntoContract,
      vectorizesPadding: op.vectorizePadding,
      gathersAnyRank: op.vectorizeNdExtract,
      flattensDepthwise: op.flatten1dDepthwiseConv,
      keepsReductions: op.disableMultiReductionToContractPatterns,
      keepsPermutationMaps: op.disableTransferPermutationMapLoweringPatterns,
    });
    return [target];
  },
});

definePatternsOp('linalg.pad_vectorization', {
  summary: 'Lets vector transfers do the work of the tensor.pad next to them.',
  patterns: () => padVectorizationPatterns,
});

definePass('linalg-vectorize', {
  summary: 'Turns each structured op of static shape into ops on vectors of that shape, so tile large ones first.',
  options: { padding: option.boolean('Vectorize tensor.pad too') },
  creates: ['vector', 'arith', 'ub'],
  run: (root, { padding }) => vectorizeChildren(root, { vectorizesPadding: padding, gathersAnyRank: true }),
});

definePatternPass('linalg-vectorize-copies', {
  summary: 'Turns each memref.copy of static shape into a read and a write of one vector.',
  creates: ['vector', 'arith', 'ub'],
  patterns: () => [{ ...vectorizationPattern({}), root: memref.Copy }],
});
