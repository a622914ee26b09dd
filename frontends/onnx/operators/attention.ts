/** Scaled dot-product attention. Tensors of heads are [batch, head, token, feature]. */
import * as math from '../../../api/dialects/math.ts';
import { type Mixed, range } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { evenShare, requireBelow, requireFitting, requireSizes } from '../arrays/checks.ts';
import { concat, pad, reshape, transpose, unsqueeze } from '../arrays/layout.ts';
import { cast, generate } from '../arrays/loops.ts';
import { Operand } from '../arrays/operand.ts';
import { BOOL, type DataType, FLOAT64, workingType } from '../file/data-types.ts';
import { FLOATS, type Node, type Operators } from '../node.ts';
import { matmul } from './products.ts';
import { greatest } from './reductions.ts';
import { softmax } from './softmax.ts';

const NEVER = Number.NEGATIVE_INFINITY;

/** [batch, token, head * feature] as a tensor of heads. */
export function splitHeads(x: Operand, heads: Mixed): Operand {
  const [batch, tokens, features] = requireSizes(x, [undefined, undefined, undefined], 'an input').sizes;
  const size = evenShare(x.code, features, heads, `the last axis of ${x}`);
  return transpose(reshape(x, [batch, tokens, heads, size]), [0, 2, 1, 3]);
}

export function joinHeads(x: Operand): Operand {
  const [batch, heads, tokens, size] = x.sizes;
  return reshape(transpose(x, [0, 2, 1, 3]), [batch, tokens, x.code.mul(heads, size)]);
}

/** Which keys a query sees, by their positions. */
export interface Visibility {
  /** For each sequence of the batch, the number of keys that are no padding. */
  readonly lengths?: Operand;
  /** The position of the first query; with `lengths`, there may be one for each sequence. */
  readonly offset: Mixed | Operand;
  /** The most positions that a key may lie before the query, and after it. */
  readonly before?: number;
  readonly after?: number;
}

export interface Attending extends Visibility {
  /** By default, one over the root of the number of features. */
  readonly scale?: number;
  /** If it is positive, the scores are bent to stay within it. */
  readonly softcap?: number;
  /** Truth values, or floats that are added to the scores. */
  readonly mask?: Operand;
  /** The least type for the softmax. */
  readonly precision?: DataType;
}

/** 0 where the query sees the key, and else minus infinity. */
function positionalBias({ code, type, sizes }: Operand, { lengths, offset, before, after }: Visibility): Operand {
  const [batch, , queries, keys] = sizes;
  return generate(code, type, lengths ? [batch, 1, queries, keys] : [queries, keys], (f, at) => {
    const [query, key] = at.slice(-2);
    const length = lengths?.sizeAt([at[0]]);
    const position = code.add(query, offset instanceof Operand ? offset.sizeAt([at[0]]) : offset);
    const isSeen = code.all(
      length === undefined || code.compare(key, '<', length),
      before === undefined || code.compare(code.sub(position, key), '<=', before),
      after === undefined || code.compare(code.sub(key, position), '<=', after),
    );
    return f.select(code.bit(isSeen), f.constant(0), NEVER);
  });
}

/** What is added to the scores, if anything. */
function biasFor(scores: Operand, options: Attending): Operand | undefined {
  const { mask, lengths, before, after } = options;
  const fitting = mask && requireFitting(mask, scores.sizes, 'the mask');
  const given =
    fitting?.type === BOOL
      ? map([fitting], (f, isSeen) => f.select(isSeen, f.builder.constant(0, scores.type.element), NEVER), scores.type)
      : fitting && cast(fitting, scores.type);
  if (!lengths && before === undefined && after === undefined) return given;
  const positional = positionalBias(scores, options);
  return given ? map([given, positional], (f, a, b) => f.add(a, b)) : positional;
}

/** The result, and the scores after each stage: scaled, capped, biased, normalized. All are in the working type. */
export function attend(q: Operand, keys: Operand, values: Operand, options: Attending): [Operand, Operand[]] {
  const { code } = q;
  const { scale, softcap = 0, precision } = options;
  const [batch, heads, queries, features] = q.sizes;
  const k = requireSizes(keys, [batch, undefined, undefined, features], 'the keys');
  const [, groups, tokens] = k.sizes;
  const v = requireSizes(values, [batch, groups, tokens, undefined], 'the values');
  // The heads of a group share their keys and values, so their queries are rows of one matrix.
  const rows = code.mul(evenShare(code, heads, groups, `the heads of ${q}`), queries);
  const products = matmul(reshape(q, [batch, groups, rows, features]), transpose(k, [0, 1, 3, 2]));
  const scaled = map([reshape(products, [batch, heads, queries, tokens])], (f, a) =>
    f.mul(a, scale ?? f.div(1, f.apply(math.Sqrt, f.ofSize(features)))),
  );
  const capped = softcap > 0 ? map([scaled], (f, a) => f.mul(f.apply(math.Tanh, f.div(a, softcap)), softcap)) : scaled;
  const bias = biasFor(scaled, options);
  const biased = bias ? map([capped, bias], (f, a, b) => f.add(a, b)) : capped;
  const normalized = cast(softmax(cast(biased, precision === FLOAT64 ? FLOAT64 : biased.type), 3), biased.type);
  const sums = matmul(reshape(normalized, [batch, groups, rows, tokens]), v);
  const result = reshape(sums, [batch, heads, queries, v.sizes[3]]);
  // A query that sees no key has no softmax, and gives zeros.
  const canBeBlind = bias && bias.rank > 0 && (options.mask || options.lengths || options.before !== undefined);
  const peaks = canBeBlind ? unsqueeze(greatest(bias, [bias.rank - 1]), [bias.rank - 1]) : undefined;
  const guarded = (x: Operand): Operand =>
    peaks ? map([x, peaks], (f, a, peak) => f.select(f.is(peak, '==', NEVER), 0, a)) : x;
  return [guarded(result), [scaled, capped, biased, guarded(normalized)]];
}

/** From opset 24 on, a mask may leave out the last keys, which are then hidden. */
function maskOf(node: Node, tokens: Mixed): Operand | undefined {
  const [{ code }, mask] = [node, node.optional(3)];
  if (!mask || mask.rank === 0) return mask && unsqueeze(mask, [0]);
  if (node.opset < 24) return mask;
  const [last, none] = [mask.rank - 1, mask.sizes.map((): Mixed => 0)];
  const missing = code.sub(tokens, mask.sizes[last]);
  code.require(code.compare(missing, '>=', 0), `the mask ${mask} is longer than the keys`);
  const floats = mask.type === BOOL ? mask : cast(mask, workingType(node.input(0).type));
  return pad(floats, none, none.with(last, missing), mask.type === BOOL ? 0 : NEVER);
}

/** The side of a sliding window, which -1 leaves open. */
function windowSide(node: Node, attribute: string): number | undefined {
  const size = node.int(attribute, -1);
  if (size < -1) node.fail(`${attribute} must be -1 or more`);
  return size < 0 ? undefined : size;
}

function attention(node: Node): Operand[] {
  const { code } = node;
  const [[{ type, rank }], inputs] = [node.alike(2, FLOATS), node.inputs(3)];
  const [q, ...fresh] = inputs.map((x, i) =>
    rank === 3
      ? splitHeads(x, node.int(i ? 'kv_num_heads' : 'q_num_heads'))
      : requireSizes(
          x,
          range(4).map(() => undefined),
          'an input',
        ),
  );
  const [pasts, given] = [[node.optional(4), node.optional(5)], node.optional(6)];
  if (Boolean(pasts[0]) !== Boolean(pasts[1])) node.fail('past_key and past_value go together');
  if (pasts[0] && given) node.fail('nonpad_kv_seqlen cannot go with past_key');
  const [k, v] = fresh.map((x, i) => (pasts[i] ? concat([pasts[i], x], 2) : x));
  const lengths = given && requireSizes(given, [q.sizes[0]], 'nonpad_kv_seqlen');
  if (lengths)
    requireBelow(lengths, code.add(k.sizes[2], 1), 'nonpad_kv_seqlen is negative, or more than there are keys');
  const [result, stages] = attend(q, k, v, {
    scale: node.has('scale') ? node.float('scale') : undefined,
    softcap: node.float('softcap', 0),
    mask: maskOf(node, k.sizes[2]),
    precision: node.dataType('softmax_precision', type),
    lengths,
    offset: lengths ? map([lengths], (f, length) => f.sub(length, f.ofSize(q.sizes[2]))) : (pasts[0]?.sizes[2] ?? 0),
    before: windowSide(node, 'left_window_size'),
    after: node.flag('is_causal') ? 0 : windowSide(node, 'right_window_size'),
  });
  const scores = stages[node.int('qk_matmul_output_mode', 0)] ?? node.fail('qk_matmul_output_mode must be from 0 to 3');
  return [cast(rank === 3 ? joinHeads(result) : result, type), k, v, cast(scores, type)];
}

export const ATTENTION: Operators = { Attention: attention };
