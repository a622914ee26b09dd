/** Resize and Upsample. Small tables hold the inputs that the outputs along each axis read. */
import * as math from '../../../api/dialects/math.ts';
import { type Mixed, range, type Value } from '../../../api/index.ts';
import { reshape } from '../arrays/layout.ts';
import { type Access, compute, counter, generate } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { BOOL, FLOAT32, FLOAT64, INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { clampedPlace, cubic, elementAt, isWithin, LINEAR } from './interpolation.ts';
import { type Stretch, shrinks, stretchesOf, type Tabulate, TRANSFORMS } from './resize-axes.ts';
import { interpolated } from './resize-filters.ts';

const ROUNDINGS: Readonly<Record<string, (f: Scalars, position: Value) => Value>> = {
  round_prefer_floor: (f, position) => f.apply(math.Ceil, f.sub(position, 0.5)),
  round_prefer_ceil: (f, position) => f.apply(math.Floor, f.add(position, 0.5)),
  floor: (f, position) => f.apply(math.Floor, position),
  ceil: (f, position) => f.apply(math.Ceil, position),
};

/** The transforms and roundings by which a whole scale only repeats each element. */
const REPEATING = /^((asymmetric|tf_half_pixel_for_nn) floor|(pytorch_)?half_pixel(_symmetric)? round.*)$/;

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
