import { anyInteger, boolProp, CachedSyntax, defineOp, i8, i16, i32, Pure, scalarOrShaped } from '../../ir/index.ts';
import { RoundingModeAttr } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { operatorSyntax } from './syntax.ts';
import { only, tensor, tensorOfRank, zeroPoint } from './types.ts';

export const Cast = defineOperator('cast', {
  summary: 'Converts each element to another type. Floats become integers by rounding to even, and saturate.',
  operands: { input: tensor },
  results: { output: tensor },
});

export const Rescale = defineOperator('rescale', {
  summary: 'Moves integers to another quantization: scales them by a multiplier and a shift, between two zero points.',
  operands: {
    input: tensor,
    multiplier: tensorOfRank(1, only(i16, i32)),
    shift: tensorOfRank(1, only(i8)),
    input_zp: zeroPoint,
    output_zp: zeroPoint,
  },
  results: { output: tensor },
  props: {
    scale32: boolProp,
    rounding_mode: RoundingModeAttr.prop,
    per_channel: boolProp,
    input_unsigned: boolProp,
    output_unsigned: boolProp,
  },
});

export const ApplyScale = defineOp('tosa.apply_scale', {
  summary: 'Multiplies an integer and shifts it right, with rounding: one element of a rescale.',
  operands: { value: scalarOrShaped(anyInteger), multiplier: scalarOrShaped(anyInteger), shift: scalarOrShaped(i8) },
  results: { output: scalarOrShaped(anyInteger) },
  props: { rounding_mode: RoundingModeAttr.prop },
  traits: Pure | CachedSyntax,
  syntax: operatorSyntax,
});
