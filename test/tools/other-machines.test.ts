import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { findLibraries, oldestVersion } from '../../runtime/llvm/locate.ts';
import { folderWith, requireTools, spawnTerrace } from '../support/commands.ts';

const SCALABLE = `
func.func @sum(%x: memref<?xi32>) -> (i32, index) {
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  %zeros = arith.constant dense<0> : vector<[4]xi32>
  %threes = arith.constant dense<3> : vector<[4]xi32>
  %vscale = vector.vscale
  %step = arith.muli %vscale, %c4 : index
  %n = memref.dim %x, %c0 : memref<?xi32>
  %sums = scf.for %i = %c0 to %n step %step iter_args(%acc = %zeros) -> vector<[4]xi32> {
    %left = arith.subi %n, %i : index
    %mask = vector.create_mask %left : vector<[4]xi1>
    %v = vector.maskedload %x[%i], %mask, %zeros : memref<?xi32>, vector<[4]xi1>, vector<[4]xi32> into vector<[4]xi32>
    %tripled = arith.muli %v, %threes : vector<[4]xi32>
    %next = arith.addi %acc, %tripled : vector<[4]xi32>
    scf.yield %next : vector<[4]xi32>
  }
  %total = vector.reduction <add>, %sums : vector<[4]xi32> into i32
  return %total, %vscale : i32, index
}`;

/** With no libc for the other machine, a program writes the bytes of its results through system calls. */
const SYSTEM_CALL = `
static void call(long number, long a, long b, long c) {
#ifdef __aarch64__
  register long r0 __asm__("x0") = a, r1 __asm__("x1") = b, r2 __asm__("x2") = c, n __asm__("x8") = number;
  __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(n) : "memory");
#else
  register long r0 __asm__("a0") = a, r1 __asm__("a1") = b, r2 __asm__("a2") = c, n __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(r0) : "r"(r1), "r"(r2), "r"(n) : "memory");
#endif
}`;

const BARE_CALLER = `
#include "sum.h"
${SYSTEM_CALL}
static int32_t data[64];
static terrace_memref_1d_i32 x = {data, data, 0, {37}, {1}};
static sum_results results;
void _start(void) {
  for (int i = 0; i < 64; i++) data[i] = i + 1;
  _mlir_ciface_sum(&results, &x);
  call(64, 1, (long)&results, sizeof results);
  call(93, 0, 0, 0);
}`;

const MACHINES = [
  {
    target: 'sve',
    architecture: 'aarch64',
    cpu: (bits) => `max,sve-default-vector-length=${bits / 8}`,
    bitsPerVscale: 128,
  },
  {
    target: 'rvv',
    architecture: 'riscv64',
    cpu: (bits) => `rv64,v=true,vext_spec=v1.0,vlen=${bits}`,
    bitsPerVscale: 64,
  },
] satisfies { target: string; architecture: string; cpu(bits: number): string; bitsPerVscale: number }[];

const [M, N, K] = [13, 150, 200];
const [A, B, C] = [`${M}x${K}`, `${K}x${N}`, `${M}x${N}`].map((shape) => `memref<${shape}xf32>`);

/** A product that packs, the sum and the maximum of each of its rows, then its halves rounded to even. */
const KERNELS = `
func.func @kernels(%a: ${A}, %b: ${B}, %c: ${C}, %sums: memref<${M}xf32>, %tops: memref<${M}xf32>) {
  linalg.matmul {terrace.schedule = {pack = [1]}} ins(%a, %b : ${A}, ${B}) outs(%c : ${C})
  linalg.reduce { arith.addf } ins(%c : ${C}) outs(%sums : memref<${M}xf32>) dimensions = [1]
  linalg.reduce { arith.maximumf } ins(%c : ${C}) outs(%tops : memref<${M}xf32>) dimensions = [1]
  linalg.map ins(%c : ${C}) outs(%c : ${C}) (%x: f32, %old: f32) {
    %factor = arith.constant 0.5 : f32
    %half = arith.mulf %x, %factor : f32
    %even = math.roundeven %half : f32
    linalg.yield %even : f32
  }
  return
}`;

const KERNELS_CALLER = `
#include "kernels.h"
${SYSTEM_CALL}
static char heap[1 << 20];
void *malloc(unsigned long size) { return heap; }
void free(void *block) {}
static float a[${M * K}], b[${K * N}], out[${M * N + 2 * M}];
#define MATRIX(data, rows, columns) {data, data, 0, {rows, columns}, {columns, 1}}
static terrace_memref_2d_f32 x = MATRIX(a, ${M}, ${K}), y = MATRIX(b, ${K}, ${N}), z = MATRIX(out, ${M}, ${N});
static terrace_memref_1d_f32 sums = {out, out + ${M * N}, 0, {${M}}, {1}}, tops = {out, out + ${M * N + M}, 0, {${M}}, {1}};
void _start(void) {
  for (int i = 0; i < ${M * K}; i++) a[i] = i % 7;
  for (int i = 0; i < ${K * N}; i++) b[i] = i % 11;
  _mlir_ciface_kernels(&x, &y, &z, &sums, &tops);
  call(64, 1, (long)out, sizeof out);
  call(93, 0, 0, 0);
}`;

function kernelResults() {
  const upTo = (count) => [...Array(count).keys()];
  const sum = (terms) => terms.reduce((a, b) => a + b);
  const rows = upTo(M).map((m) => upTo(N).map((n) => sum(upTo(K).map((k) => ((m * K + k) % 7) * ((k * N + n) % 11)))));
  return [
    ...rows.flat().map((x) => (x % 4 === 3 ? x + 1 : x) >> 1),
    ...rows.map(sum),
    ...rows.map((row) => Math.max(...row)),
  ];
}

for (const { target, architecture, cpu, bitsPerVscale } of MACHINES) {
  /** Builds a program for the other machine, and gives a function that runs it with vectors of so many bits. */
  function crossCompile(context, name, level, source, caller, env = {}) {
    requireTools(context, 'libllvm', 'clang-22', 'ld.lld-22', `qemu-${architecture}`);
    const cwd = folderWith({ 'code.mlir': source, 'main.c': caller });
    const flags = [level, `--target=${target}`, '-o', 'code.o', `--header=${name}.h`];
    const compiled = spawnTerrace(['compile', 'code.mlir', ...flags], { cwd, env });
    expect(compiled).toMatchObject({ status: 0, stderr: '' });
    execFileSync('clang-22', [`--target=${architecture}-linux-gnu`, '-ffreestanding', '-c', 'main.c'], { cwd });
    execFileSync('ld.lld-22', ['main.o', 'code.o', '-o', 'main'], { cwd });
    return (bits) => execFileSync(`qemu-${architecture}`, ['-cpu', cpu(bits), 'main'], { cwd });
  }

  test(`one ${target} binary is right at two vector lengths`, (context) => {
    const run = crossCompile(context, 'sum', '-O1', SCALABLE, BARE_CALLER);
    for (const bits of [128, 512]) {
      const results = run(bits);
      expect([results.readInt32LE(0), results.readInt32LE(8)]).toEqual([(3 * 37 * 38) / 2, bits / bitsPerVscale]);
    }
  });

  test(`scalable kernels for ${target} are right at three vector lengths`, { timeout: 120_000 }, (context) => {
    const oldest = findLibraries().findLast(({ version }) => version >= oldestVersion);
    for (const env of [{}, { TERRACE_LIBLLVM: oldest?.path }]) {
      const run = crossCompile(context, 'kernels', '-O3', KERNELS, KERNELS_CALLER, env);
      for (const bits of [128, 256, 1024])
        expect([...new Float32Array(new Uint8Array(run(bits)).buffer)]).toEqual(kernelResults());
    }
  });
}
