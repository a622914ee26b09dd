import * as llvm from '../../../dialects/llvm/index.ts';
import {
  type Builder,
  type ConversionRewriter,
  i64,
  isDynamic,
  isMemRefType,
  MemRefType,
  NONE,
  type Type,
  typesOf,
  UnrankedMemRefType,
  type Value,
} from '../../../ir/index.ts';
import { descriptorOf, descriptorWords, pack, packedValue, partsOf, staticView, unpack } from './descriptors.ts';
import { callExternal } from './support.ts';
import { llvmTypes, packedType, whyUnconvertible } from './types.ts';
import { assemble, byteSize, copyBytes, indexValue, member, stackSlot } from './values.ts';

/** How values cross a call. Several results travel as one struct. */
export class CallingConvention {
  /** With `isBare`, a memref is passed as its aligned pointer alone. */
  constructor(readonly isBare: boolean) {}

  private isPointer(type: Type): type is MemRefType {
    return this.isBare && type instanceof MemRefType;
  }

  whyNot(types: readonly Type[]): string | undefined {
    for (const type of types) {
      const reason = whyUnconvertible(type);
      if (reason) return reason;
      if (!this.isBare || !isMemRefType(type)) continue;
      const layout = type instanceof MemRefType && type.isStatic ? type.strided : undefined;
      if (!layout || [layout.offset, ...layout.strides].some(isDynamic))
        return `a bare pointer cannot stand for ${type}, which is not wholly static`;
    }
    return undefined;
  }

  parameterTypes(type: Type): readonly Type[] {
    return llvmTypes.convertAll([type]).slice(0, this.isPointer(type) ? 1 : undefined);
  }

  passed(rw: ConversionRewriter, value: Value): readonly Value[] {
    return this.isPointer(value.type) ? [descriptorOf(rw, value).aligned] : rw.convertedParts(value);
  }

  received(b: Builder, parameters: readonly Value[], type: Type): readonly Value[] {
    return this.isPointer(type) ? partsOf(b, staticView(parameters[0], type)) : parameters;
  }

  resultType(types: readonly Type[]): Type {
    const members = types.map((type) => (this.isPointer(type) ? this.parameterTypes(type)[0] : packedType(type)));
    return members.length > 1 ? llvm.structOf(members) : (members[0] ?? llvm.voidType);
  }

  /** The descriptor of an unranked memref may lie in the frame that is ending, so it is returned on the heap. */
  returned(rw: ConversionRewriter, values: readonly Value[]): Value | undefined {
    const members = values.map((value) => {
      if (this.isPointer(value.type)) return descriptorOf(rw, value).aligned;
      if (!value.is(UnrankedMemRefType)) return packedValue(rw, value);
      const [rank, address] = rw.convertedParts(value);
      const size = indexValue(rw, byteSize(rw, i64, descriptorWords(rw, rank)));
      const [copy] = callExternal(rw, 'malloc', [size], llvm.ptr);
      copyBytes(rw, copy, address, size);
      return pack(rw, [rank, copy], value.type);
    });
    return members.length > 1
      ? assemble(
          rw,
          llvm.structOf(typesOf(members)),
          members.map((_, i) => [i]),
          members,
        )
      : members[0];
  }

  /** The parts of each result of a call. */
  results(b: Builder, returned: Value, types: readonly Type[]): (readonly Value[])[] {
    return types.map((type, i) => {
      const value = member(b, returned, types.length > 1 ? [i] : NONE);
      if (this.isPointer(type)) return this.received(b, [value], type);
      const parts = unpack(b, value, type);
      if (!(type instanceof UnrankedMemRefType)) return parts;
      const [rank, address] = parts;
      const words = descriptorWords(b, rank);
      const copy = stackSlot(b, i64, words);
      copyBytes(b, copy, address, byteSize(b, i64, words));
      callExternal(b, 'free', [address]);
      return [rank, copy];
    });
  }
}
