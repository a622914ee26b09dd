import * as quant from '../../dialects/quant/index.ts';
import {
  anyOp,
  type ConversionRewriter,
  convert,
  type Operation,
  pattern,
  type Type,
  TypeConverter,
  UnrealizedCast,
} from '../../ir/index.ts';
import { structuralPatterns } from '../conversion/structural.ts';

/** Gives each element type that has a `storageOf` that type instead, everywhere. Casts between the two go. */
export function replaceWithStorage(root: Operation, storageOf: (type: Type) => Type | undefined): void {
  const types = new TypeConverter({ convert: (type) => storageOf(type) ?? type });
  const dropCast = pattern('drop-storage-cast', anyOp(quant.SCast, UnrealizedCast), {
    match({ operands, results }) {
      if (operands.length !== 1 || results.length !== 1) return 'it casts several values';
      return types.convertOne(operands[0].type) === types.convertOne(results[0].type) || 'it changes more than a label';
    },
    rewrite: (_, rw: ConversionRewriter, op) => rw.converted(op.operands[0]),
  });
  convert(root, { types, patterns: [dropCast, ...structuralPatterns(types)] });
}
