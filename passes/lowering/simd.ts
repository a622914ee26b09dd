/** Lowers the simd dialect: to an instruction where the target has it, and otherwise to arithmetic. */
import * as arith from '../../dialects/arith/index.ts';
import * as simd from '../../dialects/simd/index.ts';
import { definePass, lowering, type Pattern, pattern, rewriteOnce, VectorType } from '../../ir/index.ts';
import { targetOption } from '../target/option.ts';
import { type Target, usesByteDots } from '../target/target.ts';
import { callExternal } from './llvm/support.ts';

/** dot_bytes s, u, v  =>  s + (u & 255) * (v << 24 >> 24) + ... */
const expandDot = lowering('expand-dot-bytes', simd.DotBytes, ({ sum, unsigned, signed }, rw) => {
  const f = new arith.Arithmetic(rw);
  return [0, 8, 16, 24].reduce((total, by) => {
    const signedByte = f.binary(arith.ShRSI, f.shiftLeft(signed, 24 - by), 24);
    return f.add(total, f.mul(f.and(f.shiftRight(unsigned, by), 255), signedByte));
  }, sum);
});

definePass('expand-simd-ops', {
  summary: 'Turns the ops of the simd dialect into arithmetic.',
  removes: ['simd'],
  standard: {},
  creates: ['arith'],
  run: (root) => rewriteOnce(root, [expandDot]),
});

/** dot_bytes : vector<16xi32>  =>  vpdpbusd */
const selectDot = (target: Target): Pattern =>
  pattern('select-dot-bytes', simd.DotBytes, {
    match({ result: { type } }) {
      const bits = type instanceof VectorType && type.rank === 1 ? 32 * (type.dims[0].fixed ?? 0) : 0;
      const fits = usesByteDots(target) && [128, 256, 512].includes(bits) && bits <= target.vectorBits;
      return fits ? { bits } : 'the target has no such instruction for this type';
    },
    rewrite: ({ bits }, rw, { operands, result }) =>
      callExternal(rw, `llvm.x86.avx512.vpdpbusd.${bits}`, operands, result.type),
  });

export const selectSimd = definePass('select-simd-instructions', {
  summary: "Turns the ops of the simd dialect into calls of the target's intrinsics, where it has them.",
  options: { target: targetOption },
  creates: ['llvm'],
  run: (root, { target }) => rewriteOnce(root, [selectDot(target)]),
});
