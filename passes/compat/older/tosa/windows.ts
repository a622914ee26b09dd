/** Older forms of convolutions, poolings and matrix products. */
import { ConvQuantAttr, MatMulQuantAttr, UnaryQuantAttr } from '../../../../dialects/tosa/attributes.ts';
import * as tosa from '../../../../dialects/tosa/index.ts';
import { fromTypes, shapeOfType, sizesOf } from '../../../../dialects/tosa/shapes.ts';
import { operatorSyntax } from '../../../../dialects/tosa/syntax.ts';
import { tensorOfRank } from '../../../../dialects/tosa/types.ts';
import { travelOf, type Window } from '../../../../dialects/tosa/windows.ts';
import {
  anyOp,
  checkInputFields,
  DenseArrayAttr,
  FloatType,
  f32,
  type IntegerType,
  i32,
  intArrayProp,
  isDynamic,
  type Operation,
  sizesCompatible,
  TensorType,
  type Type,
  TypeAttr,
  type Value,
} from '../../../../ir/index.ts';
import { defineOldOp } from '../define.ts';
import { OldOp, upgrade } from './old-op.ts';

/** Drops the padding, and then the pixels, that lie past the last window. They used to be passed over. */
function trim({ op, rw }: OldOp, window: Window): void {
  const [input1] = op.operands;
  const shape = shapeOfType(input1.type);
  if (!shape || window.stride.some((stride) => stride < 1) || window.pad.some((amount) => amount < 0)) return;
  const spare = travelOf(window, shape).map((travel, i) => (travel > 0 ? travel % window.stride[i] : 0));
  const pad = window.pad.map((amount, i) => (i % 2 === 0 ? amount : Math.max(amount - spare[i >> 1], 0)));
  const cuts = [0, ...spare.map((amount, i) => Math.max(amount - window.pad[2 * i + 1], 0)), 0];
  op.setAttr('pad', DenseArrayAttr.ofIntegers(pad));
  if (cuts.every((cut) => cut === 0) || cuts.some((cut, dim) => cut > 0 && cut >= shape[dim])) return;
  const start = tosa.constShape(
    rw,
    shape.map(() => 0),
  );
  const size = tosa.constShape(
    rw,
    shape.map((whole, dim) => (isDynamic(whole) ? -1 : whole - cuts[dim])),
  );
  op.uses[0].set(rw.emit(tosa.Slice, { input1, start, size }));
}

const isWellFormed = (op: Operation): boolean => checkInputFields(op) === undefined;

/** Sums were made in the type of the result. */
function accumulatorOf(old: OldOp, { operands: [input], results: [result] }: Operation): IntegerType | FloatType {
  const allowed = tosa.accumulatorsFor(old.numbersIn(input));
  return allowed.find((type) => type === old.numbersIn(result)) ?? allowed[0];
}

function upgradeConvolution(old: OldOp, op: Operation): void {
  old.appendZeroPoints(ConvQuantAttr.prop, { input_zp: op.operands[0], weight_zp: op.operands[1] });
  if (!op.getAttr('acc_type')) op.setAttr('acc_type', TypeAttr.get(accumulatorOf(old, op)));
}

const Sliding = anyOp(tosa.Conv2D, tosa.Conv3D, tosa.DepthwiseConv2D);

upgrade([tosa.Conv2D, tosa.Conv3D, tosa.DepthwiseConv2D], ['quantization_info'], (old, op) => {
  if (op.operands.length !== 3) return;
  upgradeConvolution(old, op);
  if (op.is(Sliding) && isWellFormed(op))
    trim(old, tosa.windowOf(op, fromTypes, op.def === tosa.DepthwiseConv2D ? 0 : 1));
});

// `out_shape` or the result's type had the last word on where the result ends.
upgrade(tosa.TransposeConv2D, ['quantization_info', 'out_shape'], (old, op) => {
  const wanted = old.takeOptional('out_shape', intArrayProp());
  if (op.operands.length !== 3) return;
  upgradeConvolution(old, op);
  if (!op.is(tosa.TransposeConv2D) || !isWellFormed(op)) return;
  const [input, weight] = [sizesOf(fromTypes, op.input, 4), sizesOf(fromTypes, op.weight, 4)];
  const outPad = op.outPad.map((amount, i, pads) => {
    const dim = (i >> 1) + 1;
    const size = [old.resultShape?.[dim], wanted?.[dim]].find((candidate) => (candidate ?? 0) > 0);
    if (i % 2 === 0 || !size || isDynamic(input[dim]) || isDynamic(weight[dim])) return amount;
    return size - (input[dim] - 1) * op.stride[dim - 1] - weight[dim] - pads[i - 1];
  });
  old.rw.update(op, { outPad });
});

upgrade(tosa.AvgPool2D, ['quantization_info'], (old, op) => {
  if (op.operands.length !== 1) return;
  old.appendZeroPoints(UnaryQuantAttr.prop, { input_zp: op.operands[0], output_zp: op.results[0] });
  if (!op.getAttr('acc_type'))
    op.setAttr('acc_type', TypeAttr.get(old.numbersIn(op.operands[0]) instanceof FloatType ? f32 : i32));
  if (op.is(tosa.AvgPool2D) && isWellFormed(op)) trim(old, op);
});

upgrade(tosa.MaxPool2D, [], (old, op) => {
  if (op.is(tosa.MaxPool2D) && isWellFormed(op)) trim(old, op);
});

upgrade(tosa.MatMul, ['quantization_info'], (old, { operands }) => {
  if (operands.length === 2) old.appendZeroPoints(MatMulQuantAttr.prop, { a_zp: operands[0], b_zp: operands[1] });
});

// It is a convolution of images of one pixel.
defineOldOp(
  'tosa.fully_connected',
  {
    operands: { input: tensorOfRank(2), weight: tensorOfRank(2), bias: tensorOfRank(1) },
    results: { output: tensorOfRank(2) },
    props: { quantization_info: ConvQuantAttr.prop.optional() },
    syntax: operatorSyntax,
  },
  (op, rw) => {
    const old = new OldOp(op);
    const [[rows, length], [columns, weights]] = [sizesOf(fromTypes, op.input, 2), sizesOf(fromTypes, op.weight, 2)];
    if (isDynamic(columns) || isDynamic(weights)) old.fail('the shape of its weights is not static');
    if (!sizesCompatible(length, weights)) old.fail(`it has ${length} inputs and weights for ${weights}`);
    const batch = isDynamic(rows) ? -1 : rows;
    const reshape = (input1: Value, sizes: number[], output?: Type): Value =>
      rw.emit(tosa.Reshape, { input1, shape: tosa.constShape(rw, sizes), output });
    const zeroPoint = (name: string, tensor: Value): Value =>
      old.constant(old.zeroPoint(name, op.quantizationInfo?.[name] ?? 0, tensor));
    const product = rw.emit(tosa.Conv2D, {
      input: reshape(op.input, [batch, 1, 1, weights]),
      weight: reshape(op.weight, [columns, 1, 1, weights]),
      bias: op.bias,
      inputZp: zeroPoint('input_zp', op.input),
      weightZp: zeroPoint('weight_zp', op.weight),
      pad: [0, 0, 0, 0],
      stride: [1, 1],
      dilation: [1, 1],
      accType: accumulatorOf(old, op),
      output: TensorType.get([rows, 1, 1, columns], op.output.type.element),
    });
    return reshape(product, [batch, columns], op.output.type);
  },
);
