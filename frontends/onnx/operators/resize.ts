/** Resize works along one axis after another. Small tables hold the inputs that each output reads, and their weights. */
import * as math from '../../../api/dialects/math.ts';
import { i64, type Mixed, range, type Value } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { reshape, slice, squeeze, unsqueeze } from '../arrays/layout.ts';
import { type Access, cast, compute, counter, generate, nest, reduce } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { BOOL, type DataType, FLOAT32, FLOAT64, INT64, workingType } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { clampedPlace, cubic, elementAt, type Filter, isWithin, LINEAR } from './interpolation.ts';
import { type Stretch, stretchesOf, TRANSFORMS } from './resize-axes.ts';

const ROUNDINGS: Readonly<Record<string, (f: Scalars, position: Value) => Value>> = {
  round_prefer_floor: (f, position) => f.apply(math.Ceil, f.sub(position, 0.5)),
  round_prefer_ceil: (f, position) => f.apply(math.Floor, f.add(position, 0.5)),
  floor: (f, position) => f.apply(math.Floor, position),
  ceil: (f, position) => f.apply(math.Ceil, position),
};

/** The transforms and roundings by which a whole scale only repeats each element. */
const REPEATING = /^((asymmetric|tf_half_pixel_for_nn) floor|(pytorch_)?half_pixel(_symmetric)? round.*)$/;

/** The most taps whose sum is written out. */
const MOST_UNROLLED = 4;

const shrinks = ({ scale: [over, under] }: Stretch): boolean =>
  typeof over === 'number' && typeof under === 'number' && over < under;

/** The scale, if it is known to be a whole number. */
function factorOf({ code }: Node, { scale: [over, under] }: Stretch): number | undefined {
  if (under === 0 || (typeof over === 'number' && !Number.isInteger(over))) return undefined;
  if (typeof over === 'number' && typeof under === 'number') return over % under === 0 ? over / under : undefined;
  return range(17).find((factor) => code.same(over, code.mul(under, factor)));
}

function repeated(x: Operand, factors: readonly number[]): Operand {
  const parts = x.sizes.map((size, dim) => (factors[dim] === 1 ? [size] : [size, factors[dim]]));
  const at = parts.map((_, dim) => parts.slice(0, dim).flat().length);
  const copies = compute(x.code, x.type, parts.flat(), [[x, at]], (_, element) => element);
  return reshape(
    copies,
    parts.map((part) => x.code.mul(...part)),
  );
}

const resized = ({ sizes }: Operand, stretches: readonly Stretch[]): Mixed[] =>
  sizes.map((size, dim) => stretches.find(({ axis }) => axis === dim)?.to ?? size);

/** A table with a row for each output along an axis. `entry` takes the position of that in the input. */
type Tabulate = (
  stretch: Stretch,
  type: DataType,
  columns: readonly Mixed[],
  entry: (f: Scalars, position: Value) => Value,
) => Operand;

function nearest(
  x: Operand,
  stretches: readonly Stretch[],
  tabulate: Tabulate,
  rounding: (stretch: Stretch) => string,
): Operand {
  const tables = stretches.map(
    (stretch): Access => [
      tabulate(stretch, INT64, [], (f, position) =>
        clampedPlace(f, ROUNDINGS[rounding(stretch)](f, position), stretch.from),
      ),
      [stretch.axis],
    ],
  );
  return compute(x.code, x.type, resized(x, stretches), tables, (_f, ...places) =>
    elementAt(
      x,
      range(x.rank).map((dim) => places[stretches.findIndex(({ axis }) => axis === dim)] ?? counter(x.code, dim)),
    ),
  );
}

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
  const columns = range(taps).flatMap((tap) =>
    [places, weights].map((table): Access => [squeeze(slice(table, { 1: { offset: tap, size: 1 } }), [1]), [axis]]),
  );
  return compute(code, type, sizes, columns, (f, ...entries) =>
    range(taps)
      .map((tap) => term(f, entries[2 * tap], entries[2 * tap + 1]))
      .reduce((a, b) => f.add(a, b)),
  );
}

function interpolated(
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

function resize(node: Node): Operand {
  const { code } = node;
  const [x, isOld] = [node.input(0), node.opset < 11];
  const mode = node.choice('mode', ['nearest', 'linear', 'bilinear', 'cubic']);
  const transform = isOld ? 'asymmetric' : node.choice('coordinate_transformation_mode', Object.keys(TRANSFORMS));
  const rounding = isOld ? 'floor' : node.choice('nearest_mode', Object.keys(ROUNDINGS));
  const crops = transform === 'tf_crop_and_resize';
  const stretches = stretchesOf(node, x, crops).filter(
    (stretch) => factorOf(node, stretch) !== 1 || stretch.region[0] !== 0 || stretch.region[1] !== 1,
  );
  if (stretches.length === 0) return x;
  for (const { from, to } of stretches)
    code.require(code.any(code.compare(from, '>', 0), code.compare(to, '==', 0)), `the empty ${x} cannot be enlarged`);

  const factors = new Map(stretches.map((stretch) => [stretch.axis, factorOf(node, stretch)]));
  if (mode === 'nearest' && REPEATING.test(`${transform} ${rounding}`) && [...factors.values()].every(Boolean))
    return repeated(
      x,
      range(x.rank).map((dim) => factors.get(dim) ?? 1),
    );

  const tabulate: Tabulate = (stretch, type, columns, entry) => {
    // A scale such as 1.2 is off by a rounding error, which must not decide which element is nearest.
    const isRounded = mode === 'nearest' && typeof stretch.scale[0] === 'number' && !Number.isInteger(stretch.scale[0]);
    const f = new Scalars(code.builder, isRounded ? FLOAT32 : FLOAT64);
    return generate(code, type, [stretch.to, ...columns], (_, [at]) =>
      entry(f, TRANSFORMS[transform](f, f.ofSize(at), stretch)),
    );
  };
  const result =
    mode === 'nearest'
      ? nearest(x, stretches, tabulate, (stretch) => (isOld && shrinks(stretch) ? 'ceil' : rounding))
      : interpolated(
          node,
          x,
          stretches,
          mode === 'cubic' ? cubic(node.float('cubic_coeff_a', -0.75)) : LINEAR,
          tabulate,
        );
  if (!crops) return result;
  const masks = stretches.map(
    (stretch): Access => [
      tabulate(stretch, BOOL, [], (f, position) => isWithin(f, position, stretch.from)),
      [stretch.axis],
    ],
  );
  const floats = new Scalars(code.builder, FLOAT32);
  const outside = floats.to(x.type, floats.constant(node.float('extrapolation_value', 0)));
  return compute(code, x.type, result.sizes, [[result, range(x.rank)], ...masks], (f, element, ...areInside) =>
    f.select(code.bit(code.all(...areInside)), element, outside),
  );
}

export const RESIZE: Operators = { Resize: resize, Upsample: resize };
