import { expect, test } from 'vitest';
import * as arith from '../../dialects/arith/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { definePatternPass, formatDiagnostic, lowering, parseModule, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';
import { checkSemantics } from '../../runtime/checking/check-semantics.ts';

definePatternPass('planted-mistakes', {
  summary: 'One right pattern and two wrong ones.',
  patterns: () => [
    lowering('disjoint-or', arith.OrI, (op, rw) =>
      op.lhs === op.rhs ? op.lhs : rw.create(arith.AddI, { lhs: op.lhs, rhs: op.rhs }),
    ),
    lowering('subtract-as-add', arith.SubF, (op, rw) =>
      rw.create(arith.AddF, { lhs: op.lhs, rhs: rw.emit(arith.NegF, { operand: op.rhs }) }),
    ),
    lowering('vscale-is-one', vector.VectorScale, (_, rw) => rw.index(1)),
  ],
});

/** The errors and the remarks. */
function check(text, pipeline = 'planted-mistakes') {
  const found = [];
  try {
    runPasses(parseModule(text), pipeline, {
      instruments: [checkSemantics({ unchecked: (remark) => found.push(remark) })],
    });
  } catch (error) {
    if (!error.diagnostics) throw error;
    found.push(...error.diagnostics);
  }
  return found.map(formatDiagnostic).join('');
}

test('a wrong pattern is named, with the inputs and both results', () => {
  const message = check(`func.func @f(%a: tensor<?xi8>, %b: tensor<?xi8>, %x: f32, %y: f32) -> (tensor<?xi8>, f32) {
    %difference = arith.subf %x, %y : f32
    %either = arith.ori %a, %b : tensor<?xi8>
    return %either, %difference : tensor<?xi8>, f32
  }`);
  expect(message).toMatch(/pass 'planted-mistakes' changed the meaning of @f: it differs in result 0/);
  expect(message).toMatch(/pattern 'disjoint-or'[\s\S]*argument 0 is[\s\S]*before: [\s\S]*after: /);
  expect(message).not.toContain('subtract-as-add');
});

test('several vscales are tried', () => {
  expect(check('func.func @f() -> index { %n = vector.vscale\nreturn %n : index }')).toMatch(
    /vscale-is-one[\s\S]*vscale is 2/,
  );
});

test('a function that cannot be run is named', () => {
  const text = 'func.func @f(%p: !llvm.ptr, %x: f32, %y: f32) -> f32 { %d = arith.subf %x, %y : f32\nreturn %d : f32 }';
  expect(check(text)).toMatch(/remark: @f is not checked across 'planted-mistakes': no value of !llvm.ptr/);
});

test('functions are followed from tensors down to the llvm dialect', () => {
  const text = `func.func @f(%a: tensor<?x3xf32>, %b: tensor<3x?xf32>, %c: tensor<?x?xf32>) -> tensor<?x?xf32> {
    %r = linalg.matmul ins(%a, %b : tensor<?x3xf32>, tensor<3x?xf32>) outs(%c : tensor<?x?xf32>) -> tensor<?x?xf32>
    return %r : tensor<?x?xf32>
  }`;
  expect(check(text, 'bufferize,lower-to-llvm')).toBe('');
});

test('times, and the places of printed buffers, are no differences', () => {
  const text = `func.func private @printMemrefF32(tensor<*xf32>)
  func.func private @rtclock() -> f64
  func.func private @nanoTime() -> i64 attributes {llvm.emit_c_interface}
  func.func @main() -> (f64, i64) {
    %t = arith.constant dense<[1.0, 2.0, 3.0, 4.0]> : tensor<4xf32>
    %odd = tensor.extract_slice %t[1] [2] [2] : tensor<4xf32> to tensor<2xf32>
    %any = tensor.cast %odd : tensor<2xf32> to tensor<*xf32>
    call @printMemrefF32(%any) : (tensor<*xf32>) -> ()
    %seconds = call @rtclock() : () -> f64
    %ticks = call @nanoTime() : () -> i64
    return %seconds, %ticks : f64, i64
  }`;
  expect(check(text, 'lower-to-llvm')).toBe('');
});
