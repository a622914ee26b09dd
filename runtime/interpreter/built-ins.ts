/** The printing and timing functions that an interpreted program only needs to declare. */

import {
  Aggregate,
  asFloat,
  asInstance,
  asInt,
  bf16,
  decodeFloat,
  type FloatType,
  f16,
  f32,
  f64,
  formatFloat,
  type Machine,
  MemRef,
  type RuntimeValue,
  strideInBytes,
} from '../../ir/index.ts';
import { parseMemrefFunction } from '../support/elements.ts';
import { formatByte, formatComplex, formatMemref, formatMemrefShape, punctuation } from './printing.ts';

/** Stands in for a function that the program only declares. */
export type ExternalFunction = (args: readonly RuntimeValue[], machine: Machine) => readonly RuntimeValue[];

function printer(format: (arg: RuntimeValue) => string): ExternalFunction {
  return ([arg], machine) => {
    machine.write(format(arg));
    return [];
  };
}

const formatSigned = (arg: RuntimeValue): string => `${asInt(arg)}`;
const formatUnsigned = (arg: RuntimeValue): string => `${BigInt.asUintN(64, asInt(arg))}`;

/** A short float may be passed as its bits, as native code takes it. */
const floatPrinter = (type: FloatType): ExternalFunction =>
  printer((arg) =>
    formatFloat(typeof arg === 'bigint' ? decodeFloat(type.format, BigInt.asUintN(type.width, arg)) : asFloat(arg)),
  );

const FIXED: Readonly<Record<string, ExternalFunction>> = {
  printI64: printer(formatSigned),
  printU64: printer(formatUnsigned),
  printF16: floatPrinter(f16),
  printBF16: floatPrinter(bf16),
  printF32: floatPrinter(f32),
  printF64: floatPrinter(f64),
  rtclock: () => [(performance.timeOrigin + performance.now()) / 1e3],
  nanoTime: () => [BigInt(Math.round(performance.now() * 1e6))],
};

function formatElement(value: RuntimeValue, kind: string): string {
  if (value instanceof Aggregate)
    return formatComplex(formatElement(value.members[0], kind), formatElement(value.members[1], kind));
  if (typeof value === 'number') return formatFloat(value);
  return kind === 'I8'
    ? formatByte(Number(asInt(value)))
    : kind === 'Ind'
      ? formatUnsigned(value)
      : formatSigned(value);
}

function memrefPrinter(name: string): ExternalFunction | undefined {
  const known = parseMemrefFunction(name) ?? parseMemrefFunction(`_mlir_ciface_${name}`);
  if (!known || known.action === 'verify') return undefined;
  return printer((arg) => {
    const { allocation, base, element, offset, shape, strides } = asInstance(MemRef, arg);
    const layout = {
      address: allocation.address + base,
      offset,
      sizes: shape,
      strides,
      ranked: known.rank !== undefined,
    };
    if (known.action === 'printShape') return formatMemrefShape(layout);
    return formatMemref(layout, (position) =>
      formatElement(allocation.read(base + position * strideInBytes(element), element), known.element),
    );
  });
}

export function builtInNamed(name: string): ExternalFunction | undefined {
  if (Object.hasOwn(punctuation, name)) return printer(() => punctuation[name]);
  return Object.hasOwn(FIXED, name) ? FIXED[name] : memrefPrinter(name);
}
