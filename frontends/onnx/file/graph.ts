/** A model as plain data. */
import type { DataType } from './data-types.ts';
import { printable } from './errors.ts';
import type { StoredTensor } from './tensors.ts';

/** An input or an output of a graph. */
export interface Port {
  readonly name: string;
  /** A string says why values of this type cannot be had. */
  readonly type: DataType | string;
  /** A size, the name of one, or '' where nothing is said. Undefined if even the rank is open. */
  readonly dims: readonly (number | string)[] | undefined;
}

/** A single value is a list of one. */
export interface AttributeValue {
  readonly integers: readonly bigint[];
  readonly floats: readonly number[];
  readonly strings: readonly string[];
  readonly tensor: StoredTensor | undefined;
  readonly graph: Graph | undefined;
  /** In a function's body, the attribute of the call that this one stands for. */
  readonly reference: string;
}

export interface GraphNode {
  readonly name: string;
  /** With its domain in front, unless that is ONNX's own: `Relu`, `com.microsoft.Gelu`. */
  readonly operator: string;
  readonly domain: string;
  /** '' stands for one that is left out. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly attributes: ReadonlyMap<string, AttributeValue>;
}

export interface Graph {
  /** Each follows those that it reads from. */
  readonly nodes: readonly GraphNode[];
  readonly initializers: ReadonlyMap<string, StoredTensor>;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** The values of outer graphs that it reads. */
  readonly captured: readonly string[];
}

/** The version of each domain's operators. ONNX's own domain is ''. */
export type Opsets = ReadonlyMap<string, number>;

export interface LocalFunction {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly defaults: ReadonlyMap<string, AttributeValue>;
  readonly nodes: readonly GraphNode[];
  readonly opsets: Opsets;
}

export interface Model {
  readonly graph: Graph;
  readonly opsets: Opsets;
  /** By the `operator` of the nodes that call them. */
  readonly functions: ReadonlyMap<string, LocalFunction>;
  /** The stored tensors that are left out because their types are not supported, each with that reason. */
  readonly leftOut: readonly string[];
}

/** In place of the type of a port that states none. Only the inputs of a model need one. */
export const UNTYPED = 'it has no type';

/** The deepest that graphs, and the calls of functions, may lie within each other. */
export const MOST_NESTED = 64;

/** A node with no name goes by that of its first output. */
export function labelOf({ name, operator, outputs }: Pick<GraphNode, 'name' | 'operator' | 'outputs'>): string {
  return printable(`${name || outputs[0] || 'unnamed'} (${operator})`);
}

export function graphsOf({ attributes }: GraphNode): Graph[] {
  return [...attributes.values()].flatMap(({ graph }) => graph ?? []);
}
