/** Tensors as functions of their indices, so that a layer's definition can be written down as it reads. */
import { beforeEach, expect } from 'vitest';
import { allIndices, linearize, product, range } from '../../../api/index.ts';
import { requireTools } from '../../support/commands.ts';
import { near, runNode, type TestTensor, tensor } from './models.ts';

export const needsNativeCode = () => beforeEach((context) => requireTools(context, 'libllvm'));

/** Numbers from -1 to 1 with no pattern, which every float type of 16 bits or more holds exactly. */
export const noise = (dims: number[], seed = 1, type = 'float32') =>
  tensor(
    type,
    range(product(dims)).map((i) => Math.round(Math.sin((i + 1) ** 2 * 1.7 + seed) * 64) / 64),
    dims,
  );

export const tabulate = (dims: number[], element: (...at: number[]) => number, type = 'float32') =>
  tensor(
    type,
    [...allIndices(dims)].map((at) => element(...at)),
    dims,
  );

/** Outside the tensor there is `undefined`. */
export const reader =
  ({ dims, values }: TestTensor) =>
  (...at: number[]) =>
    at.every((i, dim) => Number.isInteger(i) && i >= 0 && i < dims[dim])
      ? Number(values[linearize(at, dims)])
      : undefined;

export const total = (terms: number[]) => terms.reduce((a, b) => a + b, 0);
export const sumOver = (dims: number[], term: (...at: number[]) => number) =>
  total([...allIndices(dims)].map((at) => term(...at)));

/** On both engines with static sizes, and on the interpreter with those of the first input left open. */
export function expectNode(operator: string, inputs, attributes, expected: TestTensor | TestTensor[], opset?: number) {
  const outputs = [expected].flat().map((output) => near(output));
  for (const options of [{}, { dynamic: ['x0'], engines: ['interpret' as const] }])
    expect(runNode(operator, inputs, attributes, { opset, outputs: outputs.length, ...options })).toEqual(outputs);
}

/** The error names the node, whether it shows at import or when the code runs. */
export function expectRefusal(operator: string, inputs, attributes, cause: string) {
  const attempt = () => runNode(operator, inputs, attributes, { engines: ['interpret'] });
  expect(attempt).toThrow(new RegExp(`n \\(${operator}\\).*${cause}`));
}
