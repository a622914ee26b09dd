/** Keeps narrow numbers packed in memory, for targets that can only load and store whole words. */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  canonicalPatternsOf,
  convert,
  elementTypeOf,
  fail,
  IntegerType,
  isShapedType,
  type Operation,
  rewriteOps,
  TypeConverter,
  UnrealizedCast,
  type Value,
  VectorType,
  ViewLike,
  withElementType,
} from '../../../ir/index.ts';
import { funcTypePatterns } from '../../conversion/structural.ts';
import { foldAliasPatterns } from '../../memref/fold-aliases.ts';
import { gatherPatterns, scatterPatterns } from '../lowering/gather.ts';
import { nativeTransferPatterns } from '../transfers/native.ts';
import { bufferPatterns, packedTypes } from './buffers.ts';
import { scalarAccessPatterns } from './scalars.ts';
import { isPlainRead, vectorAccessPattern } from './vectors.ts';
import { elementsPerWord, type Packing } from './words.ts';

/** Leaves only loads and stores, masked or not, of whole buffers. */
function simplifyAccesses(root: Operation, isNarrow: (value: Value) => boolean): void {
  const accesses = (test: (op: Operation) => boolean): Operation[] => {
    const found: Operation[] = [];
    root.walk((op) => {
      if (op.operands.some(isNarrow) && test(op)) found.push(op);
    });
    return found;
  };
  const isComplex = (op: Operation): boolean => {
    const transfer = vector.transferOf(op);
    return transfer ? !isPlainRead(transfer) : op.is(vector.Gather) || op.is(vector.Scatter);
  };
  rewriteOps(accesses(isComplex), [...nativeTransferPatterns(), ...gatherPatterns, ...scatterPatterns]);
  const isView = (value: Value): boolean => isNarrow(value) && ViewLike.of(value.op) !== undefined;
  rewriteOps(
    accesses((op) => op.operands.some(isView)),
    foldAliasPatterns,
  );
  rewriteOps(
    accesses((op) => op.is(memref.Dim)),
    canonicalPatternsOf(memref.Dim),
  );
  for (const view of accesses((op) => op.is(ViewLike)).reverse()) if (view.isUnused) view.erase();
}

export function packBuffers(root: Operation, packing: Packing): void {
  const isNarrow = ({ type }: Value): boolean => elementsPerWord(type, packing) !== undefined;
  simplifyAccesses(root, isNarrow);
  // Accesses go first, while the sizes of their buffers can still be looked up.
  convert(root, { patterns: [...scalarAccessPatterns(packing), vectorAccessPattern(packing)] });
  const types = packedTypes(packing);
  const isUntouched = (op: Operation): boolean =>
    op.regions.length === 0 && !op.is(memref.Global) && ![...op.operands, ...op.results].some(isNarrow);
  convert(root, {
    patterns: bufferPatterns(packing, types),
    types,
    legality: (op) => (isUntouched(op) ? 'legal' : undefined),
  });
  root.walk((op) => {
    const left = op.def === UnrealizedCast ? undefined : [...op.operands, ...op.results].find(isNarrow);
    if (left) fail(op, `'${op.name}' cannot work on ${left.type} once that is packed in words of ${packing.word}`);
  });
}

/** Functions take and give integers of at least `width` bits, and work on the narrow ones inside. */
export function widenSignatures(root: Operation, width: number): void {
  const types = new TypeConverter({
    convert(type) {
      const element = !isShapedType(type) || type instanceof VectorType ? elementTypeOf(type) : undefined;
      const isNarrow = element instanceof IntegerType && element.signedness === 'signless' && element.width < width;
      return isNarrow ? withElementType(type, IntegerType.get(width)) : type;
    },
    materialize(b, [value], [out]) {
      const grows = vector.elementBits(out) > vector.elementBits(value.type);
      return [grows ? b.emit(arith.ExtUI, { in: value, out }) : b.emit(arith.TruncI, { in: value, out })];
    },
  });
  convert(root, { patterns: funcTypePatterns(types), types });
}
