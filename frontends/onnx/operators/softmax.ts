import * as linalg from '../../../api/dialects/linalg.ts';
import * as math from '../../../api/dialects/math.ts';
import { range, type Value } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { reshape, unsqueeze } from '../arrays/layout.ts';
import { cast, compute, counter, reduce } from '../arrays/loops.ts';
import { empty, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { INT64, workingType } from '../file/data-types.ts';
import type { Operators, Translate } from '../node.ts';
import { greatest } from './reductions.ts';

export function softmax(x: Operand, axis: number): Operand {
  const output = empty(x.code, x.type, x.sizes).value;
  return x.with(x.code.builder.create(linalg.Softmax, { input: x.value, output, dimension: axis }).results[0]);
}

const maxAlong = (x: Operand, axis: number): Operand => unsqueeze(greatest(x, [axis]), [axis]);

export function logSoftmax(x: Operand, axis: number): Operand {
  const shifted = map([x, maxAlong(x, axis)], (f, element, maximum) => f.sub(element, maximum));
  const sums = reduce(shifted, [axis], 0, (f, element, sum) => f.add(sum, f.apply(math.Exp, element)));
  const logarithms = map([sums], (f, sum) => f.apply(math.Log, sum));
  return map([shifted, unsqueeze(logarithms, [axis])], (f, element, logarithm) => f.sub(element, logarithm));
}

/** 1 at the first maximum, and 0 elsewhere. */
function hardmax(x: Operand, axis: number): Operand {
  const { code } = x;
  const integers = new Scalars(code.builder, INT64);
  const here = (): Value => integers.ofSize(counter(code, axis));
  const none = integers.ofSize(x.sizes[axis]);
  const places = map(
    [x, maxAlong(x, axis)],
    (f, element, maximum) => f.select(f.is(element, '==', maximum), here(), none),
    INT64,
  );
  const first = reduce(places, [axis], integers.limits[1], (f, place, least) => f.min(least, place));
  const others = range(x.rank).filter((dim) => dim !== axis);
  return compute(code, x.type, x.sizes, [[first, others]], (f, place) =>
    f.convert(f.is(place, '==', here()), x.type.element, false),
  );
}

/** Before opset 13, all the axes from `axis` on count as one. */
const alongAxis =
  (normalize: (x: Operand, axis: number) => Operand): Translate =>
  (node) => {
    const [x] = node.alike(1, ['float']);
    const axis = node.axis(node.int('axis', node.opset < 13 ? 1 : -1), x.rank);
    const wide = cast(x, workingType(x.type));
    if (node.opset >= 13 || axis === x.rank - 1) return cast(normalize(wide, axis), x.type);
    const rows = reshape(wide, [...x.sizes.slice(0, axis), node.code.mul(...x.sizes.slice(axis))]);
    return reshape(cast(normalize(rows, axis), x.type), x.sizes);
  };

export const SOFTMAX: Operators = {
  Hardmax: alongAxis(hardmax),
  LogSoftmax: alongAxis(logSoftmax),
  Softmax: alongAxis(softmax),
};
