/** Older forms of the ops that move elements or work along an axis. */
import { PadQuantAttr } from '../../../../dialects/tosa/attributes.ts';
import * as tosa from '../../../../dialects/tosa/index.ts';
import { shapeOfType } from '../../../../dialects/tosa/shapes.ts';
import {
  DenseArrayAttr,
  DYNAMIC,
  i32,
  intArrayProp,
  isDynamic,
  mod,
  type Operation,
  TensorType,
  toDense,
  upgrades,
  type Value,
} from '../../../../ir/index.ts';
import { type OldOp, upgrade } from './old-op.ts';

upgrades.names.set('tosa.reduce_prod', 'tosa.reduce_product');

/** These ops took a tensor of no dimensions too, and gave it back. */
function unlessScalar(change?: (old: OldOp, op: Operation) => void): (old: OldOp, op: Operation) => void {
  return (old, op) => {
    const [[input], [result]] = [op.operands, op.results];
    if (
      input?.type instanceof TensorType &&
      input.type.rank === 0 &&
      op.results.length === 1 &&
      input.type === result.type
    ) {
      while (op.operands.length > 1) old.replaceOperand(1);
      old.rw.replace(op, input);
    } else change?.(old, op);
  };
}

const { ReduceAll, ReduceAny, ReduceMax, ReduceMin, ReduceProduct, ReduceSum } = tosa;
upgrade([ReduceAll, ReduceAny, ReduceMax, ReduceMin, ReduceProduct, ReduceSum, tosa.Reverse], [], unlessScalar());
upgrade([tosa.ArgMax, tosa.Concat], []);

/** An unknown size was written as -1 or as DYNAMIC. The result's type may know it. */
function takeSizes(old: OldOp, name: string): Value {
  const sizes = old.take(name, intArrayProp()).map((size) => (isDynamic(size) ? -1 : size));
  const known = sizes.filter((size) => size === -1).length > 1 ? old.resultShape : undefined;
  return tosa.constShape(
    old.rw,
    sizes.map((size, dim) => (size === -1 && known && known[dim] > 0 ? known[dim] : size)),
  );
}

upgrade(tosa.Reshape, ['new_shape'], (old) => {
  if (old.has('new_shape')) old.append(takeSizes(old, 'new_shape'));
});

upgrade(
  tosa.Slice,
  ['start', 'size'],
  unlessScalar((old) => {
    if (old.has('start')) old.append(old.takeShape('start'), takeSizes(old, 'size'));
  }),
);

upgrade(
  tosa.Tile,
  ['multiples'],
  unlessScalar((old) => {
    if (old.has('multiples')) old.append(old.takeShape('multiples'));
  }),
);

upgrade(
  tosa.Transpose,
  [],
  unlessScalar((old, op) => {
    if (op.operands.length !== 2 || op.getAttr('perms')) return;
    op.setAttr('perms', DenseArrayAttr.ofIntegers(old.constantAt(1, 'perms'), i32));
    old.replaceOperand(1);
  }),
);

/** The value to pad with, which had no dimensions, or was left out for the zero point. */
function padValue(old: OldOp, [input, , given]: readonly Value[]): Value {
  const zero = old.takeOptional('quantization_info', PadQuantAttr.prop)?.input_zp ?? 0;
  if (given && shapeOfType(given.type)?.length !== 0) return given;
  const output = TensorType.get([1], old.typeOf(given ?? input).element);
  const constant = given ? toDense(given.constant) : old.zeroPoint('input_zp', zero, input);
  if (!constant) return old.rw.emit(tosa.Reshape, { input1: given, shape: tosa.constShape(old.rw, [1]) });
  return old.rw.emit(tosa.Const, { values: constant.withType(TensorType.get([1], constant.type.element)), output });
}

upgrade(
  tosa.Pad,
  ['quantization_info'],
  unlessScalar((old, op) => {
    if (op.operands.length < 2) return;
    if (!tosa.ShapeType.test(op.operands[1].type))
      old.replaceOperand(1, tosa.constShape(old.rw, old.constantAt(1, 'padding')));
    const value = padValue(old, op.operands);
    if (op.operands.length === 2) old.append(value);
    else old.replaceOperand(2, value);
  }),
);

upgrade(tosa.Resize, ['scale', 'offset', 'border'], (old, { operands: [input] }) => {
  if (!old.has('scale')) return;
  const [scale, offset, border] = ['scale', 'offset', 'border'].map((name) => old.take(name, intArrayProp()));
  // The border only decides the size of the result, which nothing used to hold it to.
  const exactBorder = border.map((given, i) => {
    const [from, to] = [shapeOfType(old.typeOf(input))?.[i + 1] ?? DYNAMIC, old.resultShape?.[i + 1] ?? DYNAMIC];
    if (isDynamic(from) || scale.length !== 4 || offset.length !== 2 || border.length !== 2 || scale[2 * i + 1] < 1)
      return given;
    const [reach, step] = [(from - 1) * scale[2 * i] - offset[i], scale[2 * i + 1]];
    return isDynamic(to) ? given - mod(reach + given, step) : (to - 1) * step - reach;
  });
  old.append(...[scale, offset, exactBorder].map((entries) => tosa.constShape(old.rw, entries)));
});
