/** The losses of classifiers. */
import { range, type Value } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { requireEach, requireSizes } from '../arrays/checks.ts';
import { type Body, cast, compute, counter, widened } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Scalars } from '../arrays/scalars.ts';
import { INT64 } from '../file/data-types.ts';
import { FLOATS, type Node, type Operators } from '../node.ts';
import { sum } from './reductions.ts';
import { logSoftmax } from './softmax.ts';

function scoresOf(node: Node): Operand {
  const [x] = node.alike(1, FLOATS);
  return x.rank >= 2 ? widened(x) : node.fail(`${x} has no axis of classes`);
}

function negativeLogLikelihood(node: Node, logarithms: Operand): Operand {
  const { code } = node;
  const [classes, sizes, { type }] = [logarithms.sizes[1], logarithms.sizes.toSpliced(1, 1), node.input(0)];
  if (node.input(1).type.kind !== 'signed') node.fail(`the labels must be signed integers, not ${node.input(1)}`);
  const labels = cast(requireSizes(node.input(1), sizes, 'the labels'), INT64);
  const given = node.optional(2);
  const weights = given && cast(requireSizes(given, [classes], 'the weights'), logarithms.type);
  const isIgnored: Body = (f, label) =>
    node.has('ignore_index') ? f.is(label, '==', node.bigints('ignore_index')[0]) : code.bit(false);
  const isClass: Body = (f, label) => f.and(f.is(label, '>=', 0), f.is(label, '<', f.ofSize(classes)));
  requireEach(labels, (f, label) => f.or(isClass(f, label), isIgnored(f, label)), 'a label names no class');
  code.require(code.compare(classes, '>', 0), 'there are no classes');

  const loops = range(sizes.length);
  const unlessIgnored = (term: (f: Scalars, label: Value, weight: Value) => Value): Operand =>
    compute(code, logarithms.type, sizes, [[labels, loops]], (f, label) => {
      const ignored = isIgnored(f, label);
      const place = code.builder.index(code.size(f.select(ignored, 0, label)));
      const weight = weights?.at([place]) ?? code.builder.constant(1, logarithms.type.element);
      return f.select(ignored, 0, term(f, place, weight));
    });
  const losses = unlessIgnored((f, label, weight) =>
    f.sub(0, f.mul(logarithms.at(loops.map((loop) => counter(code, loop)).toSpliced(1, 0, label)), weight)),
  );
  const reduction = node.choice('reduction', ['mean', 'sum', 'none']);
  if (reduction !== 'mean') return cast(reduction === 'sum' ? sum(losses, loops) : losses, type);
  const totals = [losses, unlessIgnored((_f, _label, weight) => weight)].map((x) => sum(x, loops));
  return cast(
    map(totals, (f, loss, weight) => f.div(loss, weight)),
    type,
  );
}

export const LOSSES: Operators = {
  NegativeLogLikelihoodLoss: (node) => negativeLogLikelihood(node, scoresOf(node)),
  SoftmaxCrossEntropyLoss(node) {
    const logarithms = logSoftmax(scoresOf(node), 1);
    return [negativeLogLikelihood(node, logarithms), cast(logarithms, node.input(0).type)];
  },
};
