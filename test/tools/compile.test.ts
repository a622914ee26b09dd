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
func.func @"not C */"() { return }
${['asm', 'typeof', '_Bool', 'int8_t', 'INT8_MAX', 'linux'].map((name) => `func.func @${name}() { return }`).join('\n')}`;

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
