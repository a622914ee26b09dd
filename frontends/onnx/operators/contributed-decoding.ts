/** The operators of the domain `com.microsoft` that decode token by token. */
import { type Mixed, range } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { evenShare, requireBelow, requireSizes } from '../arrays/checks.ts';
import { pad, reshape, slice, unsqueeze } from '../arrays/layout.ts';
import { cast, generate } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { INT64 } from '../file/data-types.ts';
import { FLOATS, type Node } from '../node.ts';
import { attend, joinHeads, splitHeads } from './attention.ts';
import { scaleOf } from './contributed-attention.ts';
import { rotate, rowsAt } from './decoding.ts';
import { writeRuns } from './scatters.ts';

/** [batch, token]: each sequence counts on from its start. */
function positionsFrom(starts: Operand, tokens: Mixed): Operand {
  const steps = generate(starts.code, INT64, [tokens], (f, [token]) => f.ofSize(token));
  return map([unsqueeze(starts, [1]), steps], (f, start, step) => f.add(start, step));
}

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
  const y = rotate(
    x,
    tables.map((table) => rowsAt(table, positions)),
    stated || x.sizes[3],
    node.flag('interleaved'),
  );
  return given.rank === 4 ? y : joinHeads(y);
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
  const positions = positionsFrom(starts, tokens);
  const angles = node.flag('do_rotary') && [7, 8].map((i) => rowsAt(node.input(i), positions));
  const turned = (x: Operand): Operand =>
    angles ? rotate(x, angles, code.mul(angles[0].sizes[2], 2), node.flag('rotary_interleaved')) : x;
  const [k, v] = [turned(keys), values].map((x, i) => {
    const fresh = requireSizes(x, [batch, undefined, tokens, features], 'the keys and the values');
    const given = node.optional(3 + i) ?? slice(fresh, { 2: { offset: 0, size: 0 } });
    if (given.type !== fresh.type) node.fail(`the cache ${given} must hold ${fresh.type.name}`);
    const past = requireSizes(given, [batch, fresh.sizes[1], undefined, features], 'the cache');
    requireBelow(starts, code.add(past.sizes[2], 1), 'seqlens_k counts more tokens than the cache holds');
    const room = code.max(code.sub(total, past.sizes[2]), 0);
    return writeRuns(pad(past, [0, 0, 0, 0], [0, 0, room, 0], 0), fresh, 2, starts);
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
