/** A `!tosa.shape` has no place in lowered code. Each op that uses one builds its entries, as indices. */
import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  type AnyOpDef,
  anyOp,
  constantInt,
  fail,
  i64,
  index,
  type Mixed,
  matcher,
  memo,
  toMixed,
  type Value,
} from '../../ir/index.ts';
import type { Translator } from './translator.ts';

type Formula = (t: Translator, entries: readonly Value[]) => Value;

const binary =
  (def: AnyOpDef): Formula =>
  (t, [a, b]) =>
    t.binary(def, a, b);
const bitLength = (t: Translator, x: Value): Value =>
  t.sub(64, t.convert(t.builder.fold(math.CountLeadingZeros, { operand: t.convert(x, i64) }), index));

/** The ops that work entry by entry. */
const FORMULAS = new Map<AnyOpDef, Formula>([
  [tosa.AddShape, binary(arith.AddI)],
  [tosa.SubShape, binary(arith.SubI)],
  [tosa.MulShape, binary(arith.MulI)],
  [tosa.DivCeilShape, binary(arith.CeilDivSI)],
  [tosa.DivFloorShape, binary(arith.FloorDivSI)],
  [tosa.ModShape, binary(arith.RemSI)],
  [tosa.MaxShape, binary(arith.MaxSI)],
  [tosa.MinShape, binary(arith.MinSI)],
  [tosa.Exp2Shape, (t, [x]) => t.shiftLeft(1, x)],
  [tosa.Log2CeilShape, (t, [x]) => bitLength(t, t.sub(x, 1))],
  [tosa.Log2FloorShape, (t, [x]) => t.sub(bitLength(t, x), 1)],
]);

export const ShapeOp = anyOp(
  tosa.ConstShape,
  tosa.Dim,
  tosa.ConcatShape,
  tosa.SliceShape,
  matcher((def) => FORMULAS.has(def)),
);

/** The entries of a shape: numbers, where they are known. */
export function entriesOf(t: Translator, shape: Value, built = new Map<Value, readonly Mixed[]>()): readonly Mixed[] {
  const entries = (operand: Value): readonly Mixed[] => entriesOf(t, operand, built);
  return memo(built, shape, () => {
    const { op } = shape;
    const [known, formula] = [tosa.constantShape(shape), op && FORMULAS.get(op.def)];
    if (known) return known;
    if (op?.is(tosa.Dim)) return [t.size(t.plain(op.input1), op.axis)];
    if (op?.is(tosa.ConcatShape)) return op.input.flatMap(entries);
    if (op?.is(tosa.SliceShape)) {
      const [start, size] = [op.start, op.size].map(
        (operand) =>
          constantInt(operand) ?? fail(op, `'${op.name}' can be lowered only with a constant start and size`),
      );
      return entries(op.input).slice(Number(start), Number(start + size));
    }
    if (!op || !formula) fail(shape.loc, 'a shape can be lowered only if TOSA ops in the same function make it');
    const operands = op.operands.map(entries);
    return operands[0].map((_, i) =>
      toMixed(
        formula(
          t,
          operands.map((operand) => t.builder.index(operand[i])),
        ),
      ),
    );
  });
}
