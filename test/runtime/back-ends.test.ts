import { expect, test } from 'vitest';
import { parsePipeline } from '../../ir/index.ts';
import '../../passes/index.ts';
import { loadProgram } from '../../runtime/calling/load.ts';
import { interpreterBackEnd } from '../../runtime/interpreter/back-end.ts';

const SOURCE = `func.func @next(%i: index) -> index {
  %r = affine.apply affine_map<(d) -> (d + 1)>(%i)
  return %r : index }`;

test('a back end sees the module before and after its steps', () => {
  const seen = [];
  const look = (module) => seen.push(module.body.entry.first.body.entry.ops.at(-2).name);
  function load(module, ...rest) {
    look(module);
    const finish = interpreterBackEnd.load(module, ...rest);
    return () => look(module) && finish();
  }
  const program = loadProgram(SOURCE, { ...interpreterBackEnd, steps: () => parsePipeline('lower-affine'), load }, {});
  expect([program.function('next')(4), ...seen]).toEqual([5n, 'affine.apply', 'arith.addi']);
});

test("an index must fit the back end's width", () => {
  const nextWith = (indexWidth) => loadProgram(SOURCE, { ...interpreterBackEnd, indexWidth }, {}).function('next');
  expect(nextWith(64)(2 ** 31)).toBe(2n ** 31n + 1n);
  expect(() => nextWith(32)(2 ** 31)).toThrow('cannot hold 2147483648');
});
