import * as linalg from '../../../dialects/linalg/index.ts';
import {
  asPayload,
  defineTransformOp,
  FUNCTIONAL_FORMAT,
  onTarget,
  opHandle,
} from '../../../dialects/transform/index.ts';
import { definePatternPass, i32, oneOf, option, type Pattern, pattern } from '../../../ir/index.ts';
import { NOT_STRUCTURED } from '../tiling/script-syntax.ts';
import { checkDecomposable, decomposeWinograd } from './decompose-winograd.ts';
import { convolutionToImg2Col } from './img2col.ts';
import { checkWinograd, winogradConvolution } from './winograd.ts';

export { convolutionToImg2Col, decomposeWinograd, winogradConvolution };

defineTransformOp('transform.structured.convert_conv2d_to_img2col', {
  summary: 'Turns 2-D convolutions into matrix products with a copy of each window.',
  ...onTarget,
  format: FUNCTIONAL_FORMAT,
  results: { img2col_tensor: opHandle, transformed: opHandle },
  resultNames: () => ['img2col_tensor', 'transformed'],
  applyToEach(target, _, { rewriter }) {
    const view = linalg.Structured.of(target);
    const converted = view ? convolutionToImg2Col(rewriter, view) : NOT_STRUCTURED;
    return typeof converted === 'string' ? converted : [converted.columns, converted.result.op ?? []];
  },
});

defineTransformOp('transform.structured.winograd_conv2d', {
  summary: 'Turns 2-D convolutions into Winograd transforms around a batch matmul.',
  ...onTarget,
  format: FUNCTIONAL_FORMAT,
  results: { transformed: opHandle },
  props: { fmr: oneOf<linalg.WinogradFmr>(['F_2_3', 'F_4_3', 'F_2_5'], i32) },
  applyToEach(target, { fmr }, { rewriter }) {
    const view = linalg.Structured.of(target);
    return asPayload(view ? winogradConvolution(rewriter, view, fmr) : NOT_STRUCTURED);
  },
});

defineTransformOp('transform.structured.decompose_winograd_op', {
  summary: 'Turns Winograd transforms into loops over small matmuls.',
  ...onTarget,
  format: FUNCTIONAL_FORMAT,
  results: { transformed: opHandle },
  applyToEach(target, _, { rewriter }) {
    if (!target.is(linalg.WinogradTransform)) return 'the target is not a Winograd transform';
    return asPayload(decomposeWinograd(rewriter, target));
  },
});

const winogradPattern = (fmr: linalg.WinogradFmr): Pattern =>
  pattern(`winograd-${fmr}`, linalg.Structured, {
    match: (op) => checkWinograd(linalg.structured(op), fmr) ?? true,
    rewrite(_, rw, op) {
      winogradConvolution(rw, linalg.structured(op), fmr);
    },
  });

definePatternPass('linalg-winograd-conv2d', {
  summary: 'Turns 2-D convolutions with 3 or 5 taps into Winograd transforms around a batch matmul.',
  options: { threeTaps: option.choice('The scheme for filters of 3 taps', ['F_4_3', 'F_2_3']) },
  patterns: ({ threeTaps }) => [winogradPattern(threeTaps), winogradPattern('F_2_5')],
});

definePatternPass('linalg-decompose-winograd', {
  summary: 'Turns the Winograd transforms into loops over small matmuls.',
  removes: ['linalg.winograd_filter_transform', 'linalg.winograd_input_transform', 'linalg.winograd_output_transform'],
  standard: {},
  creates: ['linalg', 'tensor', 'scf', 'affine', 'arith'],
  patterns: () => [
    pattern('decompose-winograd', linalg.WinogradTransform, {
      match: (op) => checkDecomposable(op) ?? true,
      rewrite(_, rw, op) {
        decomposeWinograd(rw, op);
      },
    }),
  ],
});
