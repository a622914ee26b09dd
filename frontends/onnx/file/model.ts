/** Decodes a model file. The numbers of the fields are those of onnx.proto. */
import { dataTypeOf } from './data-types.ts';
import { about, quoted, refuse } from './errors.ts';
import {
  type AttributeValue,
  type Graph,
  type GraphNode,
  type LocalFunction,
  labelOf,
  MOST_NESTED,
  type Model,
  type Opsets,
  type Port,
  UNTYPED,
} from './graph.ts';
import { Message } from './message.ts';
import { capturedBy, inOrder } from './order.ts';
import { type ExternalData, inMemory, type Source } from './sources.ts';
import {
  nameOfTensor,
  readSparseTensor,
  readTensor,
  type Storage,
  type StoredTensor,
  typeOfTensor,
  valuesOfSparse,
} from './tensors.ts';

const MODEL = { graph: 7, opsets: 8, functions: 25 };
const OPSET = { domain: 1, version: 2 };
const GRAPH = { nodes: 1, initializers: 5, inputs: 11, outputs: 12, sparseInitializers: 15 };
const NODE = { inputs: 1, outputs: 2, name: 3, type: 4, attributes: 5, domain: 7, overload: 8 };
const ATTRIBUTE = {
  name: 1,
  float: 2,
  integer: 3,
  string: 4,
  tensor: 5,
  graph: 6,
  kind: 20,
  reference: 21,
  sparse: 22,
};
const ATTRIBUTE_LISTS = { floats: 7, integers: 8, strings: 9 };
const ATTRIBUTE_KIND = { float: 1, integer: 2, string: 3 };
const FUNCTION = { name: 1, inputs: 4, outputs: 5, nodes: 7, opsets: 9, domain: 10, defaults: 11, overload: 13 };
const PORT = { name: 1, type: 2, tensorType: 1, element: 1, shape: 2, dims: 1, size: 1, sizeName: 2 };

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
  const otherwise = declared ? 'sequences, maps, optionals and sparse tensors are not supported' : UNTYPED;
  return { name: port.string(PORT.name), type: tensor ? dataTypeOf(tensor.integer(PORT.element)) : otherwise, dims };
}

class ModelReader {
  readonly leftOut: string[] = [];
  private depth = 0;

  constructor(private readonly storage: Storage) {}

  private tensor(stored: Message, isSparse: boolean, owner: () => string): StoredTensor | undefined {
    const type = typeOfTensor(isSparse ? valuesOfSparse(stored) : stored);
    if (typeof type !== 'string')
      return about(owner, () => (isSparse ? readSparseTensor : readTensor)(stored, this.storage));
    this.leftOut.push(`${owner()}: ${type}`);
    return undefined;
  }

  private attribute(attribute: Message, owner: () => string): AttributeValue {
    const kind = attribute.integer(ATTRIBUTE.kind);
    const [sparse, graph] = [attribute.message(ATTRIBUTE.sparse), attribute.message(ATTRIBUTE.graph)];
    const tensor = sparse ?? attribute.message(ATTRIBUTE.tensor);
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
      tensor: tensor && this.tensor(tensor, tensor === sparse, owner),
      graph: graph && this.graph(graph),
      reference: attribute.string(ATTRIBUTE.reference),
    };
  }

  private attributes(attributes: readonly Message[], owner: () => string): Map<string, AttributeValue> {
    return new Map(attributes.map((attribute) => [attribute.string(ATTRIBUTE.name), this.attribute(attribute, owner)]));
  }

  private node(node: Message): GraphNode {
    const domain = domainNamed(node.string(NODE.domain));
    const head = {
      name: node.string(NODE.name),
      operator: operatorName(domain, node.string(NODE.type), node.string(NODE.overload)),
      domain,
      inputs: node.strings(NODE.inputs),
      outputs: node.strings(NODE.outputs),
    };
    return { ...head, attributes: this.attributes(node.messages(NODE.attributes), () => labelOf(head)) };
  }

  private initializers(graph: Message): Map<string, StoredTensor> {
    const initializers = new Map<string, StoredTensor>();
    for (const isSparse of [false, true]) {
      for (const stored of graph.messages(isSparse ? GRAPH.sparseInitializers : GRAPH.initializers)) {
        const name = nameOfTensor(isSparse ? valuesOfSparse(stored) : stored);
        const tensor = this.tensor(stored, isSparse, () => `the initializer ${quoted(name)}`);
        if (tensor) initializers.set(name, tensor);
      }
    }
    return initializers;
  }

  graph(graph: Message): Graph {
    if (++this.depth > MOST_NESTED) refuse(`graphs are nested more than ${MOST_NESTED} deep`);
    const parts = {
      nodes: inOrder(graph.messages(GRAPH.nodes).map((node) => this.node(node))),
      initializers: this.initializers(graph),
      inputs: graph.messages(GRAPH.inputs).map(readPort),
      outputs: graph.messages(GRAPH.outputs).map(readPort),
    };
    this.depth--;
    return { ...parts, captured: capturedBy(parts) };
  }

  function(local: Message): [string, LocalFunction] {
    const domain = domainNamed(local.string(FUNCTION.domain));
    const name = operatorName(domain, local.string(FUNCTION.name), local.string(FUNCTION.overload));
    return [
      name,
      {
        inputs: local.strings(FUNCTION.inputs),
        outputs: local.strings(FUNCTION.outputs),
        defaults: this.attributes(local.messages(FUNCTION.defaults), () => `the function ${quoted(name)}`),
        nodes: inOrder(local.messages(FUNCTION.nodes).map((node) => this.node(node))),
        opsets: readOpsets(local.messages(FUNCTION.opsets)),
      },
    ];
  }
}

/** What it gives holds no view of `bytes`: the weights come from `source`, which has the same contents. */
export function readModel(bytes: Uint8Array, external: ExternalData, source: Source = inMemory(bytes)): Model {
  const model = new Message(bytes);
  const keep: Storage['keep'] = (view) => source.part(view.byteOffset - bytes.byteOffset, view.length);
  const reader = new ModelReader({ keep, external });
  return {
    graph: reader.graph(model.message(MODEL.graph) ?? refuse('it has no graph, so it is cut short or no ONNX model')),
    opsets: readOpsets(model.messages(MODEL.opsets)),
    functions: new Map(model.messages(MODEL.functions).map((local) => reader.function(local))),
    leftOut: reader.leftOut,
  };
}
