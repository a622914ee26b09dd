/** Operators that choose or order elements by their values. */
import type { Mixed, Value } from '../../../api/index.ts';
import { requireEach } from '../arrays/checks.ts';
import { aroundAxis, overwrite, reshape } from '../arrays/layout.ts';
import { cast, compute, counter, generate } from '../arrays/loops.ts';
import { empty, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { firstInOrder, type Order } from '../arrays/sorting.ts';
import { firstWhere, positionsWhere, walk } from '../arrays/steps.ts';
import { BOOL, INT64, workingType } from '../file/data-types.ts';
import { type Node, NUMBERS, type Operators } from '../node.ts';
import { gather, gatherElements } from './gathers.ts';

/** The order of the elements of `x` that two positions stand for. NaN is the greatest. */
export function orderOf(x: Operand, indicesOf: (i: Mixed) => readonly Mixed[], isFalling = false): Order {
  const f = new Scalars(x.code.builder, x.type);
  return (i, j) => {
    const [a, b] = (isFalling ? [j, i] : [i, j]).map((position) => x.at(indicesOf(position)));
    return [f.exceeds(b, a), f.exceeds(a, b)];
  };
}

const comparable = (x: Operand): Operand => cast(x, workingType(x.type));

function topK(node: Node): Operand[] {
  const [{ code }, [x]] = [node, node.alike(1, NUMBERS)];
  const axis = node.axis(node.int('axis', -1), x.rank);
  const k = node.opset < 10 ? node.int('k') : node.sizeIn(node.input(1));
  const rows = aroundAxis(comparable(x), axis);
  const [outer, n, inner] = rows.sizes;
  code.require(
    code.all(code.compare(k, '>=', 0), code.compare(k, '<=', n)),
    `k is out of range for axis ${axis} of ${x}`,
  );
  const found = walk([outer, inner], empty(code, INT64, [outer, k, inner]), (all, [row, column]) => {
    const best = firstInOrder(
      code,
      n,
      k,
      orderOf(rows, (i) => [row, i, column], node.flag('largest', true)),
    );
    return overwrite(all, [row, 0, column], reshape(best, [1, k, 1]));
  });
  const positions = reshape(found, x.sizes.with(axis, k));
  return [gatherElements(x, positions, axis), positions];
}

/** The first input with the axis to work along. With none given, it is flattened. */
function alongAxis(node: Node): [x: Operand, axis: number] {
  const x = node.input(0);
  return node.has('axis') ? [x, node.axis(node.int('axis'), x.rank)] : [reshape(x, [x.count]), 0];
}

function compress(node: Node): Operand {
  const [{ code }, [x, axis], mask] = [node, alongAxis(node), node.input(1)];
  if (mask.type !== BOOL || mask.rank !== 1) node.fail(`the condition must be a list of bool, not ${mask}`);
  const positions = positionsWhere(code, mask.count, (i) => mask.at([i]));
  if (code.compare(mask.count, '<=', x.sizes[axis]) !== true)
    requireEach(
      positions,
      (f, i) => f.is(i, '<', code.integer(x.sizes[axis])),
      `the condition chooses more than ${x} has`,
    );
  return gather(x, positions, axis);
}

function nonZero(node: Node): Operand {
  const [{ code }, x] = [node, node.input(0)];
  const mask = reshape(cast(x, BOOL), [x.count]);
  const positions = positionsWhere(code, x.count, (i) => mask.at([i]));
  const sizes = [x.rank, positions.count];
  if (x.rank === 0 || x.count === 0) return empty(code, INT64, x.rank === 0 ? sizes : [x.rank, 0]);
  return compute(code, INT64, sizes, [[positions, [1]]], (_, position) => {
    const divisors = x.sizes.map((size) => code.max(size, 1));
    const coordinates = divisors.map((size, dim) =>
      code.mod(code.floorDiv(code.size(position), code.mul(...divisors.slice(dim + 1))), size),
    );
    const row = counter(code, 0);
    return code.integer(coordinates.reduce((others, i, dim) => code.select(code.compare(row, '==', dim), i, others)));
  });
}

/** Slices along `axis` compare as their first elements that differ do. */
function orderOfSlices(x: Operand, axis: number): Order {
  const { code } = x;
  const rows = aroundAxis(comparable(x), axis);
  const [outer, , inner] = rows.sizes;
  const [count, width] = [code.mul(outer, inner), code.max(inner, 1)];
  code.require(code.compare(count, '>', 0), `the slices of ${x} are empty`);
  const orderAt = (k: Mixed): Order => orderOf(rows, (i) => [code.floorDiv(k, width), i, code.mod(k, width)]);
  if (count === 1) return orderAt(0);
  return (a, b) => {
    const differ = (k: Value): Value => code.bit(code.any(...orderAt(k)(a, b)));
    return orderAt(firstWhere(code, 0, code.sub(count, 1), differ))(a, b);
  };
}

/** Equal slices form runs once they are sorted, and the first of each run is the first that occurs. */
function unique(node: Node): Operand[] {
  const [{ code }, [x, axis]] = [node, alongAxis(node)];
  const [n, order] = [x.sizes[axis], orderOfSlices(x, axis)];
  const sorted = firstInOrder(code, n, n, order);
  const starts = positionsWhere(code, n, (i) => {
    const [rises] = order(sorted.sizeAt([code.max(code.sub(i, 1), 0)]), sorted.sizeAt([i]));
    return code.any(code.compare(i, '==', 0), rises);
  });
  const runs = starts.count;
  const lengths = generate(code, INT64, [runs], (_, [run]) => {
    const next = code.add(run, 1);
    const end = code.select(code.compare(next, '<', runs), starts.sizeAt([code.min(next, code.sub(runs, 1))]), n);
    return code.integer(code.sub(end, starts.sizeAt([run])));
  });
  const lists = [starts, gather(sorted, starts, 0), lengths];
  const byOccurrence = node.flag('sorted', true)
    ? undefined
    : firstInOrder(
        code,
        runs,
        runs,
        orderOf(lists[1], (i) => [i]),
      );
  const [begins, firsts, counts] = lists.map((list) => (byOccurrence ? gather(list, byOccurrence, 0) : list));
  const inverse = walk([runs], empty(code, INT64, [n]), (outer, [run]) =>
    walk([counts.sizeAt([run])], outer, (inner, [i]) =>
      inner.set([sorted.sizeAt([code.add(begins.sizeAt([run]), i)])], code.integer(run)),
    ),
  );
  return [gather(x, firsts, axis), firsts, inverse, counts];
}

export const SELECTIONS: Operators = { Compress: compress, NonZero: nonZero, TopK: topK, Unique: unique };
