import { expect, test } from 'vitest';
import '../../dialects/index.ts';
import { dialectNameOf, opDefs, Terminator } from '../../ir/index.ts';

const DIALECTS = 'affine arith bufferization builtin cf func index linalg llvm math memref scf tensor ub vector'.split(
  ' ',
);

test('every op has a meaning, but for definitions and assembly text', () => {
  const without = [...opDefs.values()]
    .filter(({ name, traits }) => DIALECTS.includes(dialectNameOf(name)) && !(traits & Terminator))
    .filter(({ spec }) => !(spec.scalar ?? spec.evaluate ?? spec.constant));
  expect(without.map(({ name }) => name).sort()).toEqual([
    'builtin.module',
    'func.func',
    'llvm.func',
    'llvm.inline_asm',
    'llvm.mlir.global',
    'memref.global',
  ]);
});
