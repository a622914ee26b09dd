/** A vector made from the elements of others, as a balanced tree of shuffles. */
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, memo, pattern, range, type Value, VectorType } from '../../../ir/index.ts';

/** A vector that holds some of the result's elements. `lanes` takes their positions in the result to lanes of it. */
interface Node {
  readonly value: Value;
  readonly lanes: ReadonlyMap<number, number>;
}

/** Merges neighbours. A merged vector has its elements as far apart as the result does, and all of one level are equally long. */
function mergeLevel(b: Builder, nodes: readonly Node[]): Node[] {
  const pairs = range(Math.ceil(nodes.length / 2)).map((i) => {
    const [left, right = left] = nodes.slice(2 * i, 2 * i + 2);
    const skipped = vector.rowCount(left.value.as(VectorType).type);
    const picks = new Map([...[...right.lanes].map(([at, lane]) => [at, skipped + lane] as const), ...left.lanes]);
    const places = [...picks.keys()].sort((x, y) => x - y);
    return { v1: left.value, v2: right.value, picks, places, length: places[places.length - 1] - places[0] + 1 };
  });
  const lanes = range(Math.max(...pairs.map(({ length }) => length)));
  return pairs.map(({ v1, v2, picks, places }) => ({
    value: b.emit(vector.Shuffle, {
      v1,
      v2,
      mask: lanes.map((lane) => picks.get(places[0] + lane) ?? vector.POISON_INDEX),
    }),
    lanes: new Map(places.map((at) => [at, at - places[0]])),
  }));
}

/** from_elements(to_elements(a)..., to_elements(b)...)  =>  shuffle(a, b) */
export const elementsToShuffleTree = pattern('elements-to-shuffle-tree', vector.FromElements, {
  match({ elements, dest }) {
    if (dest.type.rank !== 1) return 'it does not make a row';
    const leaves = new Map<Value, Map<number, number>>();
    for (const [at, element] of elements.entries()) {
      const source = element.producer(vector.ToElements)?.source;
      if (source?.type.rank !== 1 || source.type.isScalable) return 'an element does not come from a fixed row';
      memo(leaves, source, () => new Map()).set(at, element.index);
    }
    return [...leaves].map(([value, lanes]): Node => ({ value, lanes }));
  },
  rewrite(leaves, rw) {
    let level = mergeLevel(rw, leaves);
    while (level.length > 1) level = mergeLevel(rw, level);
    return level[0].value;
  },
});
