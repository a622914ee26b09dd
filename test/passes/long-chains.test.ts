/** Some passes take another way through a long chain, to keep their time linear. It must lead to the same result. */
import { expect, test } from 'vitest';
import { interpret, parseModule, printOp, runPasses } from '../../api/index.ts';
import '../../passes/index.ts';

const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

function textAfter(source, pipeline, ...args) {
  const module = parseModule(source);
  runPasses(module, pipeline);
  const [before, after] = [source, module].map((program) => interpret(program).function('f0')(...args));
  expect(after).toEqual(before);
  return printOp(module);
}

const calls = (attrsOf) =>
  repeat(
    200,
    (i) => `func.func ${i > 0 ? 'private' : ''} @f${i}(%x: i32) -> i32 ${attrsOf(i)} {
      %y = arith.muli %x, %x : i32
      %z = arith.addi %x, %y : i32
      %r = ${i < 199 ? `call @f${i + 1}(%z) : (i32) -> i32` : 'arith.xori %x, %z : i32'}
      return %r : i32
    }`,
  );

test.each([
  [-1, ['@f0']],
  [40, ['@f0', '@f40', '@f40']],
])('a chain of calls is inlined up to a function that forbids it (%i)', (kept, names) => {
  const source = calls((i) => (i === kept ? 'attributes {no_inline}' : ''));
  expect(textAfter(source, 'inline', 3).match(/@f\d+/g)).toEqual(names);
});

test('a chain of elementwise ops becomes one, with each operand once', () => {
  const link = (i) => `%v${i + 1} = arith.${i % 2 ? 'addi' : 'muli'} %v${i}, %w : tensor<2xi32>`;
  const source = `func.func @f0(%v0: tensor<2xi32>, %w: tensor<2xi32>) -> tensor<2xi32> {
    ${repeat(300, link)}
    return %v300 : tensor<2xi32>
  }`;
  const args = [3, 5].map((first) => ({ data: Int32Array.of(first, 7), shape: [2] }));
  const text = textAfter(source, 'convert-elementwise-to-linalg,linalg-fuse-elementwise-ops', ...args);
  expect(text.match(/ins\([^:]*/g)).toEqual(['ins(%arg0, %arg1 ']);
});
