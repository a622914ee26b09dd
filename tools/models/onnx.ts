/** How commands read ONNX files. */

import * as func from '../../dialects/func/index.ts';
import { type InputPort, inputPorts } from '../../frontends/onnx/feeds.ts';
import { ModelError } from '../../frontends/onnx/file/errors.ts';
import type { Model } from '../../frontends/onnx/file/graph.ts';
import { type Input, importModel } from '../../frontends/onnx/import.ts';
import { loadModel } from '../../frontends/onnx/load.ts';
import { OPERATORS } from '../../frontends/onnx/operators/index.ts';
import { type ModuleOp, StringAttr } from '../../ir/index.ts';
import { readBytes } from '../files.ts';
import type { FlagValues } from '../flags.ts';
import { type Io, UserError } from '../io.ts';
import { refuseOverwrites } from '../overwrites.ts';
import type { Files } from '../weights.ts';
import type { shapeFlags } from './flags.ts';
import { lacksShape, namedSizes, statedShapes } from './ports.ts';
import { labelPorts } from './signature.ts';

type ShapeFlags = FlagValues<typeof shapeFlags>;

export class OnnxFile {
  readonly inputs: readonly InputPort[];
  /** Its own file, and those of its external data. */
  readonly paths: string[] = [];
  private readonly model: Model;

  /** No output may replace a file of the model. */
  constructor({ input = '-', outputs }: Files, flags: ShapeFlags, io: Io) {
    try {
      const given = input === '-' || input === '/dev/stdin' ? readBytes(input, io) : input;
      this.model = loadModel(given, OPERATORS, { cwd: io.cwd, onOpen: (path) => this.paths.push(path) });
    } catch (error) {
      throw error instanceof ModelError ? new UserError(error.message) : error;
    }
    refuseOverwrites(this.paths, outputs, io);
    this.inputs = inputPorts(this.model, namedSizes(flags.dim, inputPorts(this.model, new Map())));
  }

  /** The IR of the model for these inputs, as a function whose arguments and results have their names. */
  moduleFor(inputs: readonly Input[], entry = 'main'): ModuleOp {
    const { module, outputs } = importModel(this.model, inputs);
    const results = outputs.map((type, i) => ({ name: this.model.graph.outputs[i].name, type }));
    const [main] = module.findAll(func.Func);
    main.setAttr('sym_name', StringAttr.get(entry));
    labelPorts(main, inputs, results);
    return module;
  }
}

/** The IR of a model for the shapes that it and the flags state. Sizes that neither fixes stay dynamic. */
export function importOnnx(files: Files, flags: ShapeFlags, io: Io, entry?: string): ModuleOp {
  const file = new OnnxFile(files, flags, io);
  const shapes = statedShapes(flags.shape, file.inputs);
  const inputs = file.inputs
    .filter(({ name, isOptional }) => !isOptional || shapes.has(name))
    .map((port) => {
      const dims = shapes.get(port.name) ?? port.dims;
      if (!dims) throw lacksShape(port);
      return { ...port, dims };
    });
  return file.moduleFor(inputs, entry);
}
