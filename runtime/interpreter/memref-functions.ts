/** `printMemref*`, `verifyMemRef*` and `memrefCopy`, on memrefs or on the descriptors that lowered code passes. */
import { loadDescriptor, loadUnranked } from '../../dialects/llvm/meaning/descriptors.ts';
import {
  Aggregate,
  allIndices,
  allocateMemRef,
  asFloat,
  asInt,
  ComplexType,
  f32,
  f64,
  formatFloat,
  Grid,
  i8,
  isScalar,
  type Machine,
  MemRef,
  parseTypeText,
  type RuntimeValue,
  sameElements,
  strideInBytes,
  type Type,
} from '../../ir/index.ts';
import { isClose, type MemrefFunction, parseMemrefFunction } from '../support/elements.ts';
import type { ExternalFunction, Host } from './external.ts';
import { formatByte, formatComplex, formatMemref, formatMemrefShape } from './printing.ts';

function elementNamed(suffix: string): Type {
  if (suffix.startsWith('C')) return ComplexType.get(suffix === 'C32' ? f32 : f64);
  return parseTypeText(suffix === 'Ind' ? 'index' : suffix.toLowerCase());
}

/** Programs declare these functions on tensors too, which bufferization would pass as buffers. */
function bufferOf(tensor: Grid, element: Type, machine: Machine): MemRef {
  const buffer = allocateMemRef(machine, element, tensor.shape, 'stack');
  buffer.assign(tensor);
  return buffer;
}

function memrefsIn(
  args: readonly RuntimeValue[],
  { element, cInterface, rank }: MemrefFunction,
  machine: Machine,
): MemRef[] {
  const type = elementNamed(element);
  if (args.every((arg) => arg instanceof MemRef || arg instanceof Grid))
    return args.map((arg) => (arg instanceof Grid ? bufferOf(arg, type, machine) : arg));
  if (rank !== undefined) return [loadDescriptor(BigInt(rank), args[0], type, machine)];
  if (cInterface) return args.map((address) => loadUnranked(address, type, machine));
  return args.flatMap((arg, i) => (i % 2 === 0 ? [loadDescriptor(arg, args[i + 1], type, machine)] : []));
}

function formatElement(value: RuntimeValue, kind: string): string {
  if (value instanceof Aggregate)
    return formatComplex(formatElement(value.members[0], kind), formatElement(value.members[1], kind));
  if (isScalar(value) && typeof value !== 'bigint') return formatFloat(asFloat(value));
  if (kind === 'I8') return formatByte(Number(asInt(value)));
  return `${kind === 'Ind' ? BigInt.asUintN(64, asInt(value)) : asInt(value)}`;
}

function format({ allocation, base, element, offset, shape, strides }: MemRef, known: MemrefFunction): string {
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
}

function agree(a: RuntimeValue, b: RuntimeValue): boolean {
  if (a instanceof Aggregate && b instanceof Aggregate) return a.members.every((part, i) => agree(part, b.members[i]));
  return typeof a === 'bigint' ? a === asInt(b) : isClose(asFloat(a), asFloat(b));
}

/** The number of elements that differ, or -1 if the shapes do. */
function countMismatches([actual, expected]: readonly MemRef[], kind: string, machine: Host): number {
  if (!sameElements(actual.shape, expected.shape)) return -1;
  const wrong = [...allIndices(actual.shape)].filter((indices) => !agree(actual.at(indices), expected.at(indices)));
  for (const indices of wrong.slice(0, 10)) {
    const [got, wanted] = [actual, expected].map((memref) => formatElement(memref.at(indices), kind));
    machine.writeError(`element [${indices.join(', ')}] is ${got}, but ${wanted} was expected\n`);
  }
  return wrong.length;
}

const memrefCopy: ExternalFunction = ([size, ...addresses], machine) => {
  const bytes = Number(asInt(size));
  const [from, to] = addresses.map((address) => loadUnranked(address, i8, machine));
  const startOf = (memref: MemRef, indices: readonly number[]): number =>
    memref.base + (memref.byteOffsetOf(indices) - memref.base) * bytes;
  for (const indices of allIndices(from.shape))
    to.allocation.copyFrom(startOf(to, indices), from.allocation, startOf(from, indices), bytes);
  return [];
};

export function memrefFunctionNamed(name: string): ExternalFunction | undefined {
  if (name === 'memrefCopy') return memrefCopy;
  const known = parseMemrefFunction(name) ?? parseMemrefFunction(`_mlir_ciface_${name}`);
  if (!known) return undefined;
  return (args, machine) => {
    const memrefs = memrefsIn(args, known, machine);
    if (known.action === 'verify') return [BigInt(countMismatches(memrefs, known.element, machine))];
    machine.write(format(memrefs[0], known));
    return [];
  };
}
