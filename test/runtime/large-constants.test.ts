import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as arith from '../../dialects/arith/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import '../../passes/index.ts';
import {
  ArrayAttr,
  allIndices,
  ConstantData,
  DenseAttr,
  f32,
  parseModule,
  parseTypeText,
  rearranged,
  runPasses,
  TensorType,
  update,
} from '../../ir/index.ts';
import { compile } from '../../runtime/compile.ts';
import { folderWith, requireTools, terrace } from '../support/commands.ts';

const COUNT = 1 << 16;
const TYPE = TensorType.get([COUNT], f32);
const iota = () => new Uint8Array(Float32Array.from({ length: COUNT }, (_, i) => i).buffer);

function counting(type = TYPE, bytes = iota()) {
  const seen = { reads: 0 };
  const data = ConstantData.deferred(bytes.length, (into) => {
    seen.reads++;
    into.set(bytes);
  });
  return [DenseAttr.fromData(type, data), seen];
}

/** The module, with `value` in each constant or global of its type. */
function holding(value, text) {
  const module = parseModule(text);
  for (const op of module.findAll(arith.Constant)) if (op.value.type === value.type) update(op, { value });
  for (const op of module.findAll(memref.Global)) update(op, { initialValue: value });
  return module;
}

const lookUpIn = (value) =>
  holding(
    value,
    `func.func @at(%i: index) -> ${value.type.element} {
      %w = arith.constant dense<0> : ${value.type}
      %x = tensor.extract %w[%i] : ${value.type}
      return %x : ${value.type.element}
    }`.replace('<0>', value.type.element === f32 ? '<0.0>' : '<0>'),
  );

test('large constants are one attribute if and only if all their bytes are equal', () => {
  const attr = DenseAttr.fromBytes(TYPE, iota());
  expect(DenseAttr.fromBytes(TYPE, iota())).toBe(attr);
  for (const at of [1, 2, 4 * COUNT - 1]) {
    const changed = iota();
    changed[at] ^= 1;
    const other = DenseAttr.fromBytes(TYPE, changed);
    expect(other).not.toBe(attr);
    expect(`${other}`).not.toBe(`${attr}`);
  }
  expect(`${ArrayAttr.get([attr])}`.length).toBeLessThan(80);
});

test('passes do not read a large constant', () => {
  const [value, seen] = counting(TensorType.get([256, 256], f32));
  const T = value.type;
  const module = holding(
    value,
    `func.func @f() -> (tensor<65536xf32>, ${T}, tensor<256x256xi32>, f32) {
      %w = arith.constant dense<0.0> : ${T}
      %again = arith.constant dense<0.0> : ${T}
      %c0 = arith.constant 0 : index
      %empty = tensor.empty() : ${T}
      %turned = linalg.transpose ins(%w : ${T}) outs(%empty : ${T}) permutation = [1, 0]
      %flat = tensor.collapse_shape %turned [[0, 1]] : ${T} into tensor<65536xf32>
      %sum = arith.addf %w, %again : ${T}
      %bits = arith.bitcast %w : ${T} to tensor<256x256xi32>
      %one = tensor.extract %w[%c0, %c0] : ${T}
      return %flat, %sum, %bits, %one : tensor<65536xf32>, ${T}, tensor<256x256xi32>, f32
    }`,
  );
  const passes = 'canonicalize,cse,sccp,convert-elementwise-to-linalg,linalg-fuse-elementwise-ops,one-shot-bufferize';
  runPasses(module, passes);
  expect(module.findAll(memref.Global).length).toBeGreaterThan(1);
  expect(seen.reads).toBe(0);
});

test.for(['i8', 'i16', 'i24', 'f32', 'i64'])('rearranged elements of %s', (element) => {
  const source = DenseAttr.get(
    parseTypeText(`tensor<420x${element}>`),
    Array.from({ length: 420 }, (_, i) => BigInt(i % 127)),
  );
  for (const [shape, strides, offset] of [
    [[3, 140], [1, 3], 0],
    [[2, 3, 70], [0, 100, 1], 5],
    [[], [], 7],
    [[0, 2], [1, 1], 0],
  ]) {
    const at = (indices) => source.at(indices.reduce((sum, index, dim) => sum + index * strides[dim], offset));
    const result = rearranged(source, source.type.withShape(shape), strides, offset);
    expect(result.values()).toEqual(Array.from(allIndices(shape), at));
  }
});

test('programs share one copy of a constant, until the last is disposed of', (context) => {
  requireTools(context, 'libllvm');
  const [source, seen] = counting();
  const load = () => compile(lookUpIn(rearranged(source, TYPE, [-1], COUNT - 1)));
  const [first, second] = [load(), load()];
  first.dispose();
  expect([second.function('at')(5), seen.reads]).toEqual([COUNT - 6, 1]);
  second.dispose();
  expect([load().function('at')(0), seen.reads]).toEqual([COUNT - 1, 2]);
});

test('each program has its own copy of a large global that may change', (context) => {
  requireTools(context, 'libllvm');
  const M = `memref<${COUNT}xf32>`;
  const module = holding(
    DenseAttr.fromBytes(TYPE, iota()),
    `memref.global @malloc : ${M} = uninitialized {alignment = 8192}
    func.func @double(%i: index) -> f32 {
      %m = memref.get_global @malloc : ${M}
      %x = memref.load %m[%i] : ${M}
      %y = arith.addf %x, %x : f32
      memref.store %y, %m[%i] : ${M}
      return %y : f32
    }`,
  );
  const [one, other] = [0, 1].map(() => compile(module).function('double'));
  expect([one(3), one(3), other(3)]).toEqual([6, 12, 6]);
});

test('a large constant of narrow integers keeps only their own bits', (context) => {
  requireTools(context, 'libllvm');
  const bytes = Uint8Array.from({ length: COUNT }, (_, i) => i);
  const at = compile(lookUpIn(DenseAttr.fromBytes(parseTypeText(`tensor<${COUNT}xi4>`), bytes))).function('at');
  expect([3, 0x13, 0x2f].map((i) => at(i))).toEqual([3, 3, -1]);
});

const BUFFER = `memref<${COUNT}xf32>`;
const CONTENTS = `${BUFFER} = dense<"0x${Buffer.from(iota()).toString('hex')}">`;
const ACCUMULATE = `
  memref.global "private" constant @unused : ${CONTENTS}
  memref.global "private" constant @steps : ${CONTENTS}
  memref.global "private" @sums : ${CONTENTS}
  func.func @accumulate(%i: index) -> f32 {
    %c7 = arith.constant 7 : index
    %steps = memref.get_global @steps : ${BUFFER}
    %sums = memref.get_global @sums : ${BUFFER}
    %step = memref.load %steps[%c7] : ${BUFFER}
    %old = memref.load %sums[%i] : ${BUFFER}
    %new = arith.addf %old, %step : f32
    memref.store %new, %sums[%i] : ${BUFFER}
    return %new : f32
  }`;

test('a shared library holds its large globals', async (context) => {
  requireTools(context, 'libllvm', 'cc');
  const cwd = folderWith();
  await terrace(['compile', '-O3', '-o', 'lib.so'], { cwd, input: ACCUMULATE });
  const caller = `func.func private @accumulate(index) -> f32
    func.func @f(%i: index) -> f32 {
      %x = call @accumulate(%i) : (index) -> f32
      return %x : f32
    }`;
  const f = compile(caller, { sharedLibraries: [join(cwd, 'lib.so')] }).function('f');
  expect([f(COUNT - 1), f(COUNT - 1), f(1)]).toEqual([COUNT + 6, COUNT + 13, 8]);
});

test.for([
  ['aarch64-linux-gnu', false],
  ['arm64-apple-macos', false],
  ['s390x-linux-gnu', true],
])('an object for %s has the bytes in its own order', async ([target, isBigEndian], context) => {
  requireTools(context, 'libllvm');
  const cwd = folderWith();
  await terrace(['compile', `--target=${target}`, '-o', 'a.o'], { cwd, input: ACCUMULATE });
  const bytes = Buffer.from(iota());
  expect(readFileSync(join(cwd, 'a.o')).includes(isBigEndian ? bytes.swap32() : bytes)).toBe(true);
});
