import { decodeFloat, floatFromBits, floatToBits, type NaNBits } from '../numbers/floats.ts';
import { FloatType, f32, f64, type NumberType } from './type.ts';

/** Numbers as little-endian bytes, for constants and for the interpreter's memory alike. */

/** The whole bytes that hold one number of this type. */
export function byteWidth(type: NumberType): number {
  return Math.ceil(type.width / 8);
}

export function readBits(view: DataView, at: number, type: NumberType): bigint {
  if (type.width === 64) return view.getBigUint64(at, true);
  if (type.width === 32) return BigInt(view.getUint32(at, true));
  let bits = 0n;
  for (let i = byteWidth(type) - 1; i >= 0; i--) bits = (bits << 8n) | BigInt(view.getUint8(at + i));
  return BigInt.asUintN(type.width, bits);
}

export function writeBits(view: DataView, at: number, type: NumberType, bits: bigint): void {
  let rest = BigInt.asUintN(type.width, bits);
  if (type.width === 64) view.setBigUint64(at, rest, true);
  else if (type.width === 32) view.setUint32(at, Number(rest), true);
  else for (let i = 0; i < byteWidth(type); i++, rest >>= 8n) view.setUint8(at + i, Number(rest & 255n));
}

/** The run-time number that these bits encode. */
export function numberFromBits(type: NumberType, bits: bigint): bigint | number {
  return type instanceof FloatType ? decodeFloat(type.format, BigInt.asUintN(type.width, bits)) : type.wrap(bits);
}

/** The bits that encode a run-time number. */
export function numberToBits(type: NumberType, value: NumberValue): bigint {
  return type instanceof FloatType
    ? floatToBits(type.format, typeof value === 'bigint' ? Number(value) : value)
    : BigInt.asUintN(type.width, BigInt(value.valueOf()));
}

/** A number with all its bits. */
export type NumberValue = bigint | number | NaNBits;

/** Like `numberFromBits`, but a NaN keeps its sign and payload. */
export function scalarFromBits(type: NumberType, bits: bigint): NumberValue {
  return type instanceof FloatType ? floatFromBits(type.format, BigInt.asUintN(type.width, bits)) : type.wrap(bits);
}

/** Like `readNumber`, but a NaN keeps its sign and payload. */
export function readScalar(view: DataView, at: number, type: NumberType): NumberValue {
  const number = readNumber(view, at, type);
  return Number.isNaN(number) ? scalarFromBits(type, readBits(view, at, type)) : number;
}

export function readNumber(view: DataView, at: number, type: NumberType): bigint | number {
  if (type === f32) return view.getFloat32(at, true);
  if (type === f64) return view.getFloat64(at, true);
  return numberFromBits(type, readBits(view, at, type));
}

export function writeNumber(view: DataView, at: number, type: NumberType, value: NumberValue): void {
  // Engines write a NaN with any bits they like.
  if (typeof value === 'object' || Number.isNaN(value)) writeBits(view, at, type, numberToBits(type, value));
  else if (type === f32) view.setFloat32(at, Number(value), true);
  else if (type === f64) view.setFloat64(at, Number(value), true);
  else writeBits(view, at, type, numberToBits(type, value));
}
