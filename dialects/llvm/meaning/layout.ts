/** How values of LLVM's types lie in memory, on a little-endian machine with 64-bit pointers. */
import {
  Aggregate,
  type Allocation,
  asGrid,
  asInstance,
  ceilDiv,
  fault,
  Grid,
  IntegerType,
  i64,
  isNumberType,
  type Machine,
  type NumberType,
  POISON,
  Pointer,
  type RuntimeValue,
  range,
  reinterpret,
  splatOfType,
  strideInBytes,
  type Type,
  VectorType,
} from '../../../ir/index.ts';
import { FixedArrayType, PointerType, StructType } from '../types.ts';

export const NULL = new Pointer(undefined, 0);

export function membersOf(type: Type): readonly Type[] | undefined {
  if (StructType.test(type)) return type.params.members;
  return FixedArrayType.test(type) ? new Array<Type>(type.params.length).fill(type.params.element) : undefined;
}

/** A value of `type` whose scalars come from `scalar`, in order. */
export function buildValue(type: Type, vscale: number, scalar: (type: Type) => RuntimeValue): RuntimeValue {
  if (type instanceof VectorType) return Grid.generate(type.shapeAt(vscale), () => scalar(type.element));
  const members = membersOf(type);
  return members ? new Aggregate(members.map((member) => buildValue(member, vscale, scalar))) : scalar(type);
}

/** The element of a vector whose lanes share bytes, or leave no padding where an array would. */
function packedElement(type: Type): NumberType | undefined {
  if (!(type instanceof VectorType && isNumberType(type.element))) return undefined;
  return type.element.width === 8 * strideInBytes(type.element) ? undefined : type.element;
}

const bitsOf = (type: VectorType, element: NumberType, vscale: number): IntegerType =>
  IntegerType.get(type.shapeAt(vscale)[0] * element.width);

function alignmentOf(type: Type, vscale: number): number {
  if (FixedArrayType.test(type)) return alignmentOf(type.params.element, vscale);
  if (!StructType.test(type)) return sizeOf(type, vscale);
  return type.params.isPacked ? 1 : Math.max(1, ...type.params.members.map((member) => alignmentOf(member, vscale)));
}

/** Where each member starts, and then where the whole ends. */
export function memberOffsets(type: Type, vscale: number): number[] {
  const isPacked = StructType.test(type) && type.params.isPacked;
  let end = 0;
  const place = (part: Type): number => {
    const alignment = isPacked ? 1 : alignmentOf(part, vscale);
    return ceilDiv(end, alignment) * alignment;
  };
  const starts = (membersOf(type) ?? []).map((member) => {
    const start = place(member);
    end = start + sizeOf(member, vscale);
    return start;
  });
  return [...starts, place(type)];
}

/** The distance between two neighbours in an array. */
export function sizeOf(type: Type, vscale: number): number {
  if (FixedArrayType.test(type)) return type.params.length * sizeOf(type.params.element, vscale);
  if (StructType.test(type)) return memberOffsets(type, vscale)[type.params.members.length];
  const element = packedElement(type);
  return strideInBytes(element && type instanceof VectorType ? bitsOf(type, element, vscale) : type, vscale);
}

export const addressOf = ({ allocation, offset }: Pointer): bigint => BigInt((allocation?.address ?? 0) + offset);

export function pointerTo(address: bigint, machine: Machine): Pointer {
  const allocation = machine.allocationAt(Number(address));
  return new Pointer(allocation, Number(address) - (allocation?.address ?? 0));
}

export const advanced = ({ allocation, offset }: Pointer, bytes: number): Pointer =>
  new Pointer(allocation, offset + bytes);

export function allocationOf({ allocation, offset }: Pointer): Allocation {
  return allocation ?? fault(offset === 0 ? 'an access through a null pointer' : `no memory has the address ${offset}`);
}

export function load(address: RuntimeValue, type: Type, machine: Machine): RuntimeValue {
  const pointer = asInstance(Pointer, address);
  const members = membersOf(type);
  if (members) {
    const offsets = memberOffsets(type, machine.vscale);
    return new Aggregate(members.map((member, i) => load(advanced(pointer, offsets[i]), member, machine)));
  }
  const element = packedElement(type);
  if (element && type instanceof VectorType) {
    const bits = bitsOf(type, element, machine.vscale);
    return new Grid(type.shapeAt(machine.vscale), reinterpret([load(pointer, bits, machine)], bits, element));
  }
  const value = allocationOf(pointer).read(pointer.offset, type);
  if (value !== POISON || !PointerType.test(type)) return value;
  const number = load(pointer, i64, machine);
  return typeof number === 'bigint' ? pointerTo(number, machine) : value;
}

export function store(address: RuntimeValue, type: Type, value: RuntimeValue, machine: Machine): void {
  const pointer = asInstance(Pointer, address);
  const [members, element] = [membersOf(type), packedElement(type)];
  if (members) {
    const offsets = memberOffsets(type, machine.vscale);
    for (const i of range(members.length)) {
      const part = value instanceof Aggregate ? value.members[i] : splatOfType(members[i], value, machine.vscale);
      store(advanced(pointer, offsets[i]), members[i], part, machine);
    }
  } else if (element && type instanceof VectorType) {
    const bits = bitsOf(type, element, machine.vscale);
    store(pointer, bits, reinterpret(asGrid(value).data, element, bits)[0], machine);
  } else allocationOf(pointer).write(pointer.offset, type, value);
}

export function copyBytes(to: RuntimeValue, from: RuntimeValue, size: number): void {
  const [target, source] = [asInstance(Pointer, to), asInstance(Pointer, from)];
  if (size !== 0) allocationOf(target).copyFrom(target.offset, allocationOf(source), source.offset, size);
}
