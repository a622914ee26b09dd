/** However a caller's arrays overlap, native code gives the interpreter's result. */
import { expect, test } from 'vitest';
import { interpret } from '../../api/index.ts';
import { compile } from '../../api/jit.ts';
import { requireTools } from '../support/commands.ts';

const N = 12;
const SOURCE = `
  !m = memref<${N}x${N}xf32>
  !t = tensor<${N}x${N}xf32>
  !any = memref<${N}x${N}xf32, strided<[?, ?]>>
  !block = memref<?x?xf32, strided<[?, 1], offset: ?>>
  func.func @add(%a: !m, %c: !m) {
    linalg.add ins(%a, %a : !m, !m) outs(%c : !m)
    return
  }
  func.func @matmul(%a: memref<${N}x${N}xi32>, %c: memref<${N}x${N}xi32>) {
    linalg.matmul ins(%a, %a : memref<${N}x${N}xi32>, memref<${N}x${N}xi32>) outs(%c : memref<${N}x${N}xi32>)
    return
  }
  func.func @fused(%bias: !m, %c: !m) {
    %one = arith.constant 1.0 : f32
    %ones = memref.alloca() : !m
    linalg.fill ins(%one : f32) outs(%ones : !m)
    linalg.fill ins(%one : f32) outs(%c : !m)
    linalg.matmul ins(%ones, %ones : !m, !m) outs(%c : !m)
    linalg.add ins(%c, %bias : !m, !m) outs(%c : !m)
    return
  }
  func.func @softmax(%a: !m, %c: !m) {
    linalg.softmax dimension(1) ins(%a : !m) outs(%c : !m)
    return
  }
  func.func @copy(%a: !m, %c: !m) {
    memref.copy %a, %c : !m to !m
    return
  }
  func.func @transpose(%a: !t, %c: !t {bufferization.writable = true}) -> !t {
    %r = linalg.transpose ins(%a : !t) outs(%c : !t) permutation = [1, 0]
    return %r : !t
  }
  func.func @clear(%a: !t, %c: !m) -> !t {
    %zero = arith.constant 0.0 : f32
    linalg.fill ins(%zero : f32) outs(%c : !m)
    %r = arith.addf %a, %a : !t
    return %r : !t
  }
  func.func @transpose_block(%a: !block, %c: !block) {
    linalg.transpose ins(%a : !block) outs(%c : !block) permutation = [1, 0]
    return
  }
  func.func @fold(%a: !m, %c: !any) {
    linalg.add ins(%a, %c : !m, !any) outs(%c : !any)
    return
  }
  func.func @fold_by_loop(%a: !m, %c: !any) {
    affine.for %i = 0 to ${N} {
      %x = affine.load %a[0, %i] : !m
      %y = affine.load %c[0, %i] : !any
      %z = arith.addf %x, %y : f32
      affine.store %z, %c[0, %i] : !any
    }
    return
  }
  func.func @copy_block(%a: !block, %c: !block) {
    memref.copy %a, %c : !block to !block
    return
  }`;

const filled = (Class) => Class.from({ length: 4 * N * N }, (_, i) => (i * 7) % 11);
const rounded = (numbers) => Array.from(numbers, (number) => Math.round(number * 1e4));

/** The result, or what is left in memory, with the second array `shift` elements behind the first. */
function outcome(program, name, shift) {
  const data = filled(name === 'matmul' ? Int32Array : Float32Array);
  const arrayAt = (offset) =>
    name.endsWith('block')
      ? { data, shape: [N, N], strides: [2 * N, 1], offset }
      : { data: data.subarray(offset, offset + N * N), shape: [N, N] };
  const result = program.function(name)(...[Math.max(-shift, 0), Math.max(shift, 0)].map(arrayAt));
  return rounded(result?.data ?? data);
}

/** What is left in an output whose strides may give several indices one element. */
function folded(program, name, strides) {
  const [input, data] = [filled(Float32Array).subarray(0, N * N), filled(Float32Array)];
  program.function(name)(input, { data, shape: [N, N], strides, offset: 0 });
  return rounded(data);
}

test.for([0, 3])('at -O%i', { timeout: 60_000 }, (optLevel, context) => {
  requireTools(context, 'libllvm');
  const [reference, program] = [interpret(SOURCE), compile(SOURCE, { optLevel, loopFactor: 4 })];
  for (const name of [
    'add',
    'matmul',
    'fused',
    'softmax',
    'copy',
    'transpose',
    'clear',
    'transpose_block',
    'copy_block',
  ]) {
    for (const shift of [0, 1, -1, N - 1, N, -N, N + 1, 2 * N, N * N - 1, N * N])
      expect(outcome(program, name, shift), `${name} by ${shift}`).toEqual(outcome(reference, name, shift));
  }
  for (const name of ['fold', 'fold_by_loop'])
    for (const strides of [
      [N, 0],
      [0, 1],
      [1, 1],
      [N - 1, 1],
      [1, N],
    ])
      expect(folded(program, name, strides), `${name} by ${strides}`).toEqual(folded(reference, name, strides));
  program.dispose();
});
