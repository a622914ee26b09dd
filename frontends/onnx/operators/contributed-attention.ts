/** The forms of attention in the domain `com.microsoft`. */
import { type Mixed, range } from '../../../api/index.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import { evenShare, requireSizes } from '../arrays/checks.ts';
import { concat, pick, slice, unsqueeze } from '../arrays/layout.ts';
import { type Body, cast, compute, counter } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { workingType } from '../file/data-types.ts';
import { FLOATS, type Node } from '../node.ts';
import { attend, joinHeads, splitHeads } from './attention.ts';
import { matmul } from './products.ts';

/** A scale of 0 stands for the default. */
export const scaleOf = (node: Node): number | undefined => node.float('scale', 0) || undefined;

const MASKED_ATTRIBUTES = ['num_heads', 'scale', 'unidirectional', 'mask_filter_value'];

/** One of the parts of these widths that the last axis is made of. */
const partOf = (x: Operand, widths: readonly Mixed[], i: number): Operand =>
  slice(x, { [x.rank - 1]: { offset: x.code.add(...widths.slice(0, i)), size: widths[i] } });

/** `biases` are those of the queries, the keys and the values, in one list. */
function withOwnBias(x: Operand, biases: Operand | undefined, widths: readonly Mixed[], i: number): Operand {
  if (!biases) return x;
  const own = partOf(requireSizes(biases, [x.code.add(...widths)], 'the bias'), widths, i);
  return mapFormula([x, own], (f, a, b) => f.add(a, b));
}

/** Positive for the keys that are no padding. A list gives their number for each sequence. */
function keptKeys(padding: Operand, [batch, , queries]: readonly Mixed[], tokens: Mixed): Operand {
  const { code, type, rank } = padding;
  const given = requireSizes(
    padding,
    rank === 1 ? [batch] : rank === 3 ? [batch, queries, tokens] : [batch, tokens],
    'the padding mask',
  );
  if (rank > 1) return unsqueeze(given, rank === 3 ? [1] : [1, 2]);
  return compute(code, type, [batch, 1, 1, tokens], [[given, [0]]], (f, length) =>
    f.sub(length, f.ofSize(counter(code, 3))),
  );
}

/** Padding is not hidden, but has `mask_filter_value` added to its scores. The queries come after the past. */
function attendMasked(
  node: Node,
  [q, k, v]: readonly Operand[],
  past: Mixed,
  padding?: Operand,
  bias?: Operand,
): Operand {
  const filter = node.float('mask_filter_value', -10000);
  const penalize: Body = (f, isKept) => f.select(f.is(isKept, '>', 0), f.constant(0), filter);
  const penalty = padding && mapFormula([keptKeys(padding, q.sizes, k.sizes[2])], penalize, workingType(q.type));
  const mask = penalty && bias ? mapFormula([penalty, bias], (f, a, b) => f.add(a, b)) : (penalty ?? bias);
  const visibility = { offset: past, after: node.flag('unidirectional') ? 0 : undefined };
  return joinHeads(attend(q, k, v, { scale: scaleOf(node), mask, ...visibility })[0]);
}

export function multiHeadAttention(node: Node): Operand[] {
  node.refuseUnknown(range(8), MASKED_ATTRIBUTES);
  const { code } = node;
  const [inputs, biases, padding, bias] = [node.alike(3, FLOATS), ...[3, 4, 5].map((i) => node.optional(i))] as const;
  const [{ type }, heads] = [inputs[0], node.int('num_heads')];
  const widths = inputs.map((x) => (x.rank === 4 ? code.mul(heads, x.sizes[3]) : (x.sizes.at(-1) ?? 0)));
  const [q, ...fresh] = inputs.map((x, i) => {
    // Keys and values that are already split have had their bias.
    return i > 0 && x.rank === 4 ? x : splitHeads(withOwnBias(x, biases, widths, i), heads);
  });
  const [k, v] = node.optional(6) || node.optional(7) ? fresh.map((x, i) => concat([node.input(6 + i), x], 2)) : fresh;
  return [cast(attendMasked(node, [q, k, v], node.optional(6)?.sizes[2] ?? 0, padding, bias), type), k, v];
}

/** Attention with its three projections, in one matrix. The past and the present stack the keys on the values. */
export function projectedAttention(node: Node): Operand[] {
  node.refuseUnknown(range(6), [...MASKED_ATTRIBUTES, 'qkv_hidden_sizes']);
  const [{ code }, [x, weights], past, stated] = [
    node,
    node.alike(2, FLOATS),
    node.optional(4),
    node.ints('qkv_hidden_sizes', []),
  ];
  if (stated.length > 0 && (stated.length !== 3 || Math.min(...stated) < 1))
    node.fail('qkv_hidden_sizes needs three sizes');
  const [, columns] = requireSizes(weights, [undefined, undefined], 'the weights').sizes;
  const widths =
    stated.length > 0 ? stated : range(3).map(() => evenShare(code, columns, 3, `the columns of ${weights}`));
  code.agree(columns, code.add(...widths), `the columns of ${weights} and the sum of qkv_hidden_sizes`);
  const [q, ...fresh] = widths.map((_, i) => {
    const product = matmul(x, partOf(weights, widths, i));
    return splitHeads(cast(withOwnBias(product, node.optional(2), widths, i), x.type), node.int('num_heads'));
  });
  const pasts = past && requireSizes(past, [2, undefined, undefined, undefined, undefined], 'the past');
  const [k, v] = fresh.map((y, i) => (pasts ? concat([pick(pasts, 0, i), y], 2) : y));
  const result = cast(attendMasked(node, [q, k, v], pasts?.sizes[3] ?? 0, node.optional(3), node.optional(5)), x.type);
  return node.wants(1) ? [result, concat([unsqueeze(k, [0]), unsqueeze(v, [0])], 0)] : [result];
}
