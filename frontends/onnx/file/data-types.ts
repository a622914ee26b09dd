import type { NumberType } from '../../../api/index.ts';
import { FloatType, IntegerType } from '../../../api/light.ts';

/** An element type of ONNX. Integers in the IR have no sign, so the sign is kept here. */
export interface DataType {
  /** As in a model file, and in the attribute `to` of `Cast`. */
  readonly code: number;
  /** As ONNX Runtime's JavaScript API spells it. */
  readonly name: string;
  readonly kind: 'float' | 'signed' | 'unsigned' | 'bool';
  readonly element: NumberType;
}

const BY_CODE = new Map<number, DataType>();

function dataType(code: number, name: string, kind: DataType['kind'], format: number | string): DataType {
  const element = typeof format === 'number' ? IntegerType.get(format) : FloatType.get(format);
  const type = { code, name, kind, element };
  BY_CODE.set(code, type);
  return type;
}

export const FLOAT32 = dataType(1, 'float32', 'float', 'f32');
export const UINT8 = dataType(2, 'uint8', 'unsigned', 8);
export const INT8 = dataType(3, 'int8', 'signed', 8);
export const UINT16 = dataType(4, 'uint16', 'unsigned', 16);
export const INT16 = dataType(5, 'int16', 'signed', 16);
export const INT32 = dataType(6, 'int32', 'signed', 32);
export const INT64 = dataType(7, 'int64', 'signed', 64);
export const BOOL = dataType(9, 'bool', 'bool', 1);
export const FLOAT16 = dataType(10, 'float16', 'float', 'f16');
export const FLOAT64 = dataType(11, 'float64', 'float', 'f64');
export const UINT32 = dataType(12, 'uint32', 'unsigned', 32);
export const UINT64 = dataType(13, 'uint64', 'unsigned', 64);
dataType(16, 'bfloat16', 'float', 'bf16');
dataType(17, 'float8e4m3fn', 'float', 'f8E4M3FN');
dataType(18, 'float8e4m3fnuz', 'float', 'f8E4M3FNUZ');
dataType(19, 'float8e5m2', 'float', 'f8E5M2');
dataType(20, 'float8e5m2fnuz', 'float', 'f8E5M2FNUZ');
dataType(21, 'uint4', 'unsigned', 4);
dataType(22, 'int4', 'signed', 4);
dataType(23, 'float4e2m1', 'float', 'f4E2M1FN');
dataType(24, 'float8e8m0', 'float', 'f8E8M0FNU');
dataType(25, 'uint2', 'unsigned', 2);
dataType(26, 'int2', 'signed', 2);

export const ALL_TYPES: readonly DataType[] = [...BY_CODE.values()];

const UNSUPPORTED: Readonly<Record<number, string>> = { 8: 'string', 14: 'complex64', 15: 'complex128' };

/** The type with this code, or why there is none. */
export function dataTypeOf(code: number): DataType | string {
  const name = UNSUPPORTED[code];
  return BY_CODE.get(code) ?? (name ? `${name} tensors are not supported` : `there is no element type ${code}`);
}

/** The type to compute in: floats narrower than float32 would lose digits at each step. */
export function workingType(type: DataType): DataType {
  return type.kind === 'float' && type.element.width < 32 ? FLOAT32 : type;
}
