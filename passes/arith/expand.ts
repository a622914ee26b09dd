import { convert, definePass, option } from '../../ir/index.ts';
import { floatMinMaxExpansions, intMinMaxExpansions, roundedDivisionExpansions } from './expand-arithmetic.ts';
import { bf16Expansions, f4E2M1Expansions, f8E8M0Expansions, scalingExpansions } from './expand-small-floats.ts';

definePass('arith-expand', {
  summary: 'Spells out rounded divisions, minima, maxima and scaled conversions in simpler arith ops.',
  creates: ['arith'],
  standard: {
    for: ['arith.scaling_extf', 'arith.scaling_truncf', 'small floats'],
    options: 'include-f8e8m0 include-f4e2m1',
  },
  after: {
    'prepare-vectors-for-llvm': 'contractions and reductions become arithmetic on their elements',
    'lower-affine': 'so do the reductions of parallel loops',
  },
  options: {
    includeBf16: option.boolean('Also expands conversions between bf16 and f32.'),
    includeF8e8m0: option.boolean('Also expands conversions to and from f8E8M0FNU.'),
    includeF4e2m1: option.boolean('Also expands conversions to and from f4E2M1FN.'),
    includeMinMaxF: option.boolean('Expands minima and maxima of floats.', true),
    includeMinMaxI: option.boolean('Expands minima and maxima of integers.', true),
  },
  run(root, options) {
    const patterns = [
      ...roundedDivisionExpansions,
      ...scalingExpansions,
      ...(options.includeMinMaxI ? intMinMaxExpansions : []),
      ...(options.includeMinMaxF ? floatMinMaxExpansions : []),
      ...(options.includeBf16 ? bf16Expansions : []),
      ...(options.includeF8e8m0 ? f8E8M0Expansions : []),
      ...(options.includeF4e2m1 ? f4E2M1Expansions : []),
    ];
    convert(root, { patterns });
  },
});
