/** The flags for running and translating models. All else in this folder is loaded only when it is needed. */
import { flag } from '../flags.ts';

export const isOnnx = (path: string | undefined): path is string => /\.onnx$/i.test(path ?? '');

export const shapeFlags = {
  shape: flag.list("An input's shape, such as image=1x3x224x224, with ? for a dynamic size", {
    valueName: 'name=sizes',
  }),
  dim: flag.list('The size that an ONNX model calls by this name', { commas: true, valueName: 'name=size' }),
};

export const callFlags = {
  input: flag.list('Take an input from a NumPy file', { valueName: 'name=file.npy' }),
  output: flag.list('Write an output to a NumPy file', { valueName: 'name=file.npy' }),
  bench: flag.boolean('Time many runs, on made-up values for the inputs that are not given'),
  ...shapeFlags,
};
