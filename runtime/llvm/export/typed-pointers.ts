/** LLVM IR for LLVM 14, whose pointers have types. Every pointer is an `i8*`, and is cast around each op that minds. */
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  constantInt,
  elementTypeOf,
  type ModuleOp,
  type Operation,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { exportLlvmIr } from './index.ts';
import { spellInstruction } from './instructions.ts';
import { withLibraryNames } from './names.ts';
import { globalName, spellType } from './types.ts';
import type { FunctionWriter } from './writer.ts';

/** A pointer, or a vector of pointers, as one to `pointee`. */
const pointingTo = ({ type }: Value, pointee: string): string =>
  spellType(type).replace(/ptr( addrspace\(\d+\))?/, (_, space = '') => `${pointee}${space}*`);

/** The pointer that an op goes through, and what it takes to be there. */
function accessOf(op: Operation): [address: Value, pointee: string] | undefined {
  const [first, second] = op.operands;
  if (op.is(llvm.GEP)) return [op.base, spellType(op.elemType)];
  if (op.is(llvm.AtomicRMW) || op.is(llvm.AtomicCmpXchg)) return [first, spellType(second.type)];
  if (op.is(llvm.Call) && op.callee === undefined) {
    const inputs = llvm.argumentsOf(op).map(({ type }) => spellType(type));
    const signature = `${spellType(op.results[0]?.type ?? llvm.voidType)} (${inputs.join(', ')})`;
    return [first, op.varCalleeType ? spellType(op.varCalleeType) : signature];
  }
  const kind = /^llvm\.(?:intr\.masked\.)?(load|store|gather|scatter|expandload|compressstore)$/.exec(op.name)?.[1];
  if (kind === undefined) return undefined;
  const [address, { type }] = op.results.length > 0 ? [first, op.results[0]] : [second, first];
  return [address, spellType(kind === 'load' || kind === 'store' ? type : elementTypeOf(type))];
}

/** What the result of an op points to, if LLVM works that out by itself. */
function resultPointee(op: Operation): Type | undefined {
  if (op.is(llvm.Alloca)) return op.elemType;
  if (!op.is(llvm.GEP)) return undefined;
  let type = op.elemType;
  for (const step of llvm.gepIndices(op).slice(1)) {
    if (llvm.StructType.test(type))
      type = type.params.members[typeof step === 'number' ? step : Number(constantInt(step))];
    else if (llvm.FixedArrayType.test(type)) type = type.params.element;
    else if (type instanceof VectorType) type = type.element;
  }
  return type;
}

function replaceAt(text: string, at: number, old: string, replacement: string): string {
  return text.slice(0, at) + replacement + text.slice(at + old.length);
}

function spellWithCasts(op: Operation, out: FunctionWriter, freshName: () => string): string {
  const declared = out.declarations.size;
  let [line, castBefore] = [spellInstruction(op, out), ''];
  const access = accessOf(op);
  if (access) {
    const [address, pointee] = access;
    const [name, type, old] = [freshName(), pointingTo(address, pointee), out.typed(address)];
    castBefore = `  ${name} = bitcast ${old} to ${type}\n`;
    if (op.is(llvm.Call)) line = line.replace(` ${out.name(address)}(`, ` ${name}(`);
    // What is stored comes before the address, and may be the same pointer.
    else
      line = replaceAt(line, op.results.length > 0 ? line.indexOf(old) : line.lastIndexOf(old), old, `${type} ${name}`);
    // LLVM's reader corrects an intrinsic's name to match its signature.
    const opaque = spellType(address.type);
    for (const [key, text] of [...out.declarations].slice(declared))
      out.declarations.set(key, replaceAt(text, text.lastIndexOf(opaque), opaque, type));
  }
  const pointee = resultPointee(op);
  if (!pointee) return castBefore + line;
  const [result, name] = [op.results[0], freshName()];
  const castAfter = `  ${out.name(result)} = bitcast ${pointingTo(result, spellType(pointee))} ${name} to ${spellType(result.type)}\n`;
  return castBefore + line.replace(out.name(result), name) + castAfter;
}

/** Names and strings are matched whole, so that nothing within one is taken for a type or a global. */
const NAME_OR_STRING = String.raw`@?"[^"]*"|[@%][\w.]+`;

export function exportWithTypedPointers(source: ModuleOp): string {
  const module = withLibraryNames(source);
  const addresses = new Map<string, string>();
  for (const op of module.body.entry.ops) {
    if (!op.is(llvm.Func) && !op.is(llvm.Global)) continue;
    const space = op.is(llvm.Global) && op.addrSpace ? ` addrspace(${op.addrSpace})` : '';
    const type = spellType(op.is(llvm.Func) ? op.functionType : op.globalType);
    addresses.set(globalName(op.symName), `bitcast (${type}${space}* ${globalName(op.symName)} to i8${space}*)`);
  }
  let casts = 0;
  const text = exportLlvmIr(module, (op, out) => spellWithCasts(op, out, () => `%p${casts++}`));
  return text
    .replace(new RegExp(`(${NAME_OR_STRING})(\\(| =)?`, 'g'), (found) => addresses.get(found) ?? found)
    .replace(
      new RegExp(String.raw`${NAME_OR_STRING}|\b(ptr)\b( addrspace\(\d+\))?`, 'g'),
      (found, pointer, space = '') => (pointer ? `i8${space}*` : found),
    );
}
