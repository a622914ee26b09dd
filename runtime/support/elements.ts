import { decodeFloat, FLOAT_FORMATS } from '../../ir/numbers/floats.ts';
import { formatFloat } from '../../ir/semantics/printing.ts';
import { formatByte, formatComplex } from '../interpreter/printing.ts';

/** How the support functions read one type of memref element. */
export interface ElementKind {
  readonly bytes: number;
  format(memory: DataView, at: number): string;
  /** The numbers that `verifyMemRef*` compares: one, or two for a complex. */
  parts(memory: DataView, at: number): (number | bigint)[];
  readonly isFloat: boolean;
}

type Reader<Value> = (memory: DataView, at: number) => Value;

function integer(
  bytes: number,
  read: Reader<number | bigint>,
  format: (value: number | bigint) => string = String,
): ElementKind {
  return {
    bytes,
    isFloat: false,
    format: (memory, at) => format(read(memory, at)),
    parts: (memory, at) => [read(memory, at)],
  };
}

function float(bytes: number, read: Reader<number>): ElementKind {
  return {
    bytes,
    isFloat: true,
    format: (memory, at) => formatFloat(read(memory, at), memory.getInt8(at + bytes - 1) < 0),
    parts: (memory, at) => [read(memory, at)],
  };
}

function complex(part: ElementKind): ElementKind {
  return {
    bytes: 2 * part.bytes,
    isFloat: true,
    format: (memory, at) => formatComplex(part.format(memory, at), part.format(memory, at + part.bytes)),
    parts: (memory, at) => [...part.parts(memory, at), ...part.parts(memory, at + part.bytes)],
  };
}

function shortFloat(name: string): ElementKind {
  const format = FLOAT_FORMATS.get(name);
  if (!format) throw new Error(`there is no float format '${name}'`);
  return float(2, (memory, at) => decodeFloat(format, BigInt(memory.getUint16(at, true))));
}

const F32 = float(4, (memory, at) => memory.getFloat32(at, true));
const F64 = float(8, (memory, at) => memory.getFloat64(at, true));

/** By the suffix in the functions' names. */
export const elementKinds: Readonly<Record<string, ElementKind>> = {
  I8: integer(
    1,
    (memory, at) => memory.getInt8(at),
    (value) => formatByte(Number(value)),
  ),
  I16: integer(2, (memory, at) => memory.getInt16(at, true)),
  I32: integer(4, (memory, at) => memory.getInt32(at, true)),
  I64: integer(8, (memory, at) => memory.getBigInt64(at, true)),
  Ind: integer(8, (memory, at) => memory.getBigUint64(at, true)),
  F16: shortFloat('f16'),
  BF16: shortFloat('bf16'),
  F32,
  F64,
  C32: complex(F32),
  C64: complex(F64),
};

/** What the name of a `printMemref*` or `verifyMemRef*` function says. */
export interface MemrefFunction {
  readonly action: 'print' | 'printShape' | 'verify';
  readonly element: string;
  /** The C interface passes one pointer for each memref, in place of a rank and a descriptor. */
  readonly cInterface: boolean;
  /** Set for a function that takes one rank only. */
  readonly rank: number | undefined;
}

export function parseMemrefFunction(name: string): MemrefFunction | undefined {
  const match = /^(_mlir_ciface_)?(?:printMemref(?:(Shape)|(\d)d)?|(verify)Mem[Rr]ef)([A-Z]\w+)$/.exec(name);
  if (!match) return undefined;
  const [, cInterface, shape, rank, verify, element] = match;
  if (!Object.hasOwn(elementKinds, element) || (rank && !cInterface)) return undefined;
  const action = verify ? 'verify' : shape ? 'printShape' : 'print';
  return { action, element, cInterface: Boolean(cInterface), rank: rank ? Number(rank) : undefined };
}

const tolerance = 1e-12;

/** How `verifyMemRef*` compares floats. */
export function isClose(actual: number, expected: number): boolean {
  const finite = Number.isFinite(actual) && Number.isFinite(expected);
  return finite && Math.abs(actual - expected) <= tolerance * Math.max(Math.abs(actual), Math.abs(expected));
}
