/** Older forms of the elementwise ops. */
import { RoundingModeAttr, UnaryQuantAttr } from '../../../../dialects/tosa/attributes.ts';
import * as tosa from '../../../../dialects/tosa/index.ts';
import { saturate } from '../../../../dialects/tosa/numbers.ts';
import {
  attrProp,
  type Builder,
  boolProp,
  DenseArrayAttr,
  elementTypeOf,
  FloatAttr,
  FloatType,
  IntegerAttr,
  IntegerType,
  i8,
  i16,
  i32,
  isDynamic,
  TensorType,
  type Type,
  upgrades,
  type Value,
} from '../../../../ir/index.ts';
import { type OldOp, upgrade } from './old-op.ts';

upgrades.names.set('tosa.div', 'tosa.intdiv').set('tosa.int_div', 'tosa.intdiv');

/** A tensor with leading dimensions of size 1. */
function withRank(builder: Builder, input1: Value, shape: readonly number[], rank: number): Value {
  const ones = new Array<number>(rank - shape.length).fill(1);
  if (shape.filter(isDynamic).length < 2) {
    const sizes = [...ones, ...shape.map((size) => (isDynamic(size) ? -1 : size))];
    return builder.emit(tosa.Reshape, { input1, shape: tosa.constShape(builder, sizes) });
  }
  const input = [tosa.constShape(builder, ones), ...shape.map((_, axis) => builder.emit(tosa.Dim, { input1, axis }))];
  const output = TensorType.get([...ones, ...shape], elementTypeOf(input1.type));
  return builder.emit(tosa.Reshape, { input1, shape: builder.emit(tosa.ConcatShape, { input }), output });
}

/** Operands of different ranks used to be aligned at their last dimension. */
function alignRanks({ op, rw }: OldOp, count = op.operands.length): void {
  const shapes = op.operands.slice(0, count).map(({ type }) => (type instanceof TensorType ? type.shape : undefined));
  const rank = Math.max(...shapes.map((shape) => shape?.length ?? 0));
  for (const [i, shape] of shapes.entries())
    if (shape && shape.length < rank && !shape.includes(0)) op.uses[i].set(withRank(rw, op.operands[i], shape, rank));
}

const { Add, Sub, IntDiv, Pow, Maximum, Minimum, Equal, Greater, GreaterEqual, Select } = tosa;
const bitwise = [tosa.BitwiseAnd, tosa.BitwiseOr, tosa.BitwiseXor, tosa.LogicalAnd, tosa.LogicalOr, tosa.LogicalXor];
const shifts = [tosa.LogicalLeftShift, tosa.LogicalRightShift, tosa.ArithmeticRightShift];
upgrade(
  [Add, Sub, IntDiv, Pow, Maximum, Minimum, Equal, Greater, GreaterEqual, Select, ...bitwise, ...shifts],
  [],
  (old) => alignRanks(old),
);

const integer = attrProp(IntegerAttr, 'an integer');
const float = attrProp(FloatAttr, 'a float');
const numbers = attrProp(DenseArrayAttr, 'an array of integers').where(
  'an array of integers',
  ({ element }) => element instanceof IntegerType,
);

upgrade(tosa.Mul, ['shift'], (old, { operands }) => {
  if (operands.length !== 2) return;
  alignRanks(old);
  old.append(old.constant(old.list('shift', [Number(old.takeOptional('shift', integer)?.value ?? 0)], i8)));
});

upgrade(tosa.Negate, ['quantization_info'], (old, { operands, results }) => {
  if (operands.length === 1)
    old.appendZeroPoints(UnaryQuantAttr.prop, { input_zp: operands[0], output_zp: results[0] });
});

// It had bounds for integers and for floats, both wider than its elements.
upgrade(tosa.Clamp, ['min_int', 'max_int', 'min_fp', 'max_fp'], (old, op) => {
  if (op.getAttr('min_val') || !(old.has('min_int') || old.has('min_fp'))) return;
  const type = old.numbersIn(op.operands[0]);
  for (const side of ['min', 'max']) {
    if (type instanceof FloatType) op.setAttr(`${side}_val`, FloatAttr.get(old.take(`${side}_fp`, float).value, type));
    if (type instanceof IntegerType)
      op.setAttr(`${side}_val`, IntegerAttr.get(saturate(old.take(`${side}_int`, integer).value, type), type));
    op.attrs = op.attrs.without(`${side}_int`, `${side}_fp`);
  }
});

function upgradeRounding(old: OldOp): void {
  if (!old.has('double_round')) return;
  old.op.setAttr(
    'rounding_mode',
    RoundingModeAttr.get(old.take('double_round', boolProp) ? 'DOUBLE_ROUND' : 'SINGLE_ROUND'),
  );
}

upgrade(tosa.ApplyScale, ['double_round'], upgradeRounding);

upgrade(tosa.Rescale, ['input_zp', 'output_zp', 'multiplier', 'shift', 'double_round'], (old, op) => {
  if (op.operands.length !== 1) return;
  upgradeRounding(old);
  const list = (name: string, type: Type): Value => old.constant(old.list(name, old.take(name, numbers).values, type));
  const scales = [list('multiplier', op.getAttr('scale32') === IntegerAttr.bool(false) ? i16 : i32), list('shift', i8)];
  const zeroPoints = Object.entries({ input: op.operands[0], output: op.results[0] }).map(([side, tensor]) => {
    const type = old.numbersIn(tensor);
    const isUnsigned =
      old.takeOptional(`${side}_unsigned`, boolProp) || (type instanceof IntegerType && type.signedness === 'unsigned');
    op.setAttr(`${side}_unsigned`, IntegerAttr.bool(isUnsigned));
    return old.constant(old.zeroPoint(`${side}_zp`, Number(old.take(`${side}_zp`, integer).value), tensor, isUnsigned));
  });
  old.append(...scales, ...zeroPoints);
});
