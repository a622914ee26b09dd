import { expect, test } from 'vitest';
import { bools, counting, floats, ints, node, reference, run, runNode, tensor } from './models.ts';

test.for([
  floats([0.5, -2]),
  ints([-1, 2n ** 62n]),
  bools([[1], [0]]),
  tensor('uint32', [2 ** 32 - 1, 1]),
  tensor('float16', 1.5),
  tensor('bfloat16', [1.5, 3]),
  tensor('float8e5m2', [1.5, 3]),
  tensor('int4', [-8, 7, 1]),
  tensor('uint2', [3, 0, 1, 2, 3]),
  floats([], [2, 0]),
])('$type passes through as an input and as an initializer', (x) => {
  const nodes = [node('Identity', 'x', 'y'), node('Identity', 'w', 'z')];
  expect(run({ nodes, initializers: { w: x }, outputs: ['y', 'z'] }, { x })).toEqual([x, x]);
});

test.for([false, true])('an input decides a shape, with dynamic sizes %s', (dynamic) => {
  expect(runNode('Reshape', [counting([2, 3]), ints([3, -1])], {}, { dynamic })).toEqual([counting([3, 2])]);
});

test('a function takes the attributes of its call, or its defaults', () => {
  const body = [node('Concat', ['a', 'a'], 'b', { axis: reference('along') })];
  const functions = { 'local.Twice': { inputs: ['a'], outputs: ['b'], nodes: body, defaults: { along: 0 } } };
  const nodes = [node('local.Twice', 'x', 'y'), node('local.Twice', 'x', 'z', { along: 1 })];
  expect(run({ functions, nodes, outputs: ['y', 'z'] }, { x: floats([[1]]) })).toEqual([
    floats([[1], [1]]),
    floats([[1, 1]]),
  ]);
});

test('a loop that is known to take no step stacks nothing', () => {
  const inputs = { i: ints(0), going: bools(1), a: floats([0]) };
  const body = { inputs, nodes: [node('Neg', 'a', 'b')], outputs: ['going', 'b', 'b'] };
  const results = runNode('Loop', [ints(0), undefined, floats([5])], { body }, { outputs: 2 });
  expect(results).toEqual([floats([5]), floats([], [0, 1])]);
});
