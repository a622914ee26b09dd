/** A model file as plain data. The numbers of the fields are those of onnx.proto. */
import { type DataType, dataTypeOf } from './data-types.ts';
import { Message } from './message.ts';
import { type ExternalData, nameOfTensor, readTensor, type StoredTensor } from './tensors.ts';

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
  readonly nodes: readonly GraphNode[];
  readonly initializers: ReadonlyMap<string, StoredTensor>;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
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
}

const MODEL = { graph: 7, opsets: 8, functions: 25 };
const OPSET = { domain: 1, version: 2 };
const GRAPH = { nodes: 1, initializers: 5, inputs: 11, outputs: 12, sparseInitializers: 15 };
const NODE = { inputs: 1, outputs: 2, name: 3, type: 4, attributes: 5, domain: 7, overload: 8 };
const ATTRIBUTE = { name: 1, float: 2, integer: 3, string: 4, tensor: 5, graph: 6, kind: 20, reference: 21 };
const ATTRIBUTE_LISTS = { floats: 7, integers: 8, strings: 9 };
const ATTRIBUTE_KIND = { float: 1, integer: 2, string: 3 };
const FUNCTION = { name: 1, inputs: 4, outputs: 5, nodes: 7, opsets: 9, domain: 10, defaults: 11, overload: 13 };
const PORT = { name: 1, type: 2, tensorType: 1, element: 1, shape: 2, dims: 1, size: 1, sizeName: 2 };

const MOST_NESTED_GRAPHS = 64;

const domainNamed = (name: string): string => (name === 'ai.onnx' ? '' : name);

function operatorName(domain: string, name: string, overload: string): string {
  return (domain && `${domain}.`) + name + (overload && `:${overload}`);
}

function readOpsets(imports: readonly Message[]): Opsets {
  return new Map(imports.map((opset) => [domainNamed(opset.string(OPSET.domain)), opset.integer(OPSET.version)]));
}

function readPort(port: Message): Port {
  const declared = port.message(PORT.type);
  const tensor = declared?.message(PORT.tensorType);
  const dims = tensor
    ?.message(PORT.shape)
    ?.messages(PORT.dims)
    // Some exporters write -1 for a size that is open.
    .map((dim) =>
      dim.has(PORT.size) && dim.integer(PORT.size) >= 0 ? dim.integer(PORT.size) : dim.string(PORT.sizeName),
    );
  const otherwise = declared ? 'sequences, maps, optionals and sparse tensors are not supported' : 'it has no type';
  return { name: port.string(PORT.name), type: tensor ? dataTypeOf(tensor.integer(PORT.element)) : otherwise, dims };
}

class ModelReader {
  private depth = 0;

  constructor(private readonly externalData: ExternalData) {}

  private attribute(attribute: Message): AttributeValue {
    const kind = attribute.integer(ATTRIBUTE.kind);
    const [tensor, graph] = [attribute.message(ATTRIBUTE.tensor), attribute.message(ATTRIBUTE.graph)];
    // A writer may leave out a single value that is zero or empty.
    const [integer = kind === ATTRIBUTE_KIND.integer ? 0n : undefined] = attribute.integers(ATTRIBUTE.integer);
    const [float = kind === ATTRIBUTE_KIND.float ? 0 : undefined] = attribute.floats(ATTRIBUTE.float);
    const [string = kind === ATTRIBUTE_KIND.string ? '' : undefined] = attribute.strings(ATTRIBUTE.string);
    const listOf = <Item>(single: Item | undefined, list: Item[]): Item[] =>
      single === undefined || list.length > 0 ? list : [single];
    return {
      integers: listOf(integer, attribute.integers(ATTRIBUTE_LISTS.integers)),
      floats: listOf(float, attribute.floats(ATTRIBUTE_LISTS.floats)),
      strings: listOf(string, attribute.strings(ATTRIBUTE_LISTS.strings)),
      tensor: tensor && readTensor(tensor, this.externalData),
      graph: graph && this.graph(graph),
      reference: attribute.string(ATTRIBUTE.reference),
    };
  }

  private attributes(attributes: readonly Message[]): Map<string, AttributeValue> {
    return new Map(attributes.map((attribute) => [attribute.string(ATTRIBUTE.name), this.attribute(attribute)]));
  }

  private node(node: Message): GraphNode {
    const domain = domainNamed(node.string(NODE.domain));
    return {
      name: node.string(NODE.name),
      operator: operatorName(domain, node.string(NODE.type), node.string(NODE.overload)),
      domain,
      inputs: node.strings(NODE.inputs),
      outputs: node.strings(NODE.outputs),
      attributes: this.attributes(node.messages(NODE.attributes)),
    };
  }

  graph(graph: Message): Graph {
    if (++this.depth > MOST_NESTED_GRAPHS) throw new Error(`graphs are nested more than ${MOST_NESTED_GRAPHS} deep`);
    if (graph.has(GRAPH.sparseInitializers)) throw new Error('sparse initializers are not supported');
    const nodes = graph.messages(GRAPH.nodes).map((node) => this.node(node));
    this.depth--;
    const tensors = graph.messages(GRAPH.initializers);
    return {
      nodes,
      initializers: new Map(tensors.map((tensor) => [nameOfTensor(tensor), readTensor(tensor, this.externalData)])),
      inputs: graph.messages(GRAPH.inputs).map(readPort),
      outputs: graph.messages(GRAPH.outputs).map(readPort),
    };
  }

  function(local: Message): [string, LocalFunction] {
    const domain = domainNamed(local.string(FUNCTION.domain));
    return [
      operatorName(domain, local.string(FUNCTION.name), local.string(FUNCTION.overload)),
      {
        inputs: local.strings(FUNCTION.inputs),
        outputs: local.strings(FUNCTION.outputs),
        defaults: this.attributes(local.messages(FUNCTION.defaults)),
        nodes: local.messages(FUNCTION.nodes).map((node) => this.node(node)),
        opsets: readOpsets(local.messages(FUNCTION.opsets)),
      },
    ];
  }
}

/** Decodes a model. Its weights are views of `bytes`, which must not change afterwards. */
export function readModel(bytes: Uint8Array, externalData: ExternalData): Model {
  const [model, reader] = [new Message(bytes), new ModelReader(externalData)];
  const graph = model.message(MODEL.graph);
  if (!graph) throw new Error('it has no graph');
  return {
    graph: reader.graph(graph),
    opsets: readOpsets(model.messages(MODEL.opsets)),
    functions: new Map(model.messages(MODEL.functions).map((local) => reader.function(local))),
  };
}

/** The inputs that a caller must give. Older files list the weights among the inputs too. */
export function requiredInputs({ inputs, initializers }: Graph): Port[] {
  return inputs.filter(({ name }) => !initializers.has(name));
}
