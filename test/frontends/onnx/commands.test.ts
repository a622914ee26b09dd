import { execSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, requireTools, terrace } from '../../support/commands.ts';
import { snippetsOf } from '../../support/documents.ts';
import { bytesOf, counting, floats, ints, model, node, tensor } from './models.ts';

/** A file as NumPy writes it. */
function npy(descr, shape, data, { fortran = 'False', version = 1 } = {}) {
  const length = version === 1 ? 'v\0' : 't\0\0\0';
  const header = `\x93NUMPY${String.fromCharCode(version)}\0${length}{'descr': '${descr}', 'fortran_order': ${fortran}, 'shape': (${shape}), }`;
  return Buffer.concat([Buffer.from(`${header.padEnd(127)}\n`, 'latin1'), data]);
}

const six = bytesOf(counting([6]));
const FILES = {
  'm.onnx': model({
    inputs: { x: { type: 'float32', dims: ['batch', 3] } },
    initializers: { b: { ...floats([0, 0, 0]), external: { location: 'b.bin' } } },
    nodes: [node('Add', ['x', 'b'], 'y', {}, 'bias'), node('Cast', 'y', 'bytes', { to: 2 })],
    outputs: ['y', 'bytes'],
  }),
  'b.bin': bytesOf(floats([0.5, 10, 200])),
  'x.npy': npy('<f4', '2, 3', six),
};
const PRINTED = 'y: float32[2, 3] = 0.5, 11, 202, 3.5, 14, 205\nbytes: uint8[2, 3] = 0, 11, 202, 3, 14, 205\n';

function folder(files = {}) {
  const cwd = folderWith({ ...FILES, ...files });
  const command = (line) => terrace(line.split(' '), { cwd });
  return { cwd, command, interpret: (line) => command(`run --engine=interpret ${line}`) };
}

describe('terrace run', () => {
  test('passes quantized tensors as the integers that store them', async () => {
    const [unsigned, signed] = ['u8', 'i8'].map((storage) => `tensor<2x!quant.uniform<${storage}:f32, 0.5:3>>`);
    const { interpret } = folder({
      'q.mlir': `func.func @main(%x: ${unsigned}) -> (tensor<2xf32>, ${signed}, ${unsigned}) {
        %real = quant.dcast %x : ${unsigned} to tensor<2xf32>
        %y = quant.qcast %real : tensor<2xf32> to ${signed}
        return %real, %y, %x : tensor<2xf32>, ${signed}, ${unsigned}
      }`,
      'q.npy': npy('|u1', '2,', Uint8Array.of(1, 203)),
    });
    expect((await interpret('q.mlir --input q.npy')).stdout).toBe(
      '0: float32[2] = -1, 100\n1: int8[2] = 1, 127\n2: uint8[2] = 1, 203\n',
    );
  });

  const swapped = (values) => Buffer.from(bytesOf(floats(values))).swap32();

  test.for([
    ['a plain file', FILES['x.npy']],
    ['version 2', npy('<f4', '2, 3', six, { version: 2 })],
    ['version 3', npy('<f4', '2, 3', six, { version: 3 })],
    ['the sizes of Python 2', npy('<f4', '2L, 3L', six)],
    ['big-endian columns', npy('>f4', '2, 3', swapped([0, 3, 1, 4, 2, 5]), { fortran: 'True' })],
  ])('reads %s', async ([, file]) => {
    const { interpret } = folder({ 'x.npy': file });
    expect(await interpret('m.onnx --input x=x.npy')).toEqual({ status: 0, stdout: PRINTED, stderr: '' });
  });

  test('writes outputs as NumPy would', async () => {
    const { cwd, interpret } = folder();
    expect((await interpret('m.onnx --input x.npy --output bytes=out.npy')).stdout).toMatch(/^y: .*205\n$/);
    expect(readFileSync(join(cwd, 'out.npy'))).toEqual(npy('|u1', '2, 3', Uint8Array.of(0, 11, 202, 3, 14, 205)));
  });

  test('makes up inputs to measure with', async (context) => {
    requireTools(context, 'libllvm');
    expect(await folder().command('run m.onnx --dim batch=100 --profile')).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^y: float32\[100, 3\] = -0.5(, [\d.]+){4}, \.\.\.(, [-\d.]+){5}\n/),
      stderr: expect.stringMatching(/the values of 'x' are made up\n.*(bias \(Add\)|bytes \(Cast\))/s),
    });
    const { stdout } = await folder().command('run m.onnx --shape 1x3 --bench');
    expect(stdout).toMatch(/\ncompiling \S+ ms, first run \S+ ms; \d+ runs: best \S+ ms, median \S+ ms\n$/);
  });

  test('compiles for an input that decides a shape', async () => {
    const graph = { inputs: { x: counting([2, 3]), to: ints([0, 0]) }, nodes: [node('Reshape', ['x', 'to'], 'y')] };
    const files = { 'm.onnx': model({ ...graph, outputs: ['y'] }), 'to.npy': npy('<i8', '2,', bytesOf(ints([3, -1]))) };
    const { stdout } = await folder(files).interpret('m.onnx --input to=to.npy --input x=x.npy');
    expect(stdout).toBe('y: float32[3, 2] = 0, 1, 2, 3, 4, 5\n');
  });

  test('passes arrays to IR by their positions', async () => {
    const text = `func.func @f(%x: tensor<?xui8>, %b: tensor<2xi1>) -> (tensor<2xi1>, tensor<?xui8>) {
      return %b, %x : tensor<2xi1>, tensor<?xui8>
    }`;
    const [x, b] = [npy('|u1', '1,', bytesOf(tensor('uint8', [200]))), npy('|b1', '2,', Uint8Array.of(0, 1))];
    const { stdout } = await folder({ 'f.mlir': text, x, b }).interpret('f.mlir -e f --input x --input 1=b');
    expect(stdout).toBe('0: bool[2] = false, true\n1: uint8[1] = 200\n');
  });

  test.for([
    ['', "the input 'x' is missing"],
    ['--input mask=x.npy', "--input: the model has no input 'mask'; it has 'x'"],
    ['--input x=x.npy --input x=x.npy', "--input is given twice for 'x'"],
    ['--input x.npy --input x.npy', "there is no input left for 'x.npy'"],
    ['--input x.npy --dim batch=1', "the input 'x' must be float32[1, 3], but is float32[2, 3] in 'x.npy'"],
    ['--input absent.npy', "cannot read 'absent.npy': no such file"],
    ['--input m.onnx', "cannot read 'm.onnx': it is no .npy file"],
    ['--input x.npy --output x.npy', "--output y would overwrite the input 'x.npy'"],
    ['--input x.npy --output b.bin', "would overwrite the input '"],
    ['--input x.npy --output out --output out', 'would overwrite the output of --output y'],
    ['--bench', "the input 'x' is float32[batch, 3]; give its sizes with --shape"],
    ['--shape 2x4', "--shape: the input 'x' must be float32[batch, 3], but is float32[2, 4]"],
    ['--shape 2*3', '--shape takes sizes such as'],
    ['--shape 1000000000x3', 'larger than the limit'],
    ['--dim bach=1', "no dim 'bach'; did you mean 'batch'?"],
    ['--input bad', 'must be float32[batch, 3], but is float64[1, 3]', npy('<f8', '1, 3', six)],
    ['--input bad', 'float32[3, 3] takes 36 bytes, but it has 24', npy('<f4', '3, 3', six)],
    ['--input bad', "it holds the type 'O'", npy('|O', '2, 3', six)],
    ['--input bad', 'its header is damaged', npy('<f4', '-2, 3', six)],
    ['--input bad', 'it is cut short', FILES['x.npy'].subarray(0, 40)],
    ['--input bad', 'it is an archive', 'PK\x03\x04'],
  ])('refuses %s: %s', async ([flags, message, bad = '']) => {
    const { cwd, interpret } = folder({ bad });
    const result = await interpret(`m.onnx ${flags}`.trim());
    expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
    expect(readdirSync(cwd)).toEqual([...Object.keys(FILES), 'bad'].sort());
  });
});

describe('terrace translate --import-onnx', () => {
  test('prints what the manual shows', async () => {
    const double = { inputs: { x: floats([[0, 0]]) }, nodes: [node('Add', ['x', 'x'], 'y')], outputs: ['y'] };
    const { stdout } = await terrace(['translate', '--import-onnx'], { input: model(double) });
    const shown = snippetsOf('onnx.md').find(({ language }) => language === 'mlir');
    expect(stdout.replace(/^ {2}/gm, '')).toContain(shown.code);
  });

  test('gives IR that runs as the model does, with the sizes that are left dynamic', async () => {
    const { cwd, command, interpret } = folder();
    expect((await command('translate --import-onnx m.onnx -o m.mlir')).status).toBe(0);
    expect(readFileSync(join(cwd, 'm.mlir'), 'utf8')).toMatch(/tensor<\?x3xf32> loc\("bias \(Add\)"\)/);
    expect((await interpret('m.mlir --input x=x.npy')).stdout).toBe(PRINTED);
  });

  test('keeps weights out of the text, and its outputs off the files of the model', async () => {
    const graph = { initializers: { table: counting([20_000]) }, inputs: { i: ints(0) }, outputs: ['y'] };
    const { cwd, command, interpret } = folder({
      'g.onnx': model({ ...graph, nodes: [node('Gather', ['table', 'i'], 'y')] }),
    });
    await command('translate --import-onnx g.onnx --weights w.safetensors -o g.mlir');
    expect(readFileSync(join(cwd, 'g.mlir'), 'utf8')).toContain('dense_resource<table>');
    writeFileSync(join(cwd, 'i.npy'), npy('<i8', '', bytesOf(ints(-2))));
    expect((await interpret('g.mlir --input i.npy')).stdout).toBe('y: float32[] = 19998\n');
    expect((await interpret('g.mlir --input i.npy --output w.safetensors')).stderr).toContain('would overwrite');
    expect((await command('translate --import-onnx m.onnx --weights b.bin')).stderr).toContain('would overwrite');
  });

  test('says what is wrong with a file, or with a node', async () => {
    const misfit = {
      inputs: { x: counting([2]), z: counting([3]) },
      nodes: [node('Add', ['x', 'z'], 'y')],
      outputs: ['y'],
    };
    const { command } = folder({ 'empty.onnx': '', 'misfit.onnx': model(misfit) });
    expect(await command('translate --import-onnx empty.onnx')).toMatchObject({
      status: 1,
      stderr: "terrace translate: error: cannot load 'empty.onnx': it is empty\n",
    });
    expect(await command('translate --import-onnx misfit.onnx')).toMatchObject({
      status: 1,
      stderr: 'y (Add): error: the shapes [2] and [3] cannot be broadcast together\n',
    });
  });
});

test('terrace compile writes a library that C can call', async (context) => {
  requireTools(context, 'libllvm', 'cc');
  const caller = `#include <stdio.h>
    #include "m.h"
    int main(void) {
      float data[] = {1, 2, 3};
      terrace_memref_2d_f32 x = {.allocated = data, .aligned = data, .sizes = {1, 3}, .strides = {3, 1}}, y;
      _mlir_ciface_infer(&y, &x);
      printf("%g %g", y.aligned[2], data[2]);
    }`;
  const square = {
    inputs: { x: { type: 'float32', dims: ['n', 3] } },
    nodes: [node('Mul', ['x', 'x'], 'y')],
    outputs: ['y'],
  };
  const { cwd, command } = folder({ 'main.c': caller, 'm.onnx': model(square) });
  expect(await command('compile m.onnx --dim n=1 -o m.o --header m.h')).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(execSync('cc main.c m.o -lm && ./a.out', { cwd, encoding: 'utf8' })).toBe('9 3');
});
