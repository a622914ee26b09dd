import { type Mixed, range, type Value } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { requireBelow, requireSizes } from '../arrays/checks.ts';
import { concat, overwrite, pick, slice, transpose, unsqueeze } from '../arrays/layout.ts';
import { cast, widened } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import type { Scalars } from '../arrays/scalars.ts';
import { carry } from '../arrays/steps.ts';
import { FLOATS, type Node, type Operators, type Translate } from '../node.ts';
import { matmul } from './products.ts';
import { type Activation, activationsOf, type Cell, GATED, LONG_SHORT, PLAIN, type Step } from './recurrent-cells.ts';

/** The inputs of one direction, in the working type. */
interface Layer {
  /** [step, batch, feature] */
  readonly x: Operand;
  readonly weights: Operand;
  readonly recurrence: Operand;
  /** The input's and then the state's. */
  readonly biases?: Operand;
  readonly peepholes?: Operand;
  /** [batch, 1] */
  readonly lengths?: Operand;
  readonly states: readonly Operand[];
  readonly activations: readonly Activation[];
}

/** The outputs of all steps, and then the last states. */
function runLayer(node: Node, cell: Cell, layer: Layer, isReverse: boolean): Operand[] {
  const { code } = node;
  const { x, weights, recurrence, biases, lengths, states, activations } = layer;
  const [[steps, batch], [, width]] = [x.sizes, recurrence.sizes];
  const gatesOf = (y: Operand, axis: number, first: number, end: number): Operand =>
    slice(y, { [axis]: { offset: code.mul(first, width), size: code.mul(end - first, width) } });
  const apart = (y: Operand, count: number): Operand[] => range(count).map((i) => gatesOf(y, y.rank - 1, i, i + 1));
  /** `y` times some gates' rows of a matrix, plus their biases, which start at the gate `biasAt`. */
  function project(y: Operand, matrix: Operand, first: number, end: number, biasAt: number): Operand {
    const product = matmul(y, transpose(gatesOf(matrix, 0, first, end), [1, 0]));
    return biases
      ? map([product, gatesOf(biases, 0, biasAt + first, biasAt + end)], (f, a, b) => f.add(a, b))
      : product;
  }
  const limit = node.has('clip') ? node.float('clip') : undefined;
  const step: Omit<Step, 'inputs'> = {
    node,
    activations,
    peepholes: layer.peepholes && apart(layer.peepholes, 3),
    recur: (state, first, end) => apart(project(state, recurrence, first, end, cell.gates), end - first),
    gate: (activation, terms) =>
      map(terms, (f, ...elements) => {
        const sum = elements.reduce((a, b) => f.add(a, b));
        return activation(f, limit === undefined ? sum : f.clamp(sum, -limit, limit));
      }),
  };
  const projected = project(x, weights, 0, cell.gates, 0);
  const carried = [filled(code, x.type, [steps, batch, width], 0), ...states];
  const [all, ...last] = carry(steps, carried, (i, [outputs, ...old]) => {
    const time = isReverse ? code.sub(code.sub(steps, 1), i) : i;
    const next = cell.advance({ ...step, inputs: apart(pick(projected, 0, time), cell.gates) }, old);
    const output = lengths ? whileRunning(lengths, time, next[0]) : next[0];
    const kept = lengths ? next.map((state, at) => whileRunning(lengths, time, state, old[at])) : next;
    return [overwrite(outputs, [time, 0, 0], unsqueeze(output, [0])), ...kept];
  });
  return [all, ...last.map((state) => (lengths ? whileRunning(lengths, 0, state) : state))];
}

/** `fresh` for the sequences that are longer than `time`; for the others `old`, or zero. */
function whileRunning(lengths: Operand, time: Mixed, fresh: Operand, old?: Operand): Operand {
  const body = (f: Scalars, length: Value, a: Value, b?: Value): Value =>
    f.select(f.is(length, '>', f.ofSize(time)), a, b ?? 0);
  return map([lengths, fresh, ...(old ? [old] : [])], body, fresh.type);
}

function lengthsOf(node: Node, [steps, batch]: readonly Mixed[]): Operand | undefined {
  const given = node.optional(4);
  if (!given) return undefined;
  const lengths = requireSizes(given, [batch], 'the lengths');
  requireBelow(lengths, node.code.add(steps, 1), 'a length is negative, or more than the input has steps');
  return unsqueeze(lengths, [1]);
}

const recurrent =
  (cell: Cell): Translate =>
  (node) => {
    const { code } = node;
    const [given, , { sizes }] = node.alike(3, FLOATS);
    const direction = node.choice('direction', ['forward', 'reverse', 'bidirectional']);
    const directions = direction === 'bidirectional' ? 2 : 1;
    // With `layout`, the batch comes first in the input, the states and the outputs.
    const swapped = (y: Operand): Operand => (node.flag('layout') ? transpose(y, [1, 0, 2]) : y);
    const x = swapped(widened(requireSizes(given, [undefined, undefined, undefined], 'X')));
    const [[, batch, features], width] = [
      x.sizes,
      node.has('hidden_size') ? node.int('hidden_size') : (sizes.at(-1) ?? 0),
    ];
    const rows = code.mul(cell.gates, width);
    const checked = (y: Operand, shape: readonly Mixed[], what: string): Operand =>
      cast(requireSizes(y, shape, what), x.type);
    function optional(position: number, shape: readonly Mixed[], what: string): Operand | undefined {
      const y = node.optional(position);
      return y && checked(y, shape, what);
    }
    const weights = checked(node.input(1), [directions, rows, features], 'W');
    const recurrence = checked(node.input(2), [directions, rows, width], 'R');
    const biases = optional(3, [directions, code.mul(2, rows)], 'B');
    const peepholes = optional(7, [directions, code.mul(3, width)], 'P');
    const states = range(cell.states).map((i) => {
      const state = optional(
        5 + i,
        node.flag('layout') ? [batch, directions, width] : [directions, batch, width],
        'an initial state',
      );
      return state ? swapped(state) : filled(code, x.type, [directions, batch, width], 0);
    });
    const lengths = lengthsOf(node, x.sizes);
    const runs = activationsOf(node, cell.activations, directions).map((activations, i) => {
      const own = (y: Operand): Operand => pick(y, 0, i);
      const parameters = {
        weights: own(weights),
        recurrence: own(recurrence),
        biases: biases && own(biases),
        peepholes: peepholes && own(peepholes),
      };
      return runLayer(
        node,
        cell,
        { x, ...parameters, lengths, states: states.map(own), activations },
        i === 1 || direction === 'reverse',
      );
    });
    const joined = (output: number, axis: number): Operand =>
      concat(
        runs.map((run) => unsqueeze(run[output], [axis])),
        axis,
      );
    const outputs = node.flag('layout') ? transpose(joined(0, 1), [2, 0, 1, 3]) : joined(0, 1);
    return [outputs, ...states.map((_, i) => swapped(joined(i + 1, 0)))].map((y) => cast(y, given.type));
  };

export const RECURRENT: Operators = { GRU: recurrent(GATED), LSTM: recurrent(LONG_SHORT), RNN: recurrent(PLAIN) };
