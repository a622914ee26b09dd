/** One step of an RNN, a GRU and an LSTM. */
import * as math from '../../../api/dialects/math.ts';
import { quote, range, type Value } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Scalars } from '../arrays/scalars.ts';
import type { Node } from '../node.ts';
import { elu, hardSigmoid, sigmoid, softplus } from './activations.ts';

export type Activation = (f: Scalars, x: Value) => Value;

/** By name: the function, and the defaults of the alpha and the beta that it takes. */
const ACTIVATIONS = new Map<string, [(f: Scalars, x: Value, alpha: number, beta: number) => Value, ...number[]]>([
  ['relu', [(f, x) => f.clamp(x, 0, undefined)]],
  ['tanh', [(f, x) => f.apply(math.Tanh, x)]],
  ['sigmoid', [sigmoid]],
  ['affine', [(f, x, alpha, beta) => f.add(f.mul(x, alpha), beta), 1, 0]],
  ['leakyrelu', [(f, x, alpha) => f.select(f.is(x, '<', 0), f.mul(x, alpha), x), 0.01]],
  ['thresholdedrelu', [(f, x, alpha) => f.select(f.is(x, '>', alpha), x, 0), 1]],
  ['scaledtanh', [(f, x, alpha, beta) => f.mul(f.apply(math.Tanh, f.mul(x, beta)), alpha), 1, 1]],
  ['hardsigmoid', [hardSigmoid, 0.2, 0.5]],
  ['elu', [elu, 1]],
  ['softsign', [(f, x) => f.div(x, f.add(f.abs(x), 1))]],
  ['softplus', [softplus]],
]);

/** Those of each direction. The alphas and betas go, in order, to the functions that take one. */
export function activationsOf(node: Node, defaults: readonly string[], directions: number): Activation[][] {
  const wanted = range(directions).flatMap(() => defaults);
  const names = node.strings('activations', wanted);
  if (names.length < wanted.length) node.fail(`it needs ${wanted.length} activations, not ${names.length}`);
  const queues = ['activation_alpha', 'activation_beta'].map((name) => [...node.floats(name, [])]);
  const all = names.map((name): Activation => {
    const [apply, ...fallbacks] =
      ACTIVATIONS.get(name.toLowerCase()) ?? node.fail(`there is no activation ${quote(name)}`);
    const [alpha, beta] = fallbacks.map((fallback, i) => queues[i].shift() ?? fallback);
    return (f, x) => apply(f, x, alpha, beta);
  });
  return range(directions).map((direction) => all.slice(direction * defaults.length).slice(0, defaults.length));
}

/** What one step of one direction works with. */
export interface Step {
  readonly node: Node;
  /** The input's share of each gate, with its bias. */
  readonly inputs: readonly Operand[];
  /** A state's share of the gates from `first` up to `end`, with its bias. */
  recur(state: Operand, first: number, end: number): Operand[];
  readonly activations: readonly Activation[];
  /** The activation of the sum of some terms, which is clipped first. */
  gate(activation: Activation, terms: readonly Operand[]): Operand;
  /** An LSTM's weights of the cell in its first three gates, if it has them. */
  readonly peepholes?: readonly Operand[];
}

export interface Cell {
  readonly gates: number;
  readonly states: number;
  readonly activations: readonly string[];
  /** The next states, of which the first is the output. */
  advance(step: Step, states: readonly Operand[]): Operand[];
}

const times = (a: Operand, b: Operand): Operand => map([a, b], (f, p, q) => f.mul(p, q));

export const PLAIN: Cell = {
  gates: 1,
  states: 1,
  activations: ['Tanh'],
  advance: ({ inputs, recur, activations, gate }, [hidden]) => [
    gate(activations[0], [inputs[0], ...recur(hidden, 0, 1)]),
  ],
};

export const GATED: Cell = {
  gates: 3,
  states: 1,
  activations: ['Sigmoid', 'Tanh'],
  advance({ node, inputs, recur, activations: [opens, squashes], gate }, [hidden]) {
    const resetsLast = node.flag('linear_before_reset');
    const shares = recur(hidden, 0, resetsLast ? 3 : 2);
    const [update, reset] = [0, 1].map((i) => gate(opens, [inputs[i], shares[i]]));
    const recalled = resetsLast ? times(reset, shares[2]) : recur(times(reset, hidden), 2, 3)[0];
    const candidate = gate(squashes, [inputs[2], recalled]);
    return [map([update, candidate, hidden], (f, z, fresh, old) => f.add(f.mul(f.sub(1, z), fresh), f.mul(z, old)))];
  },
};

export const LONG_SHORT: Cell = {
  gates: 4,
  states: 2,
  activations: ['Sigmoid', 'Tanh', 'Tanh'],
  advance({ node, inputs, recur, activations: [opens, squashes, emits], gate, peepholes }, [hidden, cell]) {
    const [INPUT, OUTPUT, FORGET, CANDIDATE] = [0, 1, 2, 3];
    const shares = recur(hidden, 0, 4);
    const opening = (i: number, seen: Operand): Operand =>
      gate(opens, [inputs[i], shares[i], ...(peepholes ? [times(seen, peepholes[i])] : [])]);
    const input = opening(INPUT, cell);
    const forget = node.flag('input_forget') ? map([input], (f, i) => f.sub(1, i)) : opening(FORGET, cell);
    const candidate = gate(squashes, [inputs[CANDIDATE], shares[CANDIDATE]]);
    const next = map([forget, cell, input, candidate], (f, kept, old, taken, fresh) =>
      f.add(f.mul(kept, old), f.mul(taken, fresh)),
    );
    return [map([opening(OUTPUT, next), next], (f, shown, c) => f.mul(shown, emits(f, c))), next];
  },
};
