/** What exporters compute from dynamic shapes. */
import { expect, test } from 'vitest';
import { printOp } from '../../../api/index.ts';
import { counting, floats, imported, ints, node, run, runNode } from './models.ts';

const initializers = {
  zero: ints(0),
  one: ints(1),
  at0: ints([0]),
  at1: ints([1]),
  two: ints([2]),
  open: ints([-1]),
  table: counting([1, 8, 4]),
};

/** `batch` and `tokens` are scalars, and `b` and `t` lists of one. */
const SIZES = [
  node('Shape', 'x', 'shape'),
  node('Gather', ['shape', 'zero'], 'batch'),
  node('Gather', ['shape', 'one'], 'tokens'),
  node('Unsqueeze', ['batch', 'at0'], 'b'),
  node('Unsqueeze', ['tokens', 'at0'], 't'),
];

const list = (items: string[], name: string) => node('Concat', items, name, { axis: 0 });

/** For each: its nodes, the type of `y`, the checks that it needs, and `y` itself. */
const IDIOMS = {
  'splitting heads': [
    [list(['b', 't', 'two', 'open'], 'to'), node('Reshape', ['x', 'to'], 'y')],
    '?x?x2x2',
    0,
    counting([2, 3, 2, 2]),
  ],
  'sizes that pass through int32': [
    [
      node('Cast', 't', 'narrow', { to: 6 }),
      node('Cast', 'narrow', 'wide', { to: 7 }),
      list(['b', 'wide', 'two', 'open'], 'to'),
      node('Reshape', ['x', 'to'], 'y'),
    ],
    '?x?x2x2',
    1,
    counting([2, 3, 2, 2]),
  ],
  'merging the batch': [
    [
      node('Mul', ['b', 't'], 'rows'),
      list(['rows', 'open'], 'flat'),
      node('Reshape', ['x', 'flat'], 'matrix'),
      node('Reshape', ['matrix', 'shape'], 'back'),
      node('Max', ['back', 'x'], 'y'),
    ],
    '?x?x4',
    3,
    counting([2, 3, 4]),
  ],
  'a slice of a table of positions': [
    [node('Slice', ['table', 'at0', 't', 'at1'], 'used'), node('Sub', ['x', 'used'], 'y')],
    '?x?x4',
    1,
    floats([Array(12).fill(0), Array(12).fill(12)], [2, 3, 4]),
  ],
  'halves of the last axis': [
    [
      node('Shape', 'x', 'width', { start: -1 }),
      node('Div', ['width', 'two'], 'half'),
      node('Slice', ['x', 'at0', 'half', 'open'], 'low'),
      node('Slice', ['x', 'half', 'width', 'open'], 'high'),
      node('Sub', ['high', 'low'], 'y'),
    ],
    '?x?x2',
    0,
    floats(Array(12).fill(2), [2, 3, 2]),
  ],
  "PyTorch's expand": [
    [
      node('Range', ['zero', 'tokens', 'one'], 'positions'),
      list(['b', 'open'], 'written'),
      node('Shape', 'written', 'rank'),
      node('ConstantOfShape', 'rank', 'ones', { value: ints([1]) }),
      node('Mul', ['ones', 'open'], 'opens'),
      node('Equal', ['written', 'opens'], 'isOpen'),
      node('Where', ['isOpen', 'ones', 'written'], 'to'),
      node('Expand', ['positions', 'to'], 'all'),
      list(['b', 't'], 'plane'),
      node('ConstantOfShape', 'plane', 'offsets', { value: ints([5]) }),
      node('Add', ['all', 'offsets'], 'sums'),
      node('Cast', 'sums', 'y', { to: 1 }),
    ],
    '?x?',
    0,
    floats([5, 6, 7, 5, 6, 7], [2, 3]),
  ],
  'a causal mask': [
    [
      node('Range', ['zero', 'tokens', 'one'], 'columns'),
      node('Unsqueeze', ['columns', 'at1'], 'rows'),
      node('LessOrEqual', ['columns', 'rows'], 'seen'),
      node('Cast', 'seen', 'y', { to: 1 }),
    ],
    '?x?',
    0,
    floats([1, 0, 0, 1, 1, 0, 1, 1, 1], [3, 3]),
  ],
};

test.for(Object.entries(IDIOMS))('%s keeps static sizes, and copies nothing', ([, [nodes, shape, checks, wanted]]) => {
  const graph = { nodes: [...SIZES, ...nodes], initializers, outputs: ['y'] };
  const [feeds, options] = [{ x: counting([2, 3, 4]) }, { dims: { x: ['batch', 'tokens', 4] } }];
  const text = printOp(imported(graph, feeds, options).module);
  expect(text).toContain(`-> tensor<${shape}xf32> {`);
  expect(text).not.toMatch(/scf\.if|tensor\.extract /);
  expect(text.split('cf.assert').length - 1).toBe(checks);
  expect(run(graph, feeds, options)).toEqual([wanted]);
});

test('sizes that were checked to be equal are not checked again', () => {
  const nodes = [node('Concat', ['a', 'b'], 'c', { axis: 1 }), node('Add', ['a', 'b'], 'd')];
  const feeds = { a: counting([2, 3]), b: counting([2, 3]) };
  const text = printOp(imported({ nodes, outputs: ['c', 'd'] }, feeds, { dims: { a: ['m', 3], b: ['n', 3] } }).module);
  expect(text.match(/cf\.assert|scf\.if/g)).toEqual(['cf.assert']);
});

test('an empty tensor takes any shape that is empty too', () => {
  const nodes = [node('Shape', 'like', 'to'), node('Reshape', ['x', 'to'], 'y', { allowzero: 1 })];
  const feeds = { x: counting([0, 3]), like: counting([0, 5]) };
  expect(run({ nodes, outputs: ['y'] }, feeds, { dims: { x: ['n', 'a'], like: ['n', 'b'] } })).toEqual([feeds.like]);
});

test('a check says nothing of another relation between the same values', () => {
  const [negated, same] = [node('Neg', 'b', 'r'), node('Identity', 'b', 'r')].map((r) => ({
    nodes: [r],
    outputs: ['r'],
  }));
  const nodes = [
    node('Div', ['b', 'b'], 'unit'),
    node('Less', ['b', 'zero'], 'isNegative'),
    node('If', 'isNegative', 'y', { then_branch: negated, else_branch: same }),
  ];
  expect(run({ nodes, initializers, outputs: ['unit', 'y'] }, { b: ints(3) })).toEqual([ints(1), ints(3)]);
});

test('a dynamic size of 1 is repeated', () => {
  expect(runNode('Add', [floats([[1], [2]]), floats([[10, 20]])], {}, { dynamic: true })).toEqual([
    floats([11, 21, 12, 22], [2, 2]),
  ]);
});

test.for([
  ['Add', [counting([2]), counting([3])], 'cannot be broadcast'],
  ['Reshape', [counting([2, 3]), ints([4, -1])], 'cannot take the shape'],
  ['Reshape', [counting([2, 3]), ints([-1, -1])], 'cannot take the shape'],
  ['Reshape', [counting([0, 3]), ints([0, -1])], 'divided by zero'],
  ['Expand', [counting([1]), ints([-2])], 'negative size'],
])('%s names itself when sizes turn out wrong', ([operator, inputs, message]) => {
  for (const engine of ['interpret', 'native'])
    expect(() => runNode(operator, inputs, {}, { dynamic: true, engines: [engine] })).toThrow(
      new RegExp(`n \\(${operator}\\).*${message}`),
    );
});
