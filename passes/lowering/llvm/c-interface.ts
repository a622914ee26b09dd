import * as llvm from '../../../dialects/llvm/index.ts';
import { type Builder, isMemRefType, type Type, update } from '../../../ir/index.ts';
import { loadParts, pack } from './descriptors.ts';
import { callByName, fillBody } from './support.ts';
import { llvmTypes, packedType } from './types.ts';
import { apply, spill, stackSlot } from './values.ts';

export const cInterfaceName = (name: string): string => `_mlir_ciface_${name}`;

function createInterface(b: Builder, lowered: llvm.FuncOp, inputs: readonly Type[]): llvm.FuncOp {
  const { result } = lowered.functionType.params;
  const parameters = inputs.map((type) => (isMemRefType(type) ? llvm.ptr : packedType(type)));
  const signature = llvm.StructType.test(result)
    ? { result: llvm.voidType, inputs: [llvm.ptr, ...parameters] }
    : { result, inputs: parameters };
  return b.create(llvm.Func, {
    symName: cInterfaceName(lowered.symName),
    functionType: llvm.SignatureType.get(signature),
    resAttrs: llvm.StructType.test(result) ? undefined : lowered.resAttrs,
    attrs: lowered.attrs,
  });
}

/** Lets C call a function that the module defines. */
function wrapForC(b: Builder, lowered: llvm.FuncOp, inputs: readonly Type[]): void {
  const { result } = lowered.functionType.params;
  const returnsStruct = llvm.StructType.test(result);
  fillBody(b, createInterface(b, lowered, inputs), (parameters) => {
    const args = parameters
      .slice(returnsStruct ? 1 : 0)
      .flatMap((arg, i) => (isMemRefType(inputs[i]) ? loadParts(b, arg, inputs[i]) : arg));
    const [value] = callByName(b, lowered.symName, args, result).results;
    if (!returnsStruct) return value;
    b.create(llvm.Store, { value, addr: parameters[0] });
    return undefined;
  });
}

/** Lets the module call a function that C defines. */
function forwardToC(b: Builder, lowered: llvm.FuncOp, inputs: readonly Type[]): void {
  const { result } = lowered.functionType.params;
  const external = createInterface(b, lowered, inputs);
  update(lowered, { linkage: 'private' });
  fillBody(b, lowered, (parameters) => {
    const rest = [...parameters];
    const args = inputs.map((type) => {
      const parts = rest.splice(0, llvmTypes.convertAll([type]).length);
      return isMemRefType(type) ? spill(b, pack(b, parts, type)) : parts[0];
    });
    if (!llvm.StructType.test(result)) return callByName(b, external.symName, args, result).results[0];
    const slot = stackSlot(b, result);
    callByName(b, external.symName, [slot, ...args], llvm.voidType);
    return apply(b, llvm.Load, [slot], result);
  });
}

/** `inputs` are the types that the function took before it was lowered. */
export function addCInterface(b: Builder, lowered: llvm.FuncOp, inputs: readonly Type[]): void {
  (lowered.body.isEmpty ? forwardToC : wrapForC)(b, lowered, inputs);
}
