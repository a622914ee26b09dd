import { expect, test } from 'vitest';
import { compile } from '../../api/jit.ts';
import { requireTools } from '../support/commands.ts';

const W = '{bufferization.writable = true}';
const SOURCE = `!t = tensor<4xi32>
  func.func @append(%k: !t ${W}, %v: !t ${W}, %x: i32, %at: index) -> (!t, !t, !t) {
    %k1 = tensor.insert %x into %k[%at] : !t
    %y = arith.addi %x, %x : i32
    %v1 = tensor.insert %y into %v[%at] : !t
    return %k1, %v1, %k1 : !t, !t, !t
  }
  func.func @views(%a: !t ${W}) -> (tensor<2xi32>, tensor<2x2xi32>) {
    %part = tensor.extract_slice %a[0] [2] [1] : !t to tensor<2xi32>
    %square = tensor.expand_shape %a [[0, 1]] output_shape [2, 2] : !t into tensor<2x2xi32>
    return %part, %square : tensor<2xi32>, tensor<2x2xi32>
  }
  func.func @either(%a: !t ${W}, %b: !t, %first: i1) -> !t {
    %r = arith.select %first, %a, %b : !t
    return %r : !t
  }
  func.func @called(%a: !t ${W}) -> !t {
    return %a : !t
  }
  func.func @caller(%x: i32) -> !t {
    %a = tensor.splat %x : !t
    %r = call @called(%a) : (!t) -> !t
    return %r : !t
  }`;

test.for([0, 3])('a writable tensor comes back in its own array at level %i', async (optLevel, context) => {
  requireTools(context, 'libllvm');
  const program = compile(SOURCE, { optLevel });
  const append = program.function('append');
  const [k, v] = [new Int32Array(4), new Uint32Array(4)];
  append(k, v, 1, 0);
  const [k1, v1, again] = (await append.async(k, v, 2, 1)).map(({ data }) => data);
  expect(k1).toBe(k);
  expect(v1.buffer).toBe(v.buffer);
  expect(again).not.toBe(k);
  expect([k1, v1, again]).toEqual([Int32Array.of(1, 2, 0, 0), Int32Array.of(2, 4, 0, 0), k]);

  // Tensors are values, even if one array is passed for two.
  const [left, right] = append(k, k, 5, 3);
  expect([...left.data, ...right.data]).toEqual([1, 2, 0, 5, 1, 2, 0, 10]);

  const a = Int32Array.of(1, 2, 3, 4);
  const [part, square] = program.function('views')(a);
  expect([part, square]).toEqual([
    { data: Int32Array.of(1, 2), shape: [2] },
    { data: a, shape: [2, 2] },
  ]);
  expect(part.data.buffer).not.toBe(a.buffer);

  const readOnly = program.function('either')(k, a, false).data;
  expect(readOnly).toEqual(a);
  expect(readOnly.buffer).not.toBe(a.buffer);
  expect(program.function('caller')(7).data).toEqual(Int32Array.of(7, 7, 7, 7));
});
