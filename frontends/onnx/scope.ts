/** Translates the nodes of a graph, one after another. */
import { counted, DiagnosticError, fail, type Location, NamedLocation, type Value } from '../../api/index.ts';
import type { Code } from './arrays/code.ts';
import { constant, type Operand } from './arrays/operand.ts';
import { quoted } from './file/errors.ts';
import {
  type AttributeValue,
  type Graph,
  type GraphNode,
  type LocalFunction,
  labelOf,
  type Model,
  type Opsets,
} from './file/graph.ts';
import { type StoredTensor, whyImpossible } from './file/tensors.ts';
import { Node, type Surroundings } from './node.ts';
import { OPERATORS } from './operators/index.ts';

/** What all the scopes of one import share. */
export interface Translation extends Omit<Surroundings, 'inline'> {
  readonly model: Model;
  /** The nodes so far. */
  translated: number;
}

/** The call of a local function that a scope lies in; for the main graph, one with no attributes. */
interface Call {
  readonly opsets: Opsets;
  readonly attributes: ReadonlyMap<string, AttributeValue>;
}

/** A loop's body may be built more than once, so loops within loops can come to far more nodes than the file has. */
const MOST_TRANSLATED = 1_000_000;

/** A node can ask for what the IR cannot hold, such as a list of 2^40 items. The error then names the node. */
function blaming<Result>(loc: Location, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error) || error instanceof DiagnosticError || process.env.TERRACE_DEBUG === '1') throw error;
    fail(loc, `it cannot be translated: ${error.message}`);
  }
}

export class Scope implements Surroundings {
  readonly code: Code;
  private readonly values = new Map<string, Operand | undefined>();

  constructor(
    private readonly translation: Translation,
    private readonly call: Call = { opsets: translation.model.opsets, attributes: new Map() },
    private readonly outer?: Scope,
  ) {
    this.code = translation.code;
  }

  elementsOf(x: Operand, need: 'wanted' | 'required'): Value[] {
    return this.translation.elementsOf(x, need);
  }

  /** `inputs` stand for the graph's first inputs; one that is left out takes its initializer. */
  inline(graph: Graph, inputs: readonly (Operand | undefined)[]): Operand[] {
    const scope = new Scope(this.translation, this.call, this);
    for (const [name, stored] of graph.initializers) scope.values.set(name, this.weight(name, stored));
    if (inputs.length > graph.inputs.length)
      this.code.fail(`its graph takes ${counted(graph.inputs.length, 'input')}, but is given ${inputs.length}`);
    for (const [i, input] of inputs.entries()) if (input) scope.values.set(graph.inputs[i].name, input);
    scope.translateAll(graph.nodes);
    return graph.outputs.map(
      ({ name }) => scope.lookup(name) ?? this.code.fail(`the output ${quoted(name)} has no value`),
    );
  }

  /** A file of weights names each after its location. */
  private weight(name: string, stored: StoredTensor): Operand {
    const { builder } = this.code;
    const outer = builder.loc;
    builder.loc = new NamedLocation(name);
    const operand = constant(this.code, stored);
    builder.loc = outer;
    return operand;
  }

  private lookup(name: string): Operand | undefined {
    if (name === '' || this.values.has(name)) return this.values.get(name);
    return this.outer ? this.outer.lookup(name) : this.code.fail(`nothing computes ${quoted(name)}`);
  }

  private translateAll(nodes: readonly GraphNode[]): void {
    const { builder } = this.code;
    const outer: Location = builder.loc;
    for (const node of nodes) {
      const loc = new NamedLocation(labelOf(node));
      builder.loc = loc;
      if (++this.translation.translated > MOST_TRANSLATED)
        fail(loc, `the model unfolds to more than ${MOST_TRANSLATED} nodes`);
      const results = blaming(loc, () => this.translate(node));
      for (const [i, name] of node.outputs.entries()) {
        if (!name) continue;
        const obstacle = i < results.length ? whyImpossible(results[i]?.sizes ?? []) : 'there is no such output';
        if (obstacle) fail(loc, `its output ${quoted(name)}: ${obstacle}`);
        this.values.set(name, results[i]);
      }
    }
    builder.loc = outer;
  }

  private translate(node: GraphNode): readonly (Operand | undefined)[] {
    const inputs = node.inputs.map((name) => this.lookup(name));
    const attributes = new Map<string, AttributeValue>();
    for (const [name, written] of node.attributes) {
      const value = written.reference ? this.call.attributes.get(written.reference) : written;
      if (value) attributes.set(name, value);
    }
    const local = this.translation.model.functions.get(node.operator);
    if (local) return this.expand(local, inputs, attributes);
    const opset = this.call.opsets.get(node.domain) ?? this.code.fail('the model does not say which opset it is from');
    const translate = OPERATORS.get(node.operator) ?? this.code.fail('this operator is not supported');
    return [translate(new Node(this, opset, inputs, node.outputs, attributes))].flat();
  }

  private expand(
    local: LocalFunction,
    inputs: readonly (Operand | undefined)[],
    attributes: ReadonlyMap<string, AttributeValue>,
  ): (Operand | undefined)[] {
    if (inputs.length > local.inputs.length)
      this.code.fail(`the function takes ${counted(local.inputs.length, 'input')}, but is given ${inputs.length}`);
    const scope = new Scope(this.translation, {
      opsets: new Map([...this.call.opsets, ...local.opsets]),
      attributes: new Map([...local.defaults, ...attributes]),
    });
    for (const [i, name] of local.inputs.entries()) scope.values.set(name, inputs[i]);
    scope.translateAll(local.nodes);
    return local.outputs.map((name) => scope.lookup(name));
  }
}
