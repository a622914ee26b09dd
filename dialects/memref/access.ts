import {
  anyMemRef,
  boolProp,
  CachedSyntax,
  defineOp,
  elementOf,
  i32,
  index,
  intProp,
  mayHaveSameShape,
  type Operation,
  type OpOf,
  rankedMemRef,
  reads,
  variadic,
  writes,
} from '../../ir/index.ts';
import { beforeForgetfulCast, foldCastOperands } from './casts.ts';
import { alignmentProp, checkIndexCount, checkSameElement } from './checks.ts';

const accessProps = { nontemporal: boolProp.orElse(false), alignment: alignmentProp };

export const Load = defineOp('memref.load', {
  summary: 'Reads one element of a buffer.',
  operands: { memref: rankedMemRef, indices: variadic(index) },
  results: { result: elementOf('memref') },
  props: accessProps,
  format: '$memref `[` $indices `]` attr-dict `:` type($memref)',
  verify: (op) => checkIndexCount(op.memref.type, op.indices),
  effects: (op) => [reads(op.memref)],
  fold: (op) => foldCastOperands(op),
  evaluate: ({ memref, indices }) => memref.at(indices),
});
export type LoadOp = OpOf<typeof Load>;

export const Store = defineOp('memref.store', {
  summary: 'Writes one element of a buffer.',
  operands: { value: elementOf('memref'), memref: rankedMemRef, indices: variadic(index) },
  props: accessProps,
  format: '$value `,` $memref `[` $indices `]` attr-dict `:` type($memref)',
  verify: (op) => checkIndexCount(op.memref.type, op.indices),
  effects: (op) => [writes(op.memref)],
  fold: (op) => foldCastOperands(op, op.value),
  evaluate: ({ value, memref, indices }) => memref.store(indices, value),
});
export type StoreOp = OpOf<typeof Store>;

export const Copy = defineOp('memref.copy', {
  summary: 'Copies every element of a buffer into another of the same shape.',
  operands: { source: anyMemRef, target: anyMemRef },
  format: '$source `,` $target attr-dict `:` type($source) `to` type($target)',
  verify: ({ source: { type: from }, target: { type: to } }) =>
    mayHaveSameShape(from, to) ? checkSameElement(from, to) : `needs buffers of one shape, not ${from} and ${to}`,
  effects: (op) => [reads(op.source), writes(op.target)],
  fold(op): Operation | undefined {
    for (const use of op.uses) {
      const source = beforeForgetfulCast(use.value);
      if (!source || !mayHaveSameShape(source.type, op.operands[1 - use.index].type)) continue;
      use.set(source);
      return op;
    }
    return undefined;
  },
  evaluate: ({ source, target }) => target.assign(source.toGrid()),
});
export type CopyOp = OpOf<typeof Copy>;

export const Prefetch = defineOp('memref.prefetch', {
  summary: 'Hints that an element, which need not be in bounds, will soon be used.',
  operands: { memref: rankedMemRef, indices: variadic(index) },
  props: {
    isWrite: boolProp,
    localityHint: intProp(i32).where('an i32 from 0 to 3', (hint) => hint >= 0 && hint <= 3),
    isDataCache: boolProp,
  },
  traits: CachedSyntax,
  format:
    '$memref `[` $indices `]` `,` custom<hints>($isWrite, $localityHint, $isDataCache) attr-dict `:` type($memref)',
  directives: {
    hints: {
      parse(p, draft) {
        const isWrite = p.choice(['read', 'write']) === 'write';
        p.expect(',');
        p.expect('locality');
        const localityHint = p.enclosed('<', () => Number(p.integerOfType(i32)));
        p.expect(',');
        draft.set({ isWrite, localityHint, isDataCache: p.choice(['data', 'instr']) === 'data' });
      },
      print: (out, { isWrite, localityHint, isDataCache }) =>
        out.write(`${isWrite ? 'write' : 'read'}, locality<${localityHint}>, ${isDataCache ? 'data' : 'instr'}`),
    },
  },
  verify: (op) => checkIndexCount(op.memref.type, op.indices),
  // It has no result, so only a write keeps it from being dead code.
  effects: (op) => [writes(op.memref)],
  fold: (op) => foldCastOperands(op),
  evaluate: () => [],
});
