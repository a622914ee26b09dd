/** What TOSA's ops fold to. An identity holds for every input, so `x + 0.0` stays: it turns -0.0 into 0.0. */
import {
  type Attribute,
  constantSplat,
  DenseAttr,
  type Folded,
  fitToType,
  Grid,
  isDynamic,
  isIdentityPermutation,
  isNumberType,
  isScalar,
  linearize,
  literalShape,
  numberIn,
  type Operation,
  sameElements,
  TensorType,
  type Type,
  UndefinedBehavior,
  update,
  type Value,
} from '../../../ir/index.ts';
import { constantShape } from '../constants.ts';
import { Cast } from '../conversions.ts';
import { Abs, Add, Equal, Greater, GreaterEqual, IntDiv, Reciprocal, Sub } from '../elementwise.ts';
import { Concat, Identity, Pad, Reshape, Reverse, Slice, Tile, Transpose } from '../layout.ts';
import { Mul, Negate, Select } from '../mixed.ts';
import { OperatorRules } from '../operator.ts';
import { ArgMax, ReduceAll, ReduceAny, ReduceMax, ReduceMin, ReduceProduct, ReduceSum } from '../reductions.ts';
import { Resize } from '../resize.ts';
import { shapeOfType, type Tensor } from '../shapes.ts';
import { isFloat } from '../types.ts';
import { soleConstant } from '../zero-points.ts';

/** A constant of this type can be written as a `dense<...>` of the same type, and computed with doubles. */
const isPlain = (type: Type): type is TensorType =>
  type instanceof TensorType && type.isStatic && isNumberType(type.element) && type.element.width <= 64;

/** The operand, if it can stand for the result: it has that type, and no other operand spreads it further. */
function standIn(operand: Value, op: Operation, others: readonly Value[] = []): Value | undefined {
  const shape = shapeOfType(operand.type);
  const spreads = (other: Value): boolean =>
    shapeOfType(other.type)?.every((size, dim) => size === 1 || (shape?.[dim] ?? 0) > 1) !== true;
  const isWhole = shape?.some(isDynamic) === false || !others.some(spreads);
  return operand.type === op.results[0].type && isWhole ? operand : undefined;
}

const splatOf = (value: Value): bigint | number | undefined =>
  isPlain(value.type) ? numberIn(value.constant) : undefined;
const isZero = (value: Tensor): boolean => Number(soleConstant(value)) === 0;

/** An elementwise op of splats, from one element of each. */
function ofSplats(op: Operation): Attribute | undefined {
  const [{ type }] = op.results;
  const splats = op.operands.map((operand) => (isPlain(operand.type) ? constantSplat(operand) : undefined));
  if (!isPlain(type) || !splats.every((splat) => splat !== undefined)) return undefined;
  try {
    const operands = splats.map((splat) =>
      Grid.filled(
        literalShape(splat.type).map(() => 1),
        splat.scalarAt(0),
      ),
    );
    const element = OperatorRules.of(op)?.elementsFor(operands)(type.shape.map(() => 0));
    const fitted = element === undefined ? undefined : fitToType(element, type.element);
    return fitted !== undefined && isScalar(fitted) ? DenseAttr.get(type, [fitted]) : undefined;
  } catch (error) {
    if (error instanceof UndefinedBehavior) return undefined;
    throw error;
  }
}

type Binary = Operation & { readonly input1: Tensor; readonly input2: Tensor };

/** x op neutral  =>  x */
function withoutNeutral(op: Binary, neutrals: (bigint | number)[], [x, y] = [op.input1, op.input2]): Value | undefined {
  return neutrals.some((neutral) => Object.is(splatOf(y), neutral)) ? standIn(x, op, [y]) : undefined;
}

const zeros = ({ results: [{ type }] }: Operation): Attribute | undefined =>
  isPlain(type) ? DenseAttr.splat(type, 0n) : undefined;

Add.extend({ fold: (op) => withoutNeutral(op, [0n, -0]) });
Sub.extend({ fold: (op) => withoutNeutral(op, [0n, 0]) });
IntDiv.extend({ fold: (op) => withoutNeutral(op, [1n]) ?? (splatOf(op.input1) === 0n ? zeros(op) : undefined) });

Mul.extend({
  fold(op) {
    if ([op.input1, op.input2].some((factor) => splatOf(factor) === 0n)) return zeros(op);
    const shift = soleConstant(op.shift);
    const ones = typeof shift === 'bigint' ? [1, 1n << shift].filter(Boolean) : [1];
    return withoutNeutral(op, ones) ?? withoutNeutral(op, ones, [op.input2, op.input1]);
  },
});

Equal.extend({
  fold: ({ input1, input2, output: { type } }) =>
    input1 === input2 && !isFloat(input1.type.element) && isPlain(type) ? DenseAttr.splat(type, -1n) : undefined,
});

Cast.extend({ fold: (op) => standIn(op.input, op) });
Identity.extend({ fold: (op) => standIn(op.input1, op) });
Abs.extend({ fold: (op) => (op.input1.producer(Abs) ? standIn(op.input1, op) : undefined) });

// Integers saturate, so that -(-(-128)) is -127.
Negate.extend({
  fold(op) {
    const inner = op.input1.producer(Negate);
    const isExact =
      inner && isFloat(op.input1.type.element) && [op, inner].every((x) => isZero(x.input1Zp) && isZero(x.outputZp));
    return isExact ? standIn(inner.input1, op) : undefined;
  },
});

for (const def of [Add, Sub, Mul, IntDiv, Equal, Greater, GreaterEqual, Cast, Reciprocal])
  def.extend({ fold: ofSplats });

Select.extend({
  fold(op) {
    const choice = op.input2 === op.input3 ? -1n : splatOf(op.input1);
    const chosen = choice === undefined ? undefined : choice ? op.input2 : op.input3;
    return (
      chosen &&
      standIn(
        chosen,
        op,
        op.operands.filter((operand) => operand !== chosen),
      )
    );
  },
});

const hasUnitAxis = (input: Value, axis: number): boolean => shapeOfType(input.type)?.[axis] === 1;

for (const def of [ReduceAll, ReduceAny, ReduceMax, ReduceMin, ReduceProduct, ReduceSum]) {
  def.extend({
    fold: (op: Operation & { input: Value; axis: number }) =>
      hasUnitAxis(op.input, op.axis) ? standIn(op.input, op) : undefined,
  });
}
ArgMax.extend({ fold: (op) => (hasUnitAxis(op.input, op.axis) ? zeros(op) : undefined) });

const isAll = (shape: Value, entry: number): boolean =>
  constantShape(shape)?.every((other) => other === entry) === true;

/** The elements of a splat are the same wherever they go. */
function movedSplat({ operands: [input], results: [{ type }] }: Operation): Attribute | undefined {
  return isPlain(type) ? constantSplat(input)?.withType(type) : undefined;
}

Pad.extend({ fold: (op) => (isAll(op.padding, 0) ? standIn(op.input1, op) : undefined) });
Tile.extend({ fold: (op) => (isAll(op.multiples, 1) ? standIn(op.input1, op) : undefined) });
Reverse.extend({ fold: (op) => (hasUnitAxis(op.input1, op.axis) ? standIn(op.input1, op) : movedSplat(op)) });
Transpose.extend({ fold: (op) => (isIdentityPermutation(op.perms) ? standIn(op.input1, op) : movedSplat(op)) });

Resize.extend({
  fold(op) {
    const [yUnit, yStep, xUnit, xStep] = constantShape(op.scale) ?? [1, 0, 1, 0];
    // Interpolation multiplies integers by the scales, and makes NaN of a float that has an infinite neighbour.
    const changesValues = op.mode === 'BILINEAR' && (isFloat(op.input.type.element) || yUnit * xUnit !== 1);
    const keepsPixels = yUnit === yStep && xUnit === xStep && isAll(op.offset, 0) && isAll(op.border, 0);
    return keepsPixels && !changesValues ? standIn(op.input, op) : undefined;
  },
});

Slice.extend({
  fold(op) {
    const [{ constant }, { type }, starts] = [op.input1, op.output, constantShape(op.start)];
    if (type instanceof TensorType && type.isStatic && type === op.input1.type) return op.input1;
    if (!(constant instanceof DenseAttr && starts && isPlain(type) && type.count === 1) || starts.includes(-1))
      return movedSplat(op);
    return DenseAttr.fromBits(type, [constant.bitsAt(linearize(starts, literalShape(constant.type)))]);
  },
});

Reshape.extend({
  fold(op): Folded {
    const [{ input1 }, { type }] = [op, op.output];
    if (type === input1.type && type instanceof TensorType && type.dynamicDims.length < 2) return input1;
    const inner = input1.producer(Reshape);
    if (inner) return update(op, { input1: inner.input1 });
    // A constant that others use too is not copied.
    const isCheap = input1.constant instanceof DenseAttr && (input1.constant.isSplat || input1.hasOneUse);
    return isCheap && isPlain(type) ? input1.constant.withType(type) : undefined;
  },
});

Concat.extend({
  fold(op) {
    const input1 = op.input1.flatMap((input) => {
      const inner = input.producer(Concat);
      // One that is used twice would double the list at each level.
      return inner?.axis === op.axis && input.hasOneUse ? inner.input1 : [input];
    });
    return sameElements(input1, op.input1) ? undefined : update(op, { input1 });
  },
});
