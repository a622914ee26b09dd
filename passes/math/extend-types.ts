import * as math from '../../dialects/math/index.ts';
import { definePass, type FloatType, f32, f64, matcher, option, Rewriter } from '../../ir/index.ts';
import { computeInWiderFloats, floatTypeNamed } from '../arith/emulate-floats.ts';

/** An fma stays, since widening it would round twice, and so does the one test whose answer depends on the type. */
const Widenable = matcher((def) => def.dialect?.name === 'math' && def !== math.Fma && def !== math.IsNormal);

export const mathExtendToSupportedTypes = definePass('math-extend-to-supported-types', {
  summary: 'Does math on small float types in a wider one.',
  creates: ['arith'],
  options: {
    extraTypes: option.strings('The types to leave alone, besides f32 and f64.'),
    targetType: option.string('The type to compute in.', 'f32'),
  },
  run(root, { extraTypes, targetType }) {
    const target = floatTypeNamed(targetType);
    const supported = [f32, f64, ...extraTypes.map(floatTypeNamed)];
    const isUnsupported = (type: FloatType): boolean => type.width < target.width && !supported.includes(type);
    computeInWiderFloats(new Rewriter(), root, Widenable, isUnsupported, target);
  },
});
