import * as llvm from '../../../dialects/llvm/index.ts';
import { membersOf } from '../../../dialects/llvm/meaning/layout.ts';
import {
  ArrayAttr,
  type Attribute,
  anyOp,
  type Block,
  bf16,
  type DenseAttr,
  decodeFloat,
  encodeFloat,
  FloatAttr,
  FloatType,
  f16,
  f32,
  f64,
  fail,
  IntegerAttr,
  IntegerType,
  i32,
  isNumberType,
  type Operation,
  range,
  StringAttr,
  stringToBytes,
  type Type,
  toDense,
  type Value,
  VectorType,
  whyNoElements,
} from '../../../ir/index.ts';
import { isAllZero } from '../../lowered/raw-data.ts';
import { bracedFor, globalName, spellType } from './types.ts';

/** LLVM IR lists each element, a splat's too, and the text of a module must fit in one string. */
const LONGEST_CONSTANT = 450_000_000;

const hex = (bits: bigint, digits: number): string => bits.toString(16).toUpperCase().padStart(digits, '0');

/** LLVM writes an f32 as the f64 of the same value. A NaN keeps its payload. */
function widenedBits(bits: bigint): bigint {
  const value = decodeFloat(f32.format, bits);
  if (!Number.isNaN(value)) return encodeFloat(f64.format, value);
  return ((bits >> 31n) << 63n) | (0x7ffn << 52n) | (BigInt.asUintN(23, bits) << 29n);
}

function spellBits(bits: bigint, type: Type): string {
  if (type instanceof IntegerType) return type.width === 1 ? `${(bits & 1n) === 1n}` : `${type.wrap(bits)}`;
  if (type === f32) return `0x${hex(widenedBits(bits), 16)}`;
  if (type === f64) return `0x${hex(bits, 16)}`;
  if (type === f16 || type === bf16) return `0x${type === f16 ? 'H' : 'R'}${hex(bits, 4)}`;
  const isQuad = type instanceof FloatType && type.width === 128;
  return isQuad ? `0xL${hex(BigInt.asUintN(64, bits), 16)}${hex(bits >> 64n, 16)}` : `0xK${hex(bits, 20)}`;
}

function spellElements(dense: DenseAttr, type: Type, start: number): string {
  const bitsAt = (position: number, part = 0): bigint => {
    const value = dense.at(position, part);
    return typeof value === 'bigint' ? value : dense.bitsAt(position, part);
  };
  if (llvm.StructType.test(type))
    return bracedFor(
      type,
      type.params.members.map((part, i) => `${spellType(part)} ${spellBits(bitsAt(start, i), part)}`),
    );
  const isArray = llvm.FixedArrayType.test(type);
  if (!isArray && !(type instanceof VectorType)) return spellBits(bitsAt(start), type);
  if (dense.count === 0 || isAllZero(dense)) return 'zeroinitializer';
  const { length, element } = isArray ? type.params : { length: type.dims[0].min, element: type.element };
  const stride = llvm.flatElements(element).count;
  const item = (i: number): string => `${spellType(element)} ${spellElements(dense, element, start + i * stride)}`;
  if (!isArray && type.isScalable) {
    const poison = `${spellType(type)} poison`;
    const first = `${spellType(type)} insertelement (${poison}, ${item(0)}, i32 0)`;
    return `shufflevector (${first}, ${poison}, ${spellType(type.withElement(i32))} zeroinitializer)`;
  }
  return bracedFor(type, dense.isSplat ? new Array(length).fill(item(0)) : range(length).map(item));
}

function spellBytes(text: string): string {
  const spellByte = (byte: number): string =>
    byte >= 0x20 && byte < 0x7f && byte !== 0x22 && byte !== 0x5c
      ? String.fromCharCode(byte)
      : `\\${hex(BigInt(byte), 2)}`;
  return `c"${Array.from(stringToBytes(text), spellByte).join('')}"`;
}

/** The constant that an attribute of `op` stands for, without its type. */
export function spellConstant(value: Attribute, type: Type, op: Operation): string {
  const { element, count } = llvm.flatElements(type);
  if (value instanceof StringAttr) return spellBytes(value.value);
  if (value instanceof IntegerAttr && type instanceof IntegerType) return spellBits(value.value, type);
  if (value instanceof FloatAttr && isNumberType(type) && type.width === value.type.width)
    return spellBits(value.bits, type);
  if (value instanceof ArrayAttr) {
    const members = value.items.map((item, i) => {
      const member = llvm.memberType(type, [i]) ?? fail(op, `${type} has no member ${i}`);
      return `${spellType(member)} ${spellConstant(item, member, op)}`;
    });
    return bracedFor(type, members);
  }
  const missing = whyNoElements(value);
  if (missing) fail(op, missing);
  const dense = toDense(value);
  const fits =
    dense &&
    (dense.isSplat || dense.count === count) &&
    (dense.isComplex ? llvm.StructType.test(element) : isNumberType(element));
  if (fits && count > 0 && !isAllZero(dense)) {
    const most = Math.floor(LONGEST_CONSTANT / `${spellType(element)} ${spellElements(dense, element, 0)}, `.length);
    if (count > most) fail(op, `the text of LLVM IR can hold about ${most} such elements in a constant, not ${count}`);
  }
  return fits ? spellElements(dense, type, 0) : fail(op, `this value cannot be exported as a constant of ${type}`);
}

/** The text of an op that is a constant in LLVM IR and no instruction. */
export function spellConstantOp(op: Operation): string | undefined {
  if (op.is(llvm.Constant)) return spellConstant(op.value, op.res.type, op);
  if (op.is(llvm.AddressOf)) return globalName(op.globalName);
  return op.def === llvm.Undef
    ? 'undef'
    : op.def === llvm.PoisonValue
      ? 'poison'
      : op.def === llvm.Zero
        ? 'zeroinitializer'
        : undefined;
}

/** A constant's text, or the members of an aggregate that is being put together. */
type Initial = string | readonly Initial[];

function spellInitial(initial: Initial, type: Type): string {
  if (typeof initial === 'string') return initial;
  return bracedFor(
    type,
    (membersOf(type) ?? []).map((member, i) => `${spellType(member)} ${spellInitial(initial[i], member)}`),
  );
}

function withMember(
  op: Operation,
  whole: Initial,
  type: Type,
  [step, ...rest]: readonly number[],
  part: Initial,
): Initial {
  if (step === undefined) return part;
  if (typeof whole === 'string' && !['undef', 'poison', 'zeroinitializer'].includes(whole))
    fail(op, 'an initializer can only insert into an aggregate that starts as undef, poison or zero');
  const types = membersOf(type) ?? [];
  const members = typeof whole === 'string' ? types.map((): Initial => whole) : whole;
  return members.with(step, withMember(op, members[step], types[step], rest, part));
}

const CONSTANT_CASTS = anyOp(llvm.Bitcast, llvm.PtrToInt, llvm.IntToPtr, llvm.AddrSpaceCast);

/** The constant expression that a global's region computes. */
export function spellInitializer(block: Block): string {
  const initials = new Map<Value, Initial>();
  const initialOf = (value: Value): Initial => initials.get(value) ?? 'undef';
  const typed = (value: Value): string => `${spellType(value.type)} ${spellInitial(initialOf(value), value.type)}`;
  const compute = (op: Operation): Initial => {
    if (op.is(llvm.InsertValue))
      return withMember(op, initialOf(op.container), op.res.type, op.position, initialOf(op.value));
    if (op.is(CONSTANT_CASTS))
      return `${op.name.slice('llvm.'.length)} (${typed(op.arg)} to ${spellType(op.res.type)})`;
    if (!op.is(llvm.GEP))
      return spellConstantOp(op) ?? fail(op, `'${op.name}' cannot be part of a global's initializer`);
    const indices = llvm.gepIndices(op).map((item) => (typeof item === 'number' ? `i32 ${item}` : typed(item)));
    return `getelementptr (${[spellType(op.elemType), typed(op.base), ...indices].join(', ')})`;
  };
  for (const op of block.bodyOps) initials.set(op.results[0], compute(op));
  const [result] = block.terminator.operands;
  return spellInitial(initialOf(result), result.type);
}
