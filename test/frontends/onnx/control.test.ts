import { describe, expect, test } from 'vitest';
import { printOp } from '../../../api/index.ts';
import { bools, counting, floats, imported, ints, node, run, runNode } from './models.ts';

describe('If', () => {
  const then_branch = { nodes: [node('Concat', ['x', 'x'], 'twice', { axis: 0 })], outputs: ['twice', 'x'] };
  const else_branch = { nodes: [node('Neg', 'x', 'negated')], outputs: ['negated', 'negated'] };

  test.for([false, true])('joins branches of different sizes, with dynamic sizes %s', (dynamic) => {
    const nodes = [
      node('ReduceSum', 'x', 'sum'),
      node('Cast', 'sum', 'holds', { to: 9 }),
      node('If', 'holds', ['y', 'z'], { then_branch, else_branch }),
    ];
    const outputsFor = (x) => run({ nodes, outputs: ['y', 'z'] }, { x: floats(x) }, { dynamic });
    expect(outputsFor([1, 2])).toEqual([floats([1, 2, 1, 2]), floats([1, 2])]);
    expect(outputsFor([1, -1])).toEqual([floats([-1, 1]), floats([-1, 1])]);
  });

  test('builds only the branch that a known condition takes', () => {
    const broken = { nodes: [node('NoSuchOperator', 'x', 'y')], outputs: ['y', 'y'] };
    const graph = { nodes: [node('If', 'c', ['y', 'z'], { then_branch: broken, else_branch })], outputs: ['y', 'z'] };
    expect(run(graph, { c: bools(0), x: floats([3]) })).toEqual([floats([-3]), floats([-3])]);
  });

  test('what a branch checks does not hold after it', () => {
    const joining = { nodes: [node('Concat', ['a', 'b'], 'ab', { axis: 1 })], outputs: ['ab'] };
    const nodes = [
      node('If', 'c', 'y', { then_branch: joining, else_branch: { nodes: [], outputs: ['a'] } }),
      node('Add', ['a', 'b'], 'z'),
    ];
    const feeds = { c: bools(0), a: floats([[1]]), b: floats([[1], [2]]) };
    expect(run({ nodes, outputs: ['y', 'z'] }, feeds, { dynamic: true })).toEqual([feeds.a, floats([[2], [3]])]);
  });
});

describe('Loop', () => {
  /** Appends the counter to a list, goes on while that is below `bound`, and emits the list's sum and `x`. */
  const body = {
    inputs: ['i', 'on', 'list'],
    initializers: { at0: ints([0]) },
    nodes: [
      node('Unsqueeze', ['i', 'at0'], 'item'),
      node('Concat', ['list', 'item'], 'longer', { axis: 0 }),
      node('Less', ['i', 'bound'], 'more'),
      node('ReduceSum', 'longer', 'sum', { keepdims: 0 }),
    ],
    outputs: ['more', 'longer', 'sum', 'x'],
  };
  const graphOf = (count: string, condition: string) => ({
    nodes: [node('Loop', [count, condition, 'start'], ['end', 'sums', 'xs'], { body })],
    outputs: ['end', 'sums', 'xs'],
  });
  const feeds = { count: ints(3), yes: bools(1), no: bools(0), start: ints([10]), bound: ints(4), x: floats([1, 2]) };

  test.for([
    ['count', 'yes', 3, false],
    ['count', '', 3, false],
    ['count', '', 3, true],
    ['', 'yes', 5, false],
    ['', 'yes', 5, true],
    ['count', 'no', 0, false],
  ])(
    'with count "%s" and condition "%s" takes %i steps, with dynamic sizes %s',
    ([count, condition, steps, dynamic]) => {
      expect(run(graphOf(count, condition), feeds, { dynamic })).toEqual([
        ints([10, 0, 1, 2, 3, 4].slice(0, steps + 1)),
        ints([10, 11, 13, 16, 20].slice(0, steps), [steps]),
        floats(Array(steps).fill([1, 2]), [steps, 2]),
      ]);
    },
  );

  test('keeps the sizes that its steps keep', () => {
    expect(printOp(imported(graphOf('count', ''), feeds).module)).toContain(
      '(tensor<?xi64>, tensor<3xi64>, tensor<3x2xf32>) {',
    );
  });

  test('refuses to stack outputs of different sizes', () => {
    const growing = { ...body, outputs: ['more', 'longer', 'longer'] };
    const graph = { nodes: [node('Loop', ['count', '', 'start'], ['a', 'b'], { body: growing }, 'n')], outputs: ['b'] };
    expect(() => run(graph, feeds)).toThrow(/n \(Loop\).*changes its shape/);
  });

  test('refuses to run for ever', () => {
    expect(() => run(graphOf('', ''), feeds)).toThrow('never ends');
  });
});

describe('Scan', () => {
  const body = { inputs: ['sum', 'item'], nodes: [node('Add', ['sum', 'item'], 'next')], outputs: ['next', 'next'] };

  test.for([false, true])('follows axes and directions, with dynamic sizes %s', (dynamic) => {
    const attributes = {
      body,
      num_scan_inputs: 1,
      scan_input_axes: [-1],
      scan_input_directions: [1],
      scan_output_axes: [1],
      scan_output_directions: [1],
    };
    expect(runNode('Scan', [floats([0, 100]), counting([2, 3])], attributes, { outputs: 2, dynamic })).toEqual([
      floats([3, 112]),
      floats([3, 3, 2, 112, 109, 105], [2, 3]),
    ]);
  });

  test('has a batch in opset 8', () => {
    const inputs = [undefined, floats([0, 100]), counting([2, 3])];
    expect(runNode('Scan', inputs, { body, num_scan_inputs: 1 }, { outputs: 2, opset: 8 })).toEqual([
      floats([3, 112]),
      floats([0, 1, 3, 103, 107, 112], [2, 3]),
    ]);
  });
});
