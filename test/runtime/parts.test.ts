/** Large modules, which LLVM compiles in parts. */
import { beforeEach, expect, test } from 'vitest';
import { parseModule, range, runPasses, symbolNameOf, verify } from '../../ir/index.ts';
import { compile } from '../../runtime/compile.ts';
import { internalizePrivateFunctions } from '../../runtime/llvm/export/names.ts';
import { NativeProgram } from '../../runtime/llvm/index.ts';
import { compilationSteps } from '../../runtime/llvm/lowering.ts';
import { splitModule } from '../../runtime/llvm/parts/split.ts';
import { requireTools, spawnTerrace } from '../support/commands.ts';

beforeEach((context) => requireTools(context, 'libllvm'));

function partsOf(text, options = {}) {
  const module = parseModule(text);
  runPasses(module, compilationSteps({ optLevel: 3, threads: 1, ...options }));
  internalizePrivateFunctions(module);
  const parts = splitModule(module, 2);
  for (const part of parts) verify(part.module);
  return parts;
}

const widths = [40, 72, 100, 56, 90, 130, 24, 66];
const matrix = (rows, columns) => `tensor<${rows}x${columns}xf32>`;
const weightShapes = widths.slice(1).map((width, i) => [widths[i], width]);
const layers = weightShapes.map(([inner, width], i) => {
  const result = matrix(150, width);
  return `%zeros${i} = tensor.splat %zero : ${result}
    %x${i + 1} = linalg.matmul ins(%x${i}, %w${i} : ${matrix(150, inner)}, ${matrix(inner, width)}) outs(%zeros${i} : ${result}) -> ${result}`;
});
const network = `func.func @net(%x0: ${matrix(150, 40)}, ${weightShapes.map((shape, i) => `%w${i}: ${matrix(...shape)}`)}) -> ${matrix(150, 66)} {
  %zero = arith.constant 0.0 : f32
  ${layers.join('\n')}
  return %x7 : ${matrix(150, 66)}
}`;

test.each([1, 2])('a network on %d threads gives in parts what it gives whole', (threads) => {
  expect(partsOf(network, { threads }).filter(({ isTuned }) => isTuned).length).toBeGreaterThan(1);
  // Few weights are not zero, so every sum is a small integer, in whatever order it is taken.
  const args = [[150, 40], ...weightShapes].map(([rows, columns]) =>
    Float32Array.from({ length: rows * columns }, (_, i) => (i % 17 === 0 ? (i % 3) - 1 : 0)),
  );
  const [whole, split] = [0, 3].map((optLevel) => compile(network, { optLevel, threads }).function('net')(...args));
  expect(new Set(whole.data).size).toBeGreaterThan(2);
  expect(split).toEqual(whole);
});

/** A function that is never inlined, and large enough for a part of its own. It adds 1200 to what `body` calls `%v0`. */
const large = (name, body) => `func.func private @${name}(%x: i32) -> i32 attributes {no_inline} {
  %one = arith.constant 1 : i32
  ${body}
  ${range(1200)
    .map((i) => `%v${i + 1} = arith.addi %v${i}, %one : i32`)
    .join('\n')}
  return %v1200 : i32
}`;

const counting = `%cell = memref.get_global @count : memref<i32>
  %old = memref.load %cell[] : memref<i32>
  %v0 = func.call @labs(%old) : (i32) -> i32
  %new = arith.divsi %v0, %x : i32
  memref.store %new, %cell[] : memref<i32>`;
const sharing = `memref.global "private" @count : memref<i32> = dense<5>
  func.func private @labs(%x: i32) -> i32 {
    %y = arith.addi %x, %x : i32
    return %y : i32
  }
  ${large('abs', counting)}
  ${large('second', counting)}
  func.func @both(%x: i32) -> i32 {
    %a = call @abs(%x) : (i32) -> i32
    %b = call @second(%x) : (i32) -> i32
    %sum = arith.addi %a, %b : i32
    return %sum : i32
  }`;

test.each([0, 1])('at level %d, parts share one global, copy a helper, and keep their own names', (optLevel) => {
  const definedIn = ({ module }) => module.body.entry.ops.filter((op) => op.getAttr('value') || !op.regions[0].isEmpty);
  expect(partsOf(sharing, { optLevel }).map((part) => definedIn(part).map(symbolNameOf).sort())).toEqual([
    ['both', 'count'],
    ['abs', 'labs'],
    ['labs', 'second'],
  ]);
  const both = compile(sharing, { optLevel }).function('both');
  expect([both(1), both(1)]).toEqual([2430, 2520]);
  expect(() => both(0)).toThrow(/<input>:\d+:\d+: error: 'arith.divsi': the divisor is zero/);
});

test('a small module stays whole', () => {
  expect(partsOf(sharing.replace(/%v\d+ = arith.addi.*\n/g, '').replaceAll('%v1200', '%v0'))).toHaveLength(1);
});

test('a parallel loop is serial if it prints through another part', () => {
  const loop = `declare void @terrace_parallel_for(ptr, ptr, i64)
    declare void @show(i64)
    define internal void @body(ptr %unused, i64 %i) { call void @show(i64 %i) ret void }
    define void @main() { call void @terrace_parallel_for(ptr @body, ptr null, i64 3) ret void }`;
  const show = 'declare void @printI64(i64) define void @show(i64 %i) { call void @printI64(i64 %i) ret void }';
  const pieces = [];
  const program = new NativeProgram([{ text: loop }, { text: show }], {
    threads: 2,
    output: (text) => pieces.push(text),
  });
  program.function('main', 'void')();
  expect([pieces.join(''), program.notices]).toEqual(['012', [expect.stringContaining('prints')]]);
});

test('an error that LLVM reports on another thread is thrown on this one', () => {
  const parts = ['a', 'b', 'c'].map((name) => ({
    text: `define void @${name}() { call void asm sideeffect "no_such_instruction", ""() ret void }`,
  }));
  expect(() => new NativeProgram(parts)).toThrow(/LLVM cannot compile this program: .*no_such_instruction/s);
});

test('what LLVM gives up on in a part ends in a diagnostic and status 1', () => {
  const body = '%v0 = llvm.call @llvm.amdgcn.workitem.id.x() : () -> i32';
  const input = `llvm.func @llvm.amdgcn.workitem.id.x() -> i32
    ${large('a', body)}
    ${large('b', body)}
    func.func @main() -> i32 {
      %x = arith.constant 1 : i32
      %a = call @a(%x) : (i32) -> i32
      %b = call @b(%a) : (i32) -> i32
      return %b : i32
    }`;
  const { status, stderr } = spawnTerrace(['run'], { input });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: LLVM \d+ cannot compile this program: /)]);
});
