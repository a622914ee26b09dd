import { expect, test } from 'vitest';
import { compile } from '../../api/jit.ts';
import { requireTools } from '../support/commands.ts';

const SOURCE = `
  !rows = tensor<?x8xf32>
  func.func @layer(%x: !rows, %w: tensor<8x8xf32>) -> !rows {
    %c0 = arith.constant 0 : index
    %zero = arith.constant 0.0 : f32
    %n = tensor.dim %x, %c0 : !rows
    %e = tensor.empty(%n) : !rows
    %z = linalg.fill ins(%zero : f32) outs(%e : !rows) -> !rows
    %p = linalg.matmul ins(%x, %w : !rows, tensor<8x8xf32>) outs(%z : !rows) -> !rows loc("dense\\0A1")
    return %p : !rows
  }`;
const ones = (rows) => ({ data: new Float32Array(rows * 8).fill(1), shape: [rows, 8] });

test('a profile counts the work at the sizes of the calls since the last one', async (context) => {
  requireTools(context, 'libllvm');
  const program = compile(SOURCE, { profile: true });
  const layer = program.function('layer');
  expect(layer(ones(3), ones(8)).data[0]).toBe(8);
  await layer.async(ones(5), ones(8));
  const profile = program.profile();
  const work = { calls: 2, operations: 2 * (3 + 5) * 64, bytes: 4 * (2 * 64 + 2 * (3 + 5) * 8) };
  expect(profile.kernels).toMatchObject([{ op: 'linalg.matmul', place: 'dense\n1', shape: '?x8x8', ...work }]);
  expect(`${profile}`).toContain('dense 1');
  expect(program.profile().kernels).toEqual([]);
  program.dispose();
});

test('a profile that cannot be had is refused', () => {
  expect(() => compile(SOURCE, { engine: 'interpret' }).profile()).toThrow('not compiled with profile: true');
  expect(() => compile(SOURCE, { engine: 'interpret', profile: true })).toThrow('the interpreter has no kernels');
});
