/** The ops that make and pass on narrow buffers, as ops on buffers of words. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  anyOp,
  type ConversionPattern,
  type ConversionRewriter,
  ceilDiv,
  constantExpr,
  DenseAttr,
  MemRefType,
  mergeSizes,
  pattern,
  range,
  similarOp,
  symbolExpr,
  TensorType,
  TypeConverter,
  toDense,
  UnrealizedCast,
} from '../../../ir/index.ts';
import { structuralPatterns } from '../../conversion/structural.ts';
import { elementsPerWord, type Packing, packedBuffer, packedType } from './words.ts';

export function packedTypes(packing: Packing): TypeConverter {
  return new TypeConverter({
    convert(type) {
      const perWord = elementsPerWord(type, packing);
      return perWord && type instanceof MemRefType ? packedType(type, perWord, packing) : type;
    },
  });
}

function packElements(elements: DenseAttr, perWord: number, { shape }: MemRefType, { word }: Packing): DenseAttr {
  const width = word.width / perWord;
  const words = range(ceilDiv(elements.count, perWord)).map((at) =>
    range(Math.min(perWord, elements.count - at * perWord)).reduce(
      (bits, i) => bits | (BigInt.asUintN(width, elements.bitsAt(at * perWord + i)) << BigInt(i * width)),
      0n,
    ),
  );
  return DenseAttr.fromBits(TensorType.get(shape, word), words);
}

export function bufferPatterns(packing: Packing, types: TypeConverter): ConversionPattern[] {
  return [
    ...structuralPatterns(types),
    pattern('allocate-words', memref.AllocLike, {
      match: (op) => (op.symbolOperands.length > 0 ? 'its layout has symbols' : packedBuffer(op.results[0], packing)),
      rewrite({ narrow, type, perWord }, rw, op) {
        const sizes = mergeSizes(narrow.type.shape, op.dynamicSizes);
        const count = sizes.reduce((all, _, dim) => all.mul(symbolExpr(dim)), constantExpr(1));
        const dynamicSizes = type.isStatic ? [] : [rw.index(affine.applyFolded(rw, count.ceilDiv(perWord), sizes))];
        return rw.recreate(op, { dynamicSizes, memref: type });
      },
    }),
    pattern('pack-global', memref.Global, {
      match(op) {
        const [perWord, type] = [elementsPerWord(op.type, packing), types.convertOne(op.type)];
        return perWord && type instanceof MemRefType ? { perWord, type } : 'its elements are not narrow';
      },
      rewrite({ perWord, type }, rw, op) {
        const elements = toDense(op.initialValue);
        rw.update(op, {
          type,
          initialValue: elements ? packElements(elements, perWord, type, packing) : op.initialValue,
        });
      },
    }),
    pattern(
      'pass-on-words',
      anyOp(
        memref.GetGlobal,
        memref.Dealloc,
        memref.AssumeAlignment,
        memref.MemorySpaceCast,
        memref.Copy,
        arith.Select,
      ),
      {
        match(op) {
          const all = [...op.operands, ...op.results].map(({ type }) => type);
          if (op.is(memref.Copy) && all.some((type) => type instanceof MemRefType && type.layout))
            return 'it copies part of a buffer';
          return all.every((type) => types.convertOne(type)) || 'a buffer may start within a word';
        },
        rewrite: (_, rw: ConversionRewriter, op) =>
          rw.insert(
            similarOp(
              op,
              rw.convertedAll(op.operands),
              op.results.map(({ type }) => rw.convertType(type)),
            ),
          ),
      },
    ),
    pattern('reshape-words', anyOp(memref.Cast, memref.CollapseShape, memref.ExpandShape), {
      match(op) {
        const [from, to] = [op.operands[0], op.results[0]].map(({ type }) => types.convertOne(type));
        return from instanceof MemRefType && to instanceof MemRefType && !memref.checkCast(from, to)
          ? to
          : 'the two buffers of words differ';
      },
      rewrite: (type, rw: ConversionRewriter, op) => memref.castTo(rw, rw.converted(op.operands[0]), type),
    }),
    pattern('take-words', UnrealizedCast, {
      match: ({ operands: [narrow], results }) =>
        (narrow && types.convertOne(narrow.type) === results[0]?.type) || 'it is not the cast of an access',
      rewrite: (_, rw: ConversionRewriter, op) => rw.converted(op.operands[0]),
    }),
  ];
}
