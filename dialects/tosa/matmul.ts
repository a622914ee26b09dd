import { storageOf } from '../quant/index.ts';
import { accumulatorsFor, widestOf } from './convolutions.ts';
import { accumulatorOf } from './numbers.ts';
import { defineOperator } from './operator.ts';
import { agreed, object, sizesOf } from './shapes.ts';
import { isFloat, storedType, tensorOfRank, zeroPoint } from './types.ts';
import { centered, checkZeroPoint } from './zero-points.ts';

export const MatMul = defineOperator('matmul', {
  summary: 'Multiplies two batches of matrices.',
  operands: { a: tensorOfRank(3), b: tensorOfRank(3), a_zp: zeroPoint, b_zp: zeroPoint },
  results: { output: tensorOfRank(3) },
  shape(op, known) {
    const [a, b] = [sizesOf(known, op.a, 3), sizesOf(known, op.b, 3)];
    agreed('the length of the sums', a[2], b[1]);
    return [agreed('the size of the batch', a[0], b[0]), a[1], b[2]];
  },
  element({ a }) {
    const element = storedType(a);
    return isFloat(element) && element.width > 8 ? element : accumulatorsFor(element)[0];
  },
  check({ a, b, aZp, bZp, output }) {
    if (storageOf(a.type.element)?.width !== storageOf(b.type.element)?.width)
      object(`needs both operands quantized to one width, or neither, but has ${a.type.element} and ${b.type.element}`);
    const types = [a, b, output].map(storedType);
    if (types.some((type) => isFloat(type) !== isFloat(types[0])))
      object(`cannot mix floats and integers, but has ${types.join(', ')}`);
    checkZeroPoint('a_zp', aZp, a);
    checkZeroPoint('b_zp', bZp, b);
  },
  compute(op, run) {
    const [a, b] = [centered(run, op.a, op.aZp), centered(run, op.b, op.bZp)];
    const [[, rows, length], [, , columns]] = [run.shapeOf(op.a), run.shapeOf(op.b)];
    const { zero, add, multiply } = accumulatorOf(widestOf(storedType(op.output), storedType(op.a)));
    return ([batch, row, column]) => {
      let sum = zero;
      for (let k = 0; k < length; k++)
        sum = add(sum, multiply(a[(batch * rows + row) * length + k], b[(batch * length + k) * columns + column]));
      return sum;
    };
  },
});
