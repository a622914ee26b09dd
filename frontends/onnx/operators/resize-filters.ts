/** Linear and cubic resizing, along one axis after another. */
import * as math from '../../../api/dialects/math.ts';
import { i64, range, type Value } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { pick, unsqueeze } from '../arrays/layout.ts';
import { type Access, cast, compute, counter, nest, reduce } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { type DataType, FLOAT64, INT64, workingType } from '../file/data-types.ts';
import type { Node } from '../node.ts';
import { clampedPlace, elementAt, type Filter, isWithin } from './interpolation.ts';
import { type Stretch, shrinks, type Tabulate } from './resize-axes.ts';

/** The most taps whose sum is written out. */
const MOST_UNROLLED = 4;

/** For each output along an axis and each tap, the input that it reads and its weight. */
function tapsOf(
  node: Node,
  stretch: Stretch,
  filter: Filter,
  tabulate: Tabulate,
  type: DataType,
): [places: Operand, weights: Operand] {
  const { code } = node;
  const [antialias, excludes] = [node.flag('antialias'), node.flag('exclude_outside')];
  const wide = new Scalars(code.builder, FLOAT64);
  // Against aliasing, the filter widens as the axis shrinks.
  const [over, under] = stretch.scale.map((size) => wide.ofSize(size));
  const width = antialias
    ? wide.select(wide.is(over, '>', 0), wide.max(wide.div(under, over), 1), 1)
    : wide.constant(1);
  const reach = code.size(wide.convert(wide.apply(math.Ceil, wide.mul(width, filter.radius)), i64));
  const columns = [code.mul(reach, 2)];
  const tapNear = (f: Scalars, position: Value): Value =>
    f.add(f.apply(math.Floor, position), f.ofSize(code.sub(code.add(counter(code, 1), 1), reach)));
  const places = tabulate(stretch, INT64, columns, (f, position) =>
    clampedPlace(f, tapNear(f, position), stretch.from),
  );
  const weights = tabulate(stretch, type, columns, (f, position) => {
    const tap = tapNear(f, position);
    const weight = filter.weight(f, f.div(f.abs(f.sub(tap, position)), width));
    return f.to(type, excludes ? f.select(isWithin(f, tap, stretch.from), weight, 0) : weight);
  });
  if (!antialias && !excludes) return [places, weights];
  const totals = unsqueeze(
    reduce(weights, [1], 0, (f, weight, total) => f.add(total, weight)),
    [1],
  );
  return [
    places,
    map([weights, totals], (f, weight, total) => f.select(f.is(total, '==', 0), weight, f.div(weight, total))),
  ];
}

function filtered(x: Operand, { axis, to }: Stretch, [places, weights]: readonly Operand[]): Operand {
  const { code, rank, type } = x;
  const [sizes, [, taps]] = [x.sizes.with(axis, to), places.sizes];
  const term = (f: Scalars, place: Value, weight: Value): Value =>
    f.mul(
      weight,
      elementAt(
        x,
        range(rank).map((dim) => (dim === axis ? place : counter(code, dim))),
      ),
    );
  if (typeof taps !== 'number' || taps > MOST_UNROLLED) {
    const inputs = [places, weights].map((table): Access => [table, [axis, rank]]);
    return nest(inputs, [[filled(code, type, sizes, 0), range(rank)]], (f, place, weight, sum) =>
      f.add(sum, term(f, place, weight)),
    )[0];
  }
  const columns = range(taps).flatMap((tap) => [places, weights].map((table): Access => [pick(table, 1, tap), [axis]]));
  return compute(code, type, sizes, columns, (f, ...entries) =>
    range(taps)
      .map((tap) => term(f, entries[2 * tap], entries[2 * tap + 1]))
      .reduce((a, b) => f.add(a, b)),
  );
}

export function interpolated(
  node: Node,
  x: Operand,
  stretches: readonly Stretch[],
  filter: Filter,
  tabulate: Tabulate,
): Operand {
  if (x.type.kind === 'bool') node.fail('it cannot interpolate between truth values');
  const type = x.type.kind === 'float' ? workingType(x.type) : FLOAT64;
  // The last axis is the slow one to gather along, so it goes while the tensor is smallest.
  const order = stretches.toSorted((a, b) => (stretches.every(shrinks) ? a.axis - b.axis : b.axis - a.axis));
  const result = order.reduce(
    (y, stretch) => filtered(y, stretch, tapsOf(node, stretch, filter, tabulate, type)),
    cast(x, type),
  );
  return x.type.kind === 'float'
    ? cast(result, x.type)
    : map([result], (f, element) => f.saturated(x.type, element), x.type);
}
