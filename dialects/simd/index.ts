import { defineDialect, defineOp, i32, like, Pure, scalarOrShaped } from '../../ir/index.ts';

const BYTE_SHIFTS = [0n, 8n, 16n, 24n];

export const DotBytes = defineOp('simd.dot_bytes', {
  summary:
    'Adds to a sum the four products of the unsigned bytes of one word and the signed bytes of another. It wraps.',
  operands: { sum: scalarOrShaped(i32), unsigned: like('sum'), signed: like('sum') },
  results: { result: like('sum') },
  traits: Pure,
  format: '$sum `,` $unsigned `,` $signed attr-dict `:` type($sum)',
  scalar: ({ sum, unsigned, signed }) =>
    BYTE_SHIFTS.reduce((total, by) => total + BigInt.asUintN(8, unsigned >> by) * BigInt.asIntN(8, signed >> by), sum),
});

defineDialect('simd', {
  summary: "Terrace's own: what some processors do in one instruction, and LLVM does not find by itself.",
});
