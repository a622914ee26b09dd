/** Operators that run a graph of their own. */
import * as scf from '../../../api/dialects/scf.ts';
import { counted, endOf, type Mixed, range } from '../../../api/index.ts';
import { type Flag, HUGE } from '../arrays/code.ts';
import { iterate } from '../arrays/iteration.ts';
import { pick, reverse, transpose } from '../arrays/layout.ts';
import { constantOf, fromElements, type Operand } from '../arrays/operand.ts';
import { Outline } from '../arrays/outline.ts';
import { BOOL, INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';

function truthOf(x: Operand): Flag {
  x.code.require(x.type === BOOL, `a condition must be bool, not ${x}`);
  return x.code.decide(x.item);
}

/** Builds the graph in an attribute, which gives as many values as the node, and `extra` more. */
function call(node: Node, attribute: string, inputs: readonly Operand[], extra = 0): Operand[] {
  const [results, wanted] = [node.surroundings.inline(node.graph(attribute), inputs), node.outputCount + extra];
  if (results.length !== wanted)
    node.fail(`${attribute} must have ${counted(wanted, 'output')}, not ${results.length}`);
  return results;
}

function branch(node: Node): Operand[] {
  const [{ code }, given] = [node, node.input(0)];
  const { builder } = code;
  // A switch among the model's inputs may choose the only branch that fits the other inputs' shapes.
  if (!given.value.op && given.count === 1) node.surroundings.elementsOf(given, 'wanted');
  const condition = truthOf(given);
  if (typeof condition === 'boolean') return call(node, condition ? 'then_branch' : 'else_branch', []);
  const [first, second] = ['then_branch', 'else_branch'].map((name) => {
    const region = builder.region([]);
    return { region, results: builder.at(endOf(region.entry), () => call(node, name, [])) };
  });
  const outlines = first.results.map(({ type, sizes }, k) => {
    const outside = sizes.map((size) => (typeof size !== 'number' && first.region.encloses(size) ? undefined : size));
    return new Outline(type, outside).sharedWith(second.results[k], `output ${k}`);
  });
  for (const { region, results } of [first, second])
    builder.at(endOf(region.entry), () =>
      builder.create(scf.Yield, { operands: outlines.map((outline, k) => outline.fit(results[k])) }),
    );
  const results = outlines.map(({ tensorType }) => tensorType);
  const op = builder.create(scf.If, { condition, results, thenRegion: first.region, elseRegion: second.region });
  return outlines.map((outline, k) => outline.of(code, op.results[k]));
}

function loop(node: Node): Operand[] {
  const [{ code }, limit, condition] = [node, node.optional(0), node.optional(1)];
  if (!limit && !condition) node.fail('with no trip count and no condition, it never ends');
  if (limit && limit.type !== INT64) node.fail(`the trip count must be int64, not ${limit}`);
  const initial = range(Math.max(node.inputCount - 2, 0)).map((k) => node.input(k + 2));
  if (node.outputCount < initial.length) node.fail('it needs an output for each carried value');
  // The trip count decides shapes only if there are outputs to stack.
  const most = !limit ? HUGE : node.outputCount > initial.length ? node.sizeIn(limit) : code.size(limit.item);
  const count = code.select(!condition || truthOf(condition), code.max(most, 0), 0);
  const declared = node.graph('body').inputs;
  const shapeOf = (k: number): number[] => (declared[k]?.dims ?? []).map(() => 1);
  return iterate(code, count, initial, (i, carried) => {
    const counters = [
      fromElements(code, INT64, [code.integer(i)], shapeOf(0)),
      constantOf(code, BOOL, [1], shapeOf(1)),
    ];
    const [proceeds, ...results] = call(node, 'body', [...counters, ...carried], 1);
    return {
      proceeds: !condition || truthOf(proceeds),
      carried: results.slice(0, initial.length),
      emitted: results.slice(initial.length),
    };
  });
}

/** An attribute with a number for each of `count` tensors, 0 by default. */
function perTensor(node: Node, name: string, count: number): readonly number[] {
  const numbers = node.ints(name, new Array(count).fill(0));
  return numbers.length === count ? numbers : node.fail(`${name} needs ${counted(count, 'number')}`);
}

function commonLength(node: Node, inputs: readonly Operand[], axes: readonly number[]): Mixed {
  const lengths = inputs.map((x, k) => x.sizes[node.axis(axes[k], x.rank)]);
  return lengths.reduce((a, b) => node.code.agree(a, b, 'the lengths of the scanned inputs'));
}

function scan(node: Node, inputs: readonly Operand[]): Operand[] {
  const [{ code }, count] = [node, node.int('num_scan_inputs')];
  const states = inputs.length - count;
  if (count < 1 || states < 0 || states > node.outputCount)
    node.fail('num_scan_inputs does not fit its inputs and outputs');
  const scanned = inputs.slice(states);
  const axes = perTensor(node, 'scan_input_axes', count).map((axis, k) => node.axis(axis, scanned[k].rank));
  const areBackwards = perTensor(node, node.opset < 9 ? 'directions' : 'scan_input_directions', count);
  const length = commonLength(node, scanned, axes);
  const results = iterate(code, length, inputs.slice(0, states), (i, carried) => {
    const items = scanned.map((x, k) => pick(x, axes[k], areBackwards[k] ? code.sub(code.sub(length, 1), i) : i));
    const outputs = call(node, 'body', [...carried, ...items]);
    return { proceeds: true, carried: outputs.slice(0, states), emitted: outputs.slice(states) };
  });
  const [outputAxes, arePrepended] = ['axes', 'directions'].map((name) =>
    perTensor(node, `scan_output_${name}`, results.length - states),
  );
  const stacks = results.slice(states).map((x, k) => {
    const permutation = range(x.rank).slice(1).toSpliced(node.axis(outputAxes[k], x.rank), 0, 0);
    return transpose(reverse(x, arePrepended[k] ? [0] : []), permutation);
  });
  return [...results.slice(0, states), ...stacks];
}

/** In opset 8, every input and output has a batch as its first axis. */
function batchedScan(node: Node): Operand[] {
  if (node.optional(0)) node.fail('sequence_lens is not supported');
  const inputs = range(Math.max(node.inputCount - 1, 1)).map((k) => node.input(k + 1));
  const batch = commonLength(
    node,
    inputs,
    inputs.map(() => 0),
  );
  return iterate(node.code, batch, [], (i) => ({
    proceeds: true,
    carried: [],
    emitted: scan(
      node,
      inputs.map((x) => pick(x, 0, i)),
    ),
  }));
}

export const CONTROL: Operators = {
  If: branch,
  Loop: loop,
  Scan: (node) => (node.opset < 9 ? batchedScan(node) : scan(node, node.inputs())),
};
