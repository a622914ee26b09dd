export { decodeFloat, encodeFloat } from './float-bits.ts';
export { F32_FORMAT, F64_FORMAT, FLOAT_FORMATS, type FloatFormat } from './float-formats.ts';
export {
  fusedMultiplyAdd,
  integerToFloat,
  type RoundingMode,
  roundFloat,
  roundFloatDirected,
} from './float-rounding.ts';
export { parseFloatLiteral, printFloatLiteral } from './float-text.ts';
export { type Float, floatFromBits, floatToBits, hasSignBit, NaNBits, withSign } from './nan-bits.ts';
