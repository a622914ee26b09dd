/** Discrete Fourier transforms of matrices. */
import { allIndices, asFloat, boolProp, floorDiv, type Grid, isDynamic } from '../../ir/index.ts';
import { localBound } from './attributes.ts';
import { defineOperator, type ElementRule } from './operator.ts';
import { agreedShape, checkSameElements, ifKnown, object, type Shape, unknownShape } from './shapes.ts';
import { floats, tensorOfRank } from './types.ts';

const matrices = tensorOfRank(3, floats);
const common = {
  results: { output_real: matrices, output_imag: matrices },
  resultNames: () => ['output_real', 'output_imag'],
};

function checkSides(shape: Shape | undefined): Shape {
  const [batch, ...sides] = shape ?? unknownShape(3);
  const odd = sides.find((size) => !isDynamic(size) && !Number.isInteger(Math.log2(size)));
  return odd === undefined ? [batch, ...sides] : object(`needs sides that are powers of two, but one is ${odd}`);
}

/** The real part of the transform, or with `part` 1 the imaginary one. `sign` is -1 for the inverse. */
function transform(real: Grid, imaginary: Grid | undefined, sign: number, part: number): ElementRule {
  const [, height, width] = real.shape;
  return ([batch, u, v]) => {
    let sum = 0;
    for (const [y, x] of allIndices([height, width])) {
      const angle = sign * 2 * Math.PI * (((y * u) % height) / height + ((x * v) % width) / width);
      const [re, im] = [real, imaginary].map((grid) => (grid ? asFloat(grid.at([batch, y, x])) : 0));
      sum += part === 0 ? re * Math.cos(angle) + im * Math.sin(angle) : im * Math.cos(angle) - re * Math.sin(angle);
    }
    return sum;
  };
}

export const FFT2D = defineOperator('fft2d', {
  summary: 'The discrete Fourier transform of a batch of complex matrices, or its unscaled inverse.',
  ...common,
  operands: { input_real: matrices, input_imag: matrices },
  props: { inverse: boolProp, local_bound: localBound },
  shape: (op, known) => checkSides(agreedShape(known.shapeOf(op.inputReal), known.shapeOf(op.inputImag))),
  check: (op) => checkSameElements(op.inputReal, op.inputImag, op.outputReal, op.outputImag),
  compute: (op, run, part) => transform(run.grid(op.inputReal), run.grid(op.inputImag), op.inverse ? -1 : 1, part),
});

export const RFFT2D = defineOperator('rfft2d', {
  summary: 'The half of the Fourier transform of a batch of real matrices that the rest follows from.',
  ...common,
  operands: { input_real: matrices },
  props: { local_bound: localBound },
  shape(op, known) {
    const [batch, height, width] = checkSides(known.shapeOf(op.inputReal));
    return [batch, height, ifKnown([width], () => floorDiv(width, 2) + 1)];
  },
  check: (op) => checkSameElements(op.inputReal, op.outputReal, op.outputImag),
  compute: (op, run, part) => transform(run.grid(op.inputReal), undefined, 1, part),
});
