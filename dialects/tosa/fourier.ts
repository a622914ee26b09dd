import { boolProp } from '../../ir/index.ts';
import { localBound } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { tensorOfRank } from './types.ts';

export const FFT2D = defineOperator('fft2d', {
  summary: 'The discrete Fourier transform of a batch of complex matrices, or its unscaled inverse.',
  operands: { input_real: tensorOfRank(3), input_imag: tensorOfRank(3) },
  results: { output_real: tensorOfRank(3), output_imag: tensorOfRank(3) },
  props: { inverse: boolProp, local_bound: localBound },
  resultNames: () => ['output_real', 'output_imag'],
});

export const RFFT2D = defineOperator('rfft2d', {
  summary: 'The half of the Fourier transform of a batch of real matrices that the rest follows from.',
  operands: { input_real: tensorOfRank(3) },
  results: { output_real: tensorOfRank(3), output_imag: tensorOfRank(3) },
  props: { local_bound: localBound },
  resultNames: () => ['output_real', 'output_imag'],
});
