/** Prints 65. */
export const MATMUL = `func.func @mm(%a: tensor<64x64xf32>, %b: tensor<64x64xf32>) -> tensor<64x64xf32> {
  %zero = arith.constant 0.0 : f32
  %e = tensor.empty() : tensor<64x64xf32>
  %f = linalg.fill ins(%zero : f32) outs(%e : tensor<64x64xf32>) -> tensor<64x64xf32>
  %m = linalg.matmul ins(%a, %b : tensor<64x64xf32>, tensor<64x64xf32>) outs(%f : tensor<64x64xf32>) -> tensor<64x64xf32>
  %r = arith.addf %m, %a : tensor<64x64xf32>
  return %r : tensor<64x64xf32>
}
func.func @main() {
  %i = arith.constant 1 : index
  %a = arith.constant dense<1.0> : tensor<64x64xf32>
  %r = func.call @mm(%a, %a) : (tensor<64x64xf32>, tensor<64x64xf32>) -> tensor<64x64xf32>
  %x = tensor.extract %r[%i, %i] : tensor<64x64xf32>
  vector.print %x : f32
  return
}
`;

/** A dialect with one op that can be lowered and one that cannot, and a pass that throws on a division. */
export const TOY_PLUGIN = `
  import { defineOp, definePass, definePatternPass, i32, pattern, Pure } from 'terrace-ir';
  import * as arith from 'terrace-ir/dialects/arith';
  const spec = { summary: 'A toy.', operands: { x: i32 }, results: { y: i32 }, traits: Pure, format: '$x attr-dict' };
  const Twice = defineOp('toy.twice', spec);
  defineOp('toy.magic', spec);
  const double = pattern('double', Twice, {
    match: ({ x }) => (x.constant ? 'it takes no constants' : true),
    rewrite: (_, rw, { x }) => rw.emit(arith.AddI, { lhs: x, rhs: x }),
  });
  definePatternPass('lower-twice', { summary: 'Adds.', removes: ['toy.twice'], patterns: () => [double] });
  definePass('fragile', {
    summary: 'Throws.',
    run(root) {
      for (const op of root.findAll(arith.DivSI)) {
        op.erase();
        throw new Error('cannot divide');
      }
    },
  });`;
