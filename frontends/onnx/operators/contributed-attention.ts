/** The forms of attention in the domain `com.microsoft`. */
import { type Mixed, range } from '../../../api/index.ts';
import { map, mapFormula } from '../arrays/broadcasting.ts';
import { evenShare, requireBelow, requireSizes } from '../arrays/checks.ts';
import { concat, pad, reshape, slice, unsqueeze } from '../arrays/layout.ts';
import { cast, generate } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { INT64, workingType } from '../file/data-types.ts';
import { FLOATS, type Node } from '../node.ts';
import { attend, joinHeads, splitHeads } from './attention.ts';
import { anglesAt, rotate, written } from './decoding.ts';

/** [batch, token]: each sequence counts on from its start. */
function positionsFrom(starts: Operand, tokens: Mixed): Operand {
  const steps = generate(starts.code, INT64, [tokens], (f, [token]) => f.ofSize(token));
  return map([unsqueeze(starts, [1]), steps], (f, start, step) => f.add(start, step));
}

/** A scale of 0 stands for the default. */
const scaleOf = (node: Node): number | undefined => node.float('scale', 0) || undefined;

export function positionsRotated(node: Node): Operand {
  node.refuseUnknown(range(4), ['interleaved', 'num_heads', 'rotary_embedding_dim', 'scale']);
  const [{ code }, [given], [, ids, ...tables]] = [node, node.alike(1, FLOATS), node.inputs(4)];
  const pairs = requireSizes(tables[0], [undefined, undefined], 'a table of angles').sizes[1];
  const stated = node.int('rotary_embedding_dim', 0);
  const width = stated || code.mul(pairs, 2);
  const heads = (): Mixed =>
    node.int('num_heads', 0) || evenShare(code, given.sizes.at(-1) ?? 0, width, `the last axis of ${given}`);
  const x = given.rank === 4 ? given : splitHeads(given, heads());
  // One position alone is that of the first token.
  const positions = ids.rank < 2 ? positionsFrom(cast(reshape(ids, [1]), INT64), x.sizes[2]) : ids;
  const y = rotate(x, anglesAt(tables, positions), stated || x.sizes[3], node.flag('interleaved'));
  return given.rank === 4 ? y : joinHeads(y);
}

export function multiHeadAttention(node: Node): Operand[] {
  node.refuseUnknown(range(8), ['num_heads', 'scale', 'unidirectional', 'mask_filter_value']);
  const { code } = node;
  const [inputs, biases, padding, bias] = [node.alike(3, FLOATS), ...[3, 4, 5].map((i) => node.optional(i))] as const;
  const [{ type }, heads] = [inputs[0], node.int('num_heads')];
  const widths = inputs.map((x) => (x.rank === 4 ? code.mul(heads, x.sizes[3]) : (x.sizes.at(-1) ?? 0)));
  const [q, ...fresh] = inputs.map((x, i) => {
    // Keys and values that are already split have had their bias.
    if (i > 0 && x.rank === 4) return x;
    if (!biases) return splitHeads(x, heads);
    const span = { offset: code.add(...widths.slice(0, i)), size: widths[i] };
    const own = slice(requireSizes(biases, [code.add(...widths)], 'the bias'), { 0: span });
    return splitHeads(
      mapFormula([x, own], (f, a, b) => f.add(a, b)),
      heads,
    );
  });
  const [k, v] = node.optional(6) || node.optional(7) ? fresh.map((x, i) => concat([node.input(6 + i), x], 2)) : fresh;
  const [[batch, , queries], tokens] = [q.sizes, k.sizes[2]];
  let mask = bias;
  if (padding) {
    const rows = padding.rank === 3 ? [queries] : [];
    const kept = unsqueeze(
      requireSizes(padding, [batch, ...rows, tokens], 'the padding mask'),
      rows.length > 0 ? [1] : [1, 2],
    );
    const filter = node.float('mask_filter_value', -10000);
    const penalty = mapFormula(
      [kept],
      (f, isKept) => f.select(f.is(isKept, '>', 0), f.constant(0), filter),
      workingType(type),
    );
    mask = bias ? mapFormula([penalty, bias], (f, a, b) => f.add(a, b)) : penalty;
  }
  const offset = node.optional(6)?.sizes[2] ?? 0;
  const [result] = attend(q, k, v, {
    scale: scaleOf(node),
    mask,
    offset,
    after: node.flag('unidirectional') ? 0 : undefined,
  });
  return [cast(joinHeads(result), type), k, v];
}

function queriesKeysAndValues(node: Node): Operand[] {
  const [heads, groups] = [node.int('num_heads'), node.int('kv_num_heads')];
  if (Math.min(heads, groups) < 1) node.fail('num_heads and kv_num_heads must be positive');
  if (node.optional(1)) return node.alike(3, FLOATS).map((x, i) => splitHeads(x, i ? groups : heads));
  const packed = splitHeads(node.alike(1, FLOATS)[0], heads + 2 * groups);
  return [0, heads, heads + groups].map((offset, i) => slice(packed, { 1: { offset, size: i ? groups : heads } }));
}

const GROUP_ATTRIBUTES = [
  'num_heads',
  'kv_num_heads',
  'scale',
  'softcap',
  'causal',
  'local_window_size',
  'do_rotary',
  'rotary_interleaved',
  'smooth_softmax',
];

/** The cache may have room to spare, and each sequence of the batch a length of its own. */
export function groupQueryAttention(node: Node): Operand[] {
  node.refuseUnknown([...range(9), 10], GROUP_ATTRIBUTES);
  if (node.int('smooth_softmax', 0) > 0) node.fail('smooth_softmax is not supported');
  const { code } = node;
  const [queries, keys, values] = queriesKeysAndValues(node);
  const [[batch, , tokens, features], total] = [queries.sizes, node.sizeIn(node.input(6))];
  code.require(code.compare(total, '>=', tokens), 'total_sequence_length is less than the number of new tokens');
  const lasts = reshape(node.input(5), [batch]);
  requireBelow(lasts, total, 'seqlens_k is negative, or not less than total_sequence_length');
  const lengths = map([cast(lasts, INT64)], (f, last) => f.add(last, 1));
  // A first prompt may be padded at its end.
  const starts = map([lengths], (f, length) => f.max(f.sub(length, f.ofSize(tokens)), 0));
  const angles = node.flag('do_rotary') && anglesAt([node.input(7), node.input(8)], positionsFrom(starts, tokens));
  const turned = (x: Operand): Operand =>
    angles ? rotate(x, angles, code.mul(angles[0].sizes[2], 2), node.flag('rotary_interleaved')) : x;
  const [k, v] = [turned(keys), values].map((x, i) => {
    const fresh = requireSizes(x, [batch, undefined, tokens, features], 'the keys and the values');
    const given = node.optional(3 + i) ?? slice(fresh, { 2: { offset: 0, size: 0 } });
    if (given.type !== fresh.type) node.fail(`the cache ${given} must hold ${fresh.type.name}`);
    const past = requireSizes(given, [batch, fresh.sizes[1], undefined, features], 'the cache');
    requireBelow(starts, code.add(past.sizes[2], 1), 'seqlens_k counts more tokens than the cache holds');
    const room = code.max(code.sub(total, past.sizes[2]), 0);
    return written(pad(past, [0, 0, 0, 0], [0, 0, room, 0], 0), fresh, 2, starts);
  });
  const window = node.int('local_window_size', -1);
  const used = (x: Operand): Operand => slice(x, { 2: { offset: 0, size: total } });
  const [result] = attend(turned(queries), used(k), used(v), {
    scale: scaleOf(node),
    softcap: node.float('softcap', 0),
    mask: node.optional(10),
    lengths,
    offset: starts,
    before: window > 0 ? window - 1 : undefined,
    after: node.flag('causal', true) ? 0 : undefined,
  });
  return [cast(joinHeads(result), queries.type), k, v];
}
