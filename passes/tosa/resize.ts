/** resize x  =>  a generic that extracts the nearest element of x, or blends the four around */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import { FloatType, i64, type Mixed, range, symbolExpr, type Type, type Value } from '../../ir/index.ts';
import { workingType } from './scalars.ts';
import { entriesOf } from './shapes.ts';
import { isSigned, plainElement, type Translator, translation } from './translator.ts';

/** Output `o` lies at input `(o * denominator + offset) / numerator`. */
interface Axis {
  readonly dim: number;
  readonly size: Mixed;
  readonly numerator: Mixed;
  readonly denominator: Mixed;
  readonly offset: Mixed;
  readonly border: Mixed;
}

function outputSize(t: Translator, { size, numerator, denominator, offset, border }: Axis): Mixed {
  const [s, n, d, o, b] = range(5).map((i) => symbolExpr(i));
  const count = s.sub(1).mul(n).sub(o).add(b).floorDiv(d).add(1);
  return affine.applyFolded(t.builder, count, [size, numerator, denominator, offset, border]);
}

/** The input at or before the current output, and how far beyond it that lies, in parts of the numerator. */
function locate(t: Translator, { dim, numerator, denominator, offset }: Axis): { before: Value; beyond: Value } {
  const position = t.add(t.mul(t.builder.emit(linalg.Index, { dim }), denominator), offset);
  const before = t.binary(arith.FloorDivSI, position, numerator);
  return { before, beyond: t.sub(position, t.mul(before, numerator)) };
}

const inside = (t: Translator, at: Value, { size }: Axis): Value =>
  t.binary(arith.MinSI, t.binary(arith.MaxSI, at, 0), t.sub(t.builder.index(size), 1));

function nearest(t: Translator, axis: Axis): Value {
  const { before, beyond } = locate(t, axis);
  return inside(t, t.select(t.compare(t.mul(beyond, 2), 'sge', axis.numerator), t.add(before, 1), before), axis);
}

/** The two inputs around the current output. Their weights add up to 1 for floats, and to the numerator for integers. */
function neighbours(t: Translator, axis: Axis, type: Type): { at: Value; weight: Value }[] {
  const { before, beyond } = locate(t, axis);
  const [part, whole] = [beyond, t.builder.index(axis.numerator)].map((x) => t.convert(t.convert(x, i64), type));
  const [weight, unit] = type instanceof FloatType ? [t.div(part, whole), 1] : [part, whole];
  return [
    { at: inside(t, before, axis), weight: t.sub(unit, weight) },
    { at: inside(t, t.add(before, 1), axis), weight },
  ];
}

export const resizeLowering = translation(tosa.Resize, (op, t) => {
  const [input, element] = [t.plain(op.input), plainElement(op.output)];
  const [scale, offsets, borders] = [op.scale, op.offset, op.border].map((shape) => entriesOf(t, shape));
  const [y, x] = [0, 1].map((i): Axis => {
    const [numerator, denominator] = scale.slice(2 * i);
    return { dim: i + 1, size: t.size(input, i + 1), numerator, denominator, offset: offsets[i], border: borders[i] };
  });
  const sizes = t.resultSizes(op.output, 4, (dim) => {
    const axis = [y, x].find((candidate) => candidate.dim === dim);
    return axis ? outputSize(t, axis) : t.size(input, dim);
  });
  return linalg.buildMapped(t.builder, { sizes, element }, () => {
    const [batch, channel] = [0, 3].map((dim) => t.builder.emit(linalg.Index, { dim }));
    const pixel = (row: Value, column: Value, type: Type): Value =>
      t.convert(t.element(input, [batch, row, column, channel]), type, isSigned(op.input));
    if (op.mode === 'NEAREST_NEIGHBOR') return pixel(nearest(t, y), nearest(t, x), element);
    const type = workingType(element);
    const [rows, columns] = [neighbours(t, y, type), neighbours(t, x, type)];
    const terms = rows.flatMap((row) =>
      columns.map((column) => t.mul(t.mul(pixel(row.at, column.at, type), row.weight), column.weight)),
    );
    return t.convert(
      terms.reduce((a, b) => t.add(a, b)),
      element,
    );
  });
});
