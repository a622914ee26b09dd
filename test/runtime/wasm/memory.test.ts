import { expect, test } from 'vitest';
import { compile, ProgramAbortedError } from '../../../api/jit.ts';
import { Random } from '../../../runtime/checking/random.ts';
import { LOWEST_ADDRESS } from '../../../runtime/wasm/host/conventions.ts';
import { Room } from '../../../runtime/wasm/host/room.ts';

const inWasm = (source, options = {}) => compile(source, { engine: 'wasm', ...options });

test('blocks never overlap, zeroed ones are zero, and large ones merge when they are freed', () => {
  const [{ heap }, random] = [Room.create(LOWEST_ADDRESS), new Random(1)];
  const bytesOf = ({ address, size }) => new Uint8Array(heap.buffer, address, size);
  const live = [];
  const release = (block) => {
    expect(bytesOf(block).every((byte) => byte === block.mark)).toBe(true);
    heap.free(block.address);
  };
  for (let step = 0; step < 1500; step++) {
    if (live.length > 0 && random.below(5) < 2) release(live.splice(random.below(live.length), 1)[0]);
    const [size, kind] = [random.below(2 ** random.below(15)), random.below(3)];
    const address = [() => heap.allocate(size), () => heap.allocateZeroed(size), () => heap.allocateAligned(size, 256)][
      kind
    ]();
    const block = { address, size, mark: 1 + (step % 255) };
    expect(address % (kind === 2 ? 256 : 16)).toBe(0);
    if (kind === 1) expect(bytesOf(block).some((byte) => byte !== 0)).toBe(false);
    bytesOf(block).fill(block.mark);
    live.push(block);
  }
  live.forEach(release);
  const thirds = [0, 1, 2].map(() => heap.allocate(2 ** 30));
  expect(heap.allocate(2 ** 30)).toBe(0);
  for (const i of [0, 2, 1]) heap.free(thirds[i]);
  expect(heap.allocate(3 * 2 ** 30)).toBe(thirds[0]);
});

test('a memory that may not grow has no room, but a stack that overflows while it grows is reported', () => {
  const { heap, memory } = Room.create(LOWEST_ADDRESS);
  memory.grow = () => WebAssembly.Memory.prototype.grow.call(memory, 2 ** 16);
  expect(heap.allocate(2 ** 20)).toBe(0);
  memory.grow = () => 1 + memory.grow();
  expect(() => heap.allocate(2 ** 20)).toThrow('call stack');
  delete memory.grow;
  expect(heap.allocate(2 ** 20)).toBeGreaterThan(0);
});

const SHIFT = `func.func private @look()
func.func @shift(%from: memref<?xi32>, %to: memref<?xi32>) {
  %c0 = arith.constant 0 : index
  %n = memref.dim %from, %c0 : memref<?xi32>
  affine.for %i = 0 to %n {
    %x = affine.load %from[%i] : memref<?xi32>
    affine.store %x, %to[%i] : memref<?xi32>
  }
  call @look() : () -> ()
  return
}`;

test('arguments that overlap do so in their copies too', () => {
  const data = Int32Array.of(1, 2, 3, 4, 5);
  inWasm(SHIFT, { externals: { look() {} } }).function('shift')(data.subarray(0, 3), data.subarray(1, 4));
  expect([...data]).toEqual([1, 1, 1, 1, 5]);
});

test('an allocated array is used where it is, by any program, and outlives its own', () => {
  const first = inWasm('');
  const to = first.allocate(Int32Array, 2);
  first.dispose();
  const seen = [];
  const program = inWasm(SHIFT, { externals: { look: () => seen.push(...to) } });
  // The memory grows, which must not detach the array.
  program.free(program.allocate(Uint8Array, 2 ** 27));
  program.function('shift')(Int32Array.of(7, 8), to);
  expect(seen).toEqual([7, 8]);
});

test('addresses above 2 GiB work', () => {
  const program = inWasm(SHIFT, { externals: { look() {} } });
  const [filler, to] = [program.allocate(Uint8Array, 2 ** 31), program.allocate(Int32Array, 2 ** 28)];
  expect(Math.max(filler.byteOffset + filler.byteLength, to.byteOffset + to.byteLength)).toBeGreaterThan(3 * 2 ** 30);
  program.function('shift')(Int32Array.of(7, 8), to.subarray(-2));
  expect([...to.subarray(-3)]).toEqual([0, 7, 8]);
  for (const array of [filler, to]) program.free(array);
});

test('what does not fit is refused', () => {
  const global = `memref.global @g : memref<2000000000xf32> = uninitialized
    func.func @f() -> f32 {
      %c0 = arith.constant 0 : index
      %g = memref.get_global @g : memref<2000000000xf32>
      %x = memref.load %g[%c0] : memref<2000000000xf32>
      return %x : f32 }`;
  expect(() => inWasm(global)).toThrow(/1:1: error: .*at most 4 GiB has no room for @g \(8000000000 bytes\)/);
  expect(() => inWasm('').allocate(Float64Array, 2 ** 29)).toThrow('no room for the array');
  // In 32 bits, the size would be 16 bytes.
  const vectors = `func.func @f(%n: index) { %m = memref.alloc(%n) : memref<?xvector<4xf32>>\n return }`;
  const f = inWasm(vectors, { optLevel: 0, checks: false }).function('f');
  expect(() => f(2 ** 28 + 1)).toThrow("'memref.alloc': there is not enough memory");
});

test('without checks, a trap still names its op', () => {
  const program = inWasm(
    `func.func @divide(%a: i64, %b: i64) -> i64 {
      %q = arith.divsi %a, %b : i64
      return %q : i64 }
    func.func @wild(%m: memref<?xi8>, %i: index) -> i8 {
      %j = arith.ori %i, %i : index
      %x = memref.load %m[%j] : memref<?xi8>
      return %x : i8 }`,
    { checks: false },
  );
  const [divide, wild] = ['divide', 'wild'].map((name) => program.function(name));
  expect(() => divide(1, 0)).toThrow(ProgramAbortedError);
  expect(() => divide(1, 0)).toThrow("2:12: error: 'arith.divsi': the divisor is zero");
  expect(() => divide(-(2n ** 63n), -1)).toThrow("'arith.divsi': the quotient does not fit");
  const array = program.allocate(Int8Array, 1);
  expect(() => wild(array, 2 ** 32 - 2 - array.byteOffset)).toThrow(
    "6:12: error: 'memref.load': the address is outside",
  );
  expect(divide(7, 2)).toBe(3n);
});

test('the heap survives a stack that overflows within it', () => {
  const down = inWasm(
    `func.func @down(%n: index) -> index {
      %m = memref.alloc(%n) : memref<?xi8>
      memref.dealloc %m : memref<?xi8>
      %c0 = arith.constant 0 : index
      %done = arith.cmpi eq, %n, %c0 : index
      cf.cond_br %done, ^end(%n : index), ^deeper
    ^deeper:
      %r = call @down(%n) : (index) -> index
      cf.br ^end(%r : index)
    ^end(%result: index):
      return %result : index }`,
    { optLevel: 0 },
  ).function('down');
  for (const size of [1, 100_000]) expect(() => down(size)).toThrow('calls are nested too deeply');
  expect(down(0)).toBe(0n);
});

test.for([8, 8000])('a wrong free of %i bytes is an error, and leaves the heap whole', (size) => {
  const program = inWasm(
    `func.func @twice(%n: index) {
      %m = memref.alloc(%n) : memref<?xi8>
      memref.dealloc %m : memref<?xi8>
      memref.dealloc %m : memref<?xi8>
      return }
    func.func @stack(%n: index) {
      %m = memref.alloca(%n) : memref<?xi8>
      memref.dealloc %m : memref<?xi8>
      return }`,
    { optLevel: 0 },
  );
  expect(() => program.function('twice')(size)).toThrow(/4:7: error: 'memref.dealloc': .* already freed/);
  expect(() => program.function('stack')(size)).toThrow(/8:7: error: 'memref.dealloc': .* not from the heap/);
  expect(() => program.allocate(Array, size)).toThrow('a class of typed arrays');
  const [first, second] = [0, 1].map(() => program.allocate(Int8Array, size));
  expect(first.byteOffset).not.toBe(second.byteOffset);
});

test('a callback that calls in without end gets an error, and the program goes on', () => {
  let left = Infinity;
  const source = 'func.func private @again()\nfunc.func @f() { call @again() : () -> ()\n return }';
  const f = inWasm(source, { externals: { again: () => void (left-- > 0 && f()) } }).function('f');
  expect(f).toThrow(/stack/);
  left = 3;
  f();
  expect(left).toBe(-1);
});
