import * as llvm from '../../../dialects/llvm/index.ts';
import { FloatType, memo, quote, spellInteger, type Type, VectorType } from '../../../ir/index.ts';

/** A name after `%` or `@`, quoted unless LLVM reads it bare. */
export const spellName = (name: string): string => (/^[a-zA-Z_][\w.]*$/.test(name) ? name : quote(name));

export const globalName = (name: string): string => `@${spellName(name)}`;

const spellings = new Map<Type, string>();

/** A type in LLVM IR. Structs are spelled by their members, since nothing depends on their names. */
export function spellType(type: Type): string {
  return spellings.get(type) ?? memo(spellings, type, () => spellNewType(type));
}

function spellNewType(type: Type): string {
  if (type instanceof FloatType) return llvm.floatName(type) ?? type.spell();
  if (type instanceof VectorType)
    return `<${type.isScalable ? 'vscale x ' : ''}${type.dims[0].min} x ${spellType(type.element)}>`;
  if (llvm.PointerType.test(type)) return type.params === 0 ? 'ptr' : `ptr addrspace(${type.params})`;
  if (llvm.FixedArrayType.test(type))
    return `[${spellInteger(type.params.length)} x ${spellType(type.params.element)}]`;
  if (llvm.StructType.test(type)) return bracedFor(type, type.params.members.map(spellType));
  if (!llvm.SignatureType.test(type)) return type === llvm.voidType ? 'void' : `${type}`;
  const { result, inputs, isVariadic } = type.params;
  return `${spellType(result)} (${[...inputs.map(spellType), ...(isVariadic ? ['...'] : [])].join(', ')})`;
}

/** Items in the brackets that a constant of this aggregate or vector type has. */
export function bracedFor(type: Type, items: readonly string[]): string {
  const list = items.join(', ');
  if (llvm.StructType.test(type)) return type.params.isPacked ? `<{ ${list} }>` : `{ ${list} }`;
  return type instanceof VectorType ? `<${list}>` : `[${list}]`;
}

/** A type as a part of an overloaded intrinsic's name. */
export function mangle(type: Type): string {
  if (type instanceof VectorType) return `${type.isScalable ? 'nxv' : 'v'}${type.dims[0].min}${mangle(type.element)}`;
  return llvm.PointerType.test(type) ? `p${type.params}` : `${type}`;
}
