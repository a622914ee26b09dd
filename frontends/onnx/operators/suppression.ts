/** NonMaxSuppression: keeps the best boxes of each class, and drops those that overlap a better one too much. */
import { type Mixed, range, type Value } from '../../../api/index.ts';
import { empty, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { firstInOrder } from '../arrays/sorting.ts';
import { contentsOf, firstWhere, positionsWhere, type Stack, stacking } from '../arrays/steps.ts';
import { FLOAT32, INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { orderOf } from './selections.ts';

/** For each of the two axes. */
type Box = readonly (readonly [low: Value, high: Value])[];

/** The numbers are two opposite corners, or else a center and an extent. */
function boxOf(f: Scalars, numbers: readonly Value[], isCentered: boolean): Box {
  return range(2).map((axis) => {
    const [a, b] = [numbers[axis], numbers[axis + 2]];
    return isCentered ? [f.sub(a, f.div(b, 2)), f.add(a, f.div(b, 2))] : [f.min(a, b), f.max(a, b)];
  });
}

/** Intersection over union; NaN for two boxes without area, which so exceeds no threshold. */
function overlapOf(f: Scalars, a: Box, b: Box): Value {
  const areaOf = (box: Box): Value =>
    box.map(([low, high]) => f.max(f.sub(high, low), 0)).reduce((x, y) => f.mul(x, y));
  const shared = areaOf(a.map(([low, high], axis) => [f.max(low, b[axis][0]), f.min(high, b[axis][1])]));
  return f.div(shared, f.sub(f.add(areaOf(a), areaOf(b)), shared));
}

function suppress(node: Node): Operand {
  const [{ code }, [boxes, scores]] = [node, node.inputs(2)];
  const misfit = `${boxes} and ${scores} are not boxes and their scores`;
  code.require(
    [boxes, scores].every(({ rank, type }) => rank === 3 && type === FLOAT32),
    misfit,
  );
  const [images, classes, count] = scores.sizes;
  for (const [dim, size] of [images, count, 4].entries())
    code.require(code.compare(boxes.sizes[dim], '==', size), misfit);
  const f = new Scalars(code.builder, FLOAT32);
  const [limit, mostOverlap, leastScore] = [INT64, FLOAT32, FLOAT32].map((type, i) => {
    const given = node.optional(i + 2);
    if (given && given.type !== type) node.fail(`input ${i + 2} must be ${type.name}, not ${given}`);
    return given?.count === 0 ? undefined : given?.item;
  });
  if (mostOverlap)
    code.require(f.and(f.is(mostOverlap, '>=', 0), f.is(mostOverlap, '<=', 1)), 'iou_threshold must be from 0 to 1');
  const most = code.min(code.max(limit ? code.size(limit) : 0, 0), count);

  function addClass(earlier: Stack, image: Value, kind: Value): Stack {
    const boxAt = (i: Mixed): Box =>
      boxOf(
        f,
        range(4).map((k) => boxes.at([image, i, k])),
        node.flag('center_point_box'),
      );
    const candidates = positionsWhere(
      code,
      count,
      (i) => !leastScore || f.is(scores.at([image, kind, i]), '>', leastScore),
    );
    const order = orderOf(scores, (i) => [image, kind, candidates.sizeAt([i])], true);
    const ranking = firstInOrder(code, candidates.count, candidates.count, order);
    return stacking(candidates.count, earlier, ({ items, length }, rank) => {
      const chosen = candidates.sizeAt([ranking.sizeAt([rank])]);
      const [box, hasRoom] = [boxAt(chosen), code.compare(code.sub(length, earlier.length), '<', most)];
      const covers = (row: Value): Value =>
        f.is(overlapOf(f, box, boxAt(items.sizeAt([row, 2]))), '>', mostOverlap ?? 0);
      const rival = firstWhere(code, code.select(hasRoom, earlier.length, length), length, covers);
      const isKept = code.all(hasRoom, code.compare(rival, '==', length));
      return {
        items: [image, kind, chosen].reduce(
          (rows: Operand, i, column) => rows.set([length, column], code.integer(i)),
          items,
        ),
        length: code.add(length, code.select(isKept, 1, 0)),
      };
    });
  }

  // A box is written before it is known to stay, which takes one row more.
  const none = { items: empty(code, INT64, [code.add(code.mul(images, classes, most), 1), 3]), length: 0 };
  return contentsOf(
    stacking(images, none, (outer, image) => stacking(classes, outer, (inner, kind) => addClass(inner, image, kind))),
  );
}

export const SUPPRESSION: Operators = { NonMaxSuppression: suppress };
