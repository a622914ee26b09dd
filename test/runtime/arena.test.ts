/** Programs whose kernels are shared and whose buffers lie in an arena give the interpreter's results. */
import { expect, test } from 'vitest';
import { interpret } from '../../api/index.ts';
import { compile } from '../../api/jit.ts';
import { assignOffsets, assignSlots } from '../../passes/program/placement.ts';
import { requireTools } from '../support/commands.ts';

function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}

test('buffers that are alive together never overlap', () => {
  const random = seeded(7);
  const buffers = Array.from({ length: 300 }, () => {
    const first = random(200);
    return { first, last: first + random(12), size: 1 + random(9) };
  });
  const { offsets, total } = assignOffsets(buffers, ({ size }) => size);
  const slots = assignSlots(buffers, ({ size }) => `${size}`);
  const end = (buffer) => offsets.get(buffer) + buffer.size;
  const clashes = buffers.flatMap((a) =>
    buffers
      .filter((b) => a !== b && a.first <= b.last && b.first <= a.last)
      .filter(
        (b) =>
          (offsets.get(a) < end(b) && offsets.get(b) < end(a)) || slots.some((s) => s.includes(a) && s.includes(b)),
      ),
  );
  expect(clashes).toEqual([]);
  expect(Math.max(...buffers.map(end))).toBe(total);
  const aliveAt = (time) => buffers.filter(({ first, last }) => first <= time && time <= last);
  const needed = Math.max(...buffers.map(({ first }) => aliveAt(first).reduce((sum, { size }) => sum + size, 0)));
  expect(total).toBeLessThan(2 * needed);
  expect(slots.length).toBe(Math.max(...buffers.map(({ first }) => aliveAt(first).length)));
});

/** Products with skip connections, of which some are in a loop. The divisions fail where `%d` holds a zero. */
function network(rows) {
  const empty = rows === '?' ? 'tensor.empty(%n) : !x' : 'tensor.empty() : !x';
  const layer = (name, from, skip) => `
    %${name}.e = ${empty}
    %${name}.z = linalg.fill ins(%zero : i32) outs(%${name}.e : !x) -> !x
    %${name}.p = linalg.matmul ins(%${from}, %w : !x, !w) outs(%${name}.z : !x) -> !x
    %${name} = linalg.add ins(%${name}.p, %${skip} : !x, !x) outs(%${name}.e : !x) -> !x`;
  return `!x = tensor<${rows}x8xi32>
  !w = tensor<8x8xi32>
  func.func @main(%x: !x, %w: !w, %d1: !x, %d2: !x, %turns: index) -> (!x, !x) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %zero = arith.constant 0 : i32
    %n = tensor.dim %x, %c0 : !x
    ${layer('a', 'x', 'x')}${layer('b', 'a', 'x')}
    %q1 = linalg.div ins(%b, %d1 : !x, !x) outs(%b.e : !x) -> !x
    ${layer('c', 'q1', 'a')}
    %l = scf.for %i = %c0 to %turns step %c1 iter_args(%v = %c) -> !x {
      ${layer('d', 'v', 'a')}${layer('e', 'd', 'v')}
      scf.yield %e : !x
    }
    ${layer('f', 'l', 'b')}
    %q2 = linalg.div ins(%f, %d2 : !x, !x) outs(%f.e : !x) -> !x
    ${layer('g', 'q2', 'f')}
    return %g, %c : !x, !x
  }`;
}

test.for([
  ['6', [6, 6, 6]],
  ['?', [5, 40, 0, 3]],
])('a network of %s rows runs again, side by side, and after a failure', async ([rows, sizes], context) => {
  requireTools(context, 'libllvm');
  const random = seeded(11);
  const matrix = (n, least = -3) => ({
    data: Int32Array.from({ length: n * 8 }, () => least + random(7)),
    shape: [n, 8],
  });
  const program = compile(network(rows));
  const [native, reference] = [program, interpret(network(rows))].map((loaded) => loaded.function('main'));
  const calls = sizes.map((n, i) => [matrix(n), matrix(8), matrix(n, 1), matrix(n, 1), BigInt(i)]);
  const wanted = calls.map((args) => reference(...args));
  expect(calls.map((args) => native(...args))).toEqual(wanted);
  for (const [position, name] of [
    [2, 'q1'],
    [3, 'q2'],
  ]) {
    const zeros = { data: new Int32Array(sizes[0] * 8), shape: [sizes[0], 8] };
    expect(() => native(...calls[0].with(position, zeros))).toThrow(new RegExp(`divisor is zero\\s*%${name} =`));
  }
  expect(await Promise.all(calls.map((args) => native.async(...args)))).toEqual(wanted);
  program.dispose();
});
