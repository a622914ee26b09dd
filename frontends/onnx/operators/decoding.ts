import * as math from '../../../api/dialects/math.ts';
import { dimExpr, type Mixed } from '../../../api/index.ts';
import { map, mapFormula } from '../arrays/broadcasting.ts';
import { evenShare, requireBelow, requireFitting, requireSizes } from '../arrays/checks.ts';
import { concat, overwrite, reshape, slice, squeeze, unsqueeze } from '../arrays/layout.ts';
import { cast, contract, widened } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { carry } from '../arrays/steps.ts';
import { FLOATS, type Node, type Operators } from '../node.ts';
import { sigmoid } from './activations.ts';
import { joinHeads, splitHeads } from './attention.ts';
import { withBias } from './convolutions.ts';
import { gather } from './gathers.ts';
import { matmul } from './products.ts';

/** The rows of a table at these indices, none of which may count from the end. */
export function rowsAt(table: Operand, indices: Operand): Operand {
  const [rows] = requireSizes(table, [undefined, undefined], 'a table').sizes;
  requireBelow(indices, rows, `an index lies outside the table ${table}`);
  return gather(table, indices, 0);
}

/** Turns pairs of the first `width` features of a tensor of heads. The angles are [batch, token, pair]. */
export function rotate(x: Operand, angles: readonly Operand[], width: Mixed, isInterleaved: boolean): Operand {
  const { code } = x;
  const [batch, heads, tokens, features] = x.sizes;
  const pairs = evenShare(code, width, 2, 'the features that are turned');
  code.require(code.compare(width, '>=', 0), 'the number of features to turn is negative');
  code.require(code.compare(width, '<=', features), `${x} has too few features to turn`);
  const [cos, sin] = angles.map((table) => {
    const rows = requireSizes(table, [undefined, undefined, pairs], 'the angles');
    return unsqueeze(requireFitting(rows, [batch, tokens, pairs], 'the angles'), [1]);
  });
  const halves = isInterleaved ? [0, 1].map((offset) => ({ offset, stride: 2 })) : [{ offset: 0 }, { offset: pairs }];
  const factors = [...halves.map((half) => slice(x, { 3: { ...half, size: pairs } })), cos, sin];
  const turned = [
    mapFormula(factors, (f, a, b, c, s) => f.sub(f.mul(a, c), f.mul(b, s))),
    mapFormula(factors, (f, a, b, c, s) => f.add(f.mul(a, s), f.mul(b, c))),
  ];
  const parts = isInterleaved
    ? [
        reshape(
          concat(
            turned.map((y) => unsqueeze(y, [4])),
            4,
          ),
          [batch, heads, tokens, width],
        ),
      ]
    : turned;
  return x.with(concat([...parts, slice(x, { 3: { offset: width, size: code.sub(features, width) } })], 3).value);
}

function rotaryEmbedding(node: Node): Operand {
  const [[given, ...tables], positions] = [node.alike(3, FLOATS), node.optional(3)];
  const x = given.rank === 4 ? given : splitHeads(given, node.int('num_heads'));
  const angles = positions ? tables.map((table) => rowsAt(table, positions)) : tables;
  const y = rotate(x, angles, node.int('rotary_embedding_dim', 0) || x.sizes[3], node.flag('interleaved'));
  return given.rank === 4 ? y : joinHeads(y);
}

/** A depthwise convolution over the last inputs, of which those before this run are the state. */
function causalConvolution(node: Node): Operand[] {
  const [{ code }, [x, given], past] = [node, node.alike(2, FLOATS), node.optional(3)];
  const [batch, channels, length] = requireSizes(x, [undefined, undefined, undefined], 'the input').sizes;
  const weights = requireSizes(given, [channels, 1, undefined], 'the weights');
  const kept = code.sub(weights.sizes[2], 1);
  code.require(code.compare(kept, '>=', 0), 'the window is empty');
  const state = past
    ? requireSizes(past, [batch, channels, kept], 'the state')
    : filled(code, x.type, [batch, channels, kept], 0);
  const all = concat([state, x], 2);
  const sums = contract([all, [0, 1, dimExpr(2).add(dimExpr(3))]], [squeeze(weights, [1]), [1, 3]], x.sizes);
  const biased = withBias(sums, node.optional(2), sums.type);
  const isPlain = node.choice('activation', ['none', 'silu', 'swish']) === 'none';
  const y = isPlain ? biased : map([biased], (f, a) => f.mul(a, sigmoid(f, a)));
  return [cast(y, x.type), slice(all, { 2: { offset: length, size: kept } })];
}

/** Each head has a matrix for a state, which each token decays, adds to, and is multiplied by. */
function linearAttention(node: Node): Operand[] {
  const [{ code }, inputs, past] = [node, node.alike(3, FLOATS), node.optional(3)];
  const [heads, groups] = [node.int('q_num_heads'), node.int('kv_num_heads')];
  const rule = node.choice('update_rule', ['gated_delta', 'linear', 'gated', 'delta']);
  const [q, keys, values] = inputs.map((x, i) => splitHeads(widened(x), i ? groups : heads));
  const [batch, , tokens, features] = q.sizes;
  const k = requireSizes(keys, [batch, groups, tokens, features], 'the keys');
  const v = requireSizes(values, [batch, groups, tokens, undefined], 'the values');
  const [width, members] = [v.sizes[3], evenShare(code, heads, groups, 'the heads')];
  function gateAt(position: number, last: Mixed, what: string): Operand {
    const x = cast(requireSizes(node.input(position), [batch, tokens, undefined], what), q.type);
    return requireFitting(
      splitHeads(x, code.select(code.compare(x.sizes[2], '==', 1), 1, groups)),
      [batch, groups, tokens, last],
      what,
    );
  }
  const decay = rule.startsWith('gated') ? gateAt(4, features, 'the decay') : undefined;
  const rate = rule.endsWith('delta') ? gateAt(5, 1, 'beta') : undefined;
  const shape = [batch, groups, features, width];
  const first = past ? cast(requireSizes(past, shape, 'the state'), q.type) : filled(code, q.type, shape, 0);
  const carried = [filled(code, q.type, [batch, heads, tokens, width], 0), first];
  const [all, last] = carry(tokens, carried, (token, [outputs, old]) => {
    const row = (x: Operand): Operand => slice(x, { 2: { offset: token, size: 1 } });
    const column = (x: Operand): Operand => reshape(row(x), [x.sizes[0], x.sizes[1], x.sizes[3], 1]);
    const faded = decay ? map([old, column(decay)], (f, a, g) => f.mul(a, f.apply(math.Exp, g))) : old;
    const news = rate
      ? map([row(v), matmul(row(k), faded), row(rate)], (f, value, known, beta) => f.mul(f.sub(value, known), beta))
      : row(v);
    const state = map([faded, column(k), news], (f, a, key, value) => f.add(a, f.mul(key, value)));
    const read = matmul(reshape(row(q), [batch, groups, members, features]), state);
    return [overwrite(outputs, [0, 0, token, 0], reshape(read, [batch, heads, 1, width])), state];
  });
  const scale = node.float('scale', 0);
  const y = mapFormula(
    [all],
    (f, a) => f.mul(a, scale || f.div(1, f.apply(math.Sqrt, f.ofSize(features)))),
    inputs[0].type,
  );
  return [joinHeads(y), cast(last, (past ?? inputs[0]).type)];
}

export const DECODING: Operators = {
  CausalConvWithState: causalConvolution,
  LinearAttention: linearAttention,
  RotaryEmbedding: rotaryEmbedding,
};
