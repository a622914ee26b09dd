/** A model as a module with one function, `@main`, on tensors. */
import * as func from '../../api/dialects/func.ts';
import * as tensor from '../../api/dialects/tensor.ts';
import {
  buildModule,
  DYNAMIC,
  eraseDeadOps,
  fail,
  type Mixed,
  type ModuleOp,
  memo,
  NamedLocation,
  Rewriter,
  TensorType,
  type Value,
} from '../../api/index.ts';
import { Code } from './arrays/code.ts';
import { constant, Operand } from './arrays/operand.ts';
import type { DataType } from './file/data-types.ts';
import { quoted } from './file/errors.ts';
import type { Model } from './file/graph.ts';
import type { StoredTensor } from './file/tensors.ts';
import { Scope } from './scope.ts';

/** An argument of `@main`. */
export interface Input {
  readonly name: string;
  readonly type: DataType;
  /** A string is a dynamic size. Those with one name are equal, apart from ''. */
  readonly dims: readonly (number | string)[];
  /** Gives the elements, in case they decide shapes. */
  readonly peek?: () => StoredTensor;
}

export interface ImportOptions {
  /** Peeks only at inputs that nothing can be built without, such as axes, and leaves the other sizes dynamic. */
  readonly peeksLeast?: boolean;
}

export interface Imported {
  readonly module: ModuleOp;
  /** The element types of the results. */
  readonly outputs: readonly DataType[];
  /** The inputs that were peeked at. The module is right only for those values. */
  readonly deciding: readonly string[];
}

/** More elements than any shape, or list of axes or paddings, has. */
const MOST_LISTED = 4096;
const MOST_PEEKED = 64;

/** Ends an attempt, so that the next one can take these arguments as constants. */
class NeedsValues {
  constructor(readonly positions: readonly number[]) {}
}

/** The arguments whose elements the scalars are computed from; undefined if they also rest on other data. */
function argumentsBehind(scalars: readonly Value[], args: readonly Value[]): number[] | undefined {
  const seen = new Set(scalars);
  const found = new Set<number>();
  for (const { op } of seen) {
    if (!op) return undefined;
    if (op.is(tensor.Extract) && args.includes(op.tensor)) found.add(args.indexOf(op.tensor));
    if (op.is(tensor.Dim)) continue;
    for (const operand of op.operands) if (!args.includes(operand)) seen.add(operand);
  }
  return [...found];
}

function operandsFor(code: Code, inputs: readonly Input[], args: readonly Value[]): Operand[] {
  const named = new Map<string, Mixed>();
  return inputs.map(({ name, type, dims }, i) => {
    code.builder.loc = new NamedLocation(`${name} (input)`);
    args[i].setLocation(code.builder.loc);
    const sizes = tensor.sizesOf(code.builder, args[i]).map((size, dim) => {
      const label = dims[dim];
      if (typeof label === 'number' || label === '') return size;
      const first = memo(named, label, () => size);
      return code.agree(first, size, `the sizes named '${label}'`);
    });
    return new Operand(code, args[i], type, sizes);
  });
}

function attempt(
  model: Model,
  inputs: readonly Input[],
  peeked: ReadonlySet<number>,
  options: ImportOptions,
): Imported {
  const shapeOf = ({ dims }: Input): number[] => dims.map((dim) => (typeof dim === 'number' ? dim : DYNAMIC));
  const types = inputs.map((input) => TensorType.get(shapeOf(input), input.type.element));
  const canPeek = (i: number): boolean => Boolean(inputs[i].peek) && types[i].isStatic && types[i].count <= MOST_PEEKED;
  let results: Operand[] = [];
  const module = buildModule((builder) => {
    const code = new Code(builder);
    const main = func.buildFunc(builder, 'main', types, (...args: Value[]) => {
      function elementsOf(x: Operand, need: 'wanted' | 'required'): Value[] {
        const { type } = x.value;
        if (!type.isStatic || type.count > MOST_LISTED) fail(builder.loc, `${x} must be a short list of known length`);
        const scalars = code.elements.of(x.value);
        const behind = need === 'required' || !options.peeksLeast ? argumentsBehind(scalars, args) : undefined;
        if (behind?.length && behind.every(canPeek)) throw new NeedsValues(behind);
        return scalars;
      }
      const given = operandsFor(code, inputs, args).map((operand, i) => {
        const stored = peeked.has(i) ? inputs[i].peek?.() : undefined;
        return stored ? constant(code, stored) : operand;
      });
      builder.loc = new NamedLocation('the graph');
      const bound = model.graph.inputs.map(({ name }) => given[inputs.findIndex((input) => input.name === name)]);
      results = new Scope({ model, code, elementsOf, translated: 0 }).inline(model.graph, bound);
      for (const [i, { name, type }] of model.graph.outputs.entries())
        if (typeof type !== 'string' && type !== results[i].type)
          code.fail(`the output ${quoted(name)} is declared as ${type.name}, but comes out as ${results[i]}`);
      return results.map(({ value }) => value);
    });
    eraseDeadOps(main.body, new Rewriter());
  });
  return { module, outputs: results.map(({ type }) => type), deciding: [...peeked].map((i) => inputs[i].name) };
}

/** Translates a model to linalg, tensor and scf, for inputs of these types and shapes. */
export function importModel(model: Model, inputs: readonly Input[], options: ImportOptions = {}): Imported {
  for (const peeked = new Set<number>(); ; ) {
    try {
      return attempt(model, inputs, peeked, options);
    } catch (stop) {
      if (!(stop instanceof NeedsValues)) throw stop;
      for (const position of stop.positions) peeked.add(position);
    }
  }
}
