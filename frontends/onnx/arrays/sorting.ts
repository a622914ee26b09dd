/** Finds the first `k` of `n` positions in some order, in time `n log k`, with a heap whose root is the last of them. */
import * as scf from '../../../api/dialects/scf.ts';
import type { Mixed, Value } from '../../../api/index.ts';
import { INT64 } from '../file/data-types.ts';
import type { Code } from './code.ts';
import { generate } from './loops.ts';
import type { Operand } from './operand.ts';
import { walk } from './steps.ts';

/** Whether the item at one position belongs strictly before that at another, and whether strictly after. */
export type Order = (a: Mixed, b: Mixed) => readonly [before: Value, after: Value];

type Precedes = (a: Mixed, b: Mixed) => Value;

/** Puts `item` at `top`, and lets it sink within the first `size` places. */
function sink(start: Operand, size: Mixed, top: Mixed, item: Mixed, precedes: Precedes): Operand {
  const { code } = start;
  const { builder } = code;
  const last = code.sub(size, 1);
  const { results } = scf.whileLoop(
    builder,
    [start.value, builder.index(top)],
    ([heap, hole]) => {
      const children = [1, 2].map((side) => code.add(code.mul(hole, 2), side));
      const [left, right] = children.map((child) => code.min(child, last));
      const later = code.select(
        precedes(start.with(heap).sizeAt([left]), start.with(heap).sizeAt([right])),
        right,
        left,
      );
      const sinks = code.all(code.compare(children[0], '<', size), precedes(item, start.with(heap).sizeAt([later])));
      return { condition: code.bit(sinks), args: [heap, hole, builder.index(later)] };
    },
    ([heap, hole, child]) => [start.with(heap).set([hole], start.with(heap).at([child])).value, child],
  );
  return start.with(results[0]).set([results[1]], code.integer(item));
}

/** Positions that the order does not tell apart stay as they were. `k` is at most `n`. */
export function firstInOrder(code: Code, n: Mixed, k: Mixed, order: Order): Operand {
  const precedes: Precedes = (a, b) => {
    const [before, after] = order(a, b);
    return code.bit(code.any(before, code.all(code.not(after), code.compare(a, '<', b))));
  };
  const first = generate(code, INT64, [k], (_, [i]) => code.integer(i));
  const [parents, last] = [code.floorDiv(k, 2), code.sub(k, 1)];
  const built = walk([parents], first, (heap, [i]) => {
    const parent = code.sub(code.sub(parents, 1), i);
    return sink(heap, k, parent, parent, precedes);
  });
  const others = code.select(code.compare(k, '==', 0), 0, code.sub(n, k));
  const chosen = walk([others], built, (heap, [i]) => {
    const item = code.add(k, i);
    const admitted = (): Value[] => [sink(heap, k, 0, item, precedes).value];
    return heap.with(
      scf.ifThenElse(code.builder, precedes(item, heap.sizeAt([0])), admitted, () => [heap.value]).results[0],
    );
  });
  return walk([code.max(last, 0)], chosen, (heap, [i]) => {
    const end = code.sub(last, i);
    const item = heap.sizeAt([end]);
    return sink(heap.set([end], heap.at([0])), end, 0, item, precedes);
  });
}
