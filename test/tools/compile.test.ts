import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, requireTools, terrace } from '../support/commands.ts';

const KERNELS = `
func.func @scale(%x: memref<?xf32>, %factor: f32) -> i1 {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %n = memref.dim %x, %c0 : memref<?xf32>
  scf.for %i = %c0 to %n step %c1 {
    %v = memref.load %x[%i] : memref<?xf32>
    %w = arith.mulf %v, %factor : f32
    memref.store %w, %x[%i] : memref<?xf32>
  }
  %empty = arith.cmpi eq, %n, %c0 : index
  return %empty : i1
}
func.func @fresh(%n: index) -> (memref<?x3xi32>, index) {
  %m = memref.alloc(%n) : memref<?x3xi32>
  return %m, %n : memref<?x3xi32>, index
}
func.func @twice(%x: i8) -> i8 {
  %y = arith.addi %x, %x : i8
  return %y : i8
}
func.func @"not C */"() { return }`;

const CALLER = `
#include <stdio.h>
#include <stdlib.h>
#include "kernels.h"
int main(void) {
  float data[] = {1, 2, 3};
  terrace_memref_1d_f32 x = {data, data, 0, {3}, {1}};
  bool empty = _mlir_ciface_scale(&x, 1.5f);
  fresh_results made;
  _mlir_ciface_fresh(&made, 7);
  printf("%d %g %g %d %d %d\\n", empty, data[0], data[2], (int)made.result0.sizes[0], (int)made.result0.strides[0], twice(-4));
  free(made.result0.allocated);
}`;

for (const output of ['kernels.o', 'kernels.so', 'kernels.s']) {
  test(`a C program calls into ${output}`, async (context) => {
    requireTools(context, 'libllvm', 'clang-22');
    const cwd = folderWith({ 'kernels.mlir': KERNELS, 'main.c': CALLER });
    const compiled = await terrace(['compile', 'kernels.mlir', '-O1', '-o', output, '--header=kernels.h'], { cwd });
    expect(compiled.status).toBe(0);
    expect(compiled.stderr).toContain('is left out of the header: C does not allow its name');
    expect(readFileSync(join(cwd, 'kernels.h'), 'utf8')).not.toContain('not C');
    execFileSync('clang-22', ['-Wall', '-Werror', 'main.c', join(cwd, output), '-o', 'main'], { cwd });
    expect(execFileSync(join(cwd, 'main'), { encoding: 'utf8' })).toBe('0 1.5 4.5 7 3 -8\n');
  });
}

test('nothing is written when an op cannot be lowered', async () => {
  const input = 'func.func @f(%v: vector<[2]x2xf32>) { return }';
  const cwd = folderWith();
  const { status, stderr } = await terrace(['compile', '--target=sve', '-o', 'f.o', '--header=f.h'], { cwd, input });
  expect(status).toBe(1);
  expect(stderr).toContain('only the last dimension can be scalable');
  expect(existsSync(join(cwd, 'f.o')) || existsSync(join(cwd, 'f.h'))).toBe(false);
});

test('an unknown target is refused with the nearest name', async () => {
  expect((await terrace(['compile', '--target=avx3'])).stderr).toMatch(/unknown target 'avx3'.*avx2/);
});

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

/** With no libc for the other machine, it writes the bytes of the results through system calls. */
const BARE_CALLER = `
#include "sum.h"
static void call(long number, long a, long b, long c) {
#ifdef __aarch64__
  register long r0 __asm__("x0") = a, r1 __asm__("x1") = b, r2 __asm__("x2") = c, n __asm__("x8") = number;
  __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(n) : "memory");
#else
  register long r0 __asm__("a0") = a, r1 __asm__("a1") = b, r2 __asm__("a2") = c, n __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(r0) : "r"(r1), "r"(r2), "r"(n) : "memory");
#endif
}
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

for (const { target, architecture, cpu, bitsPerVscale } of MACHINES) {
  test(`one ${target} binary is right at two vector lengths`, async (context) => {
    requireTools(context, 'libllvm', 'clang-22', 'ld.lld-22', `qemu-${architecture}`);
    const cwd = folderWith({ 'sum.mlir': SCALABLE, 'main.c': BARE_CALLER });
    const compiled = await terrace(
      ['compile', 'sum.mlir', '-O1', `--target=${target}`, '-o', 'sum.o', '--header=sum.h'],
      { cwd },
    );
    expect(compiled).toMatchObject({ status: 0, stderr: '' });
    execFileSync('clang-22', [`--target=${architecture}-linux-gnu`, '-ffreestanding', '-c', 'main.c'], { cwd });
    execFileSync('ld.lld-22', ['main.o', 'sum.o', '-o', 'main'], { cwd });
    for (const bits of [128, 512]) {
      const results = execFileSync(`qemu-${architecture}`, ['-cpu', cpu(bits), 'main'], { cwd });
      expect([results.readInt32LE(0), results.readInt32LE(8)]).toEqual([(3 * 37 * 38) / 2, bits / bitsPerVscale]);
    }
  });
}
