/** Translates the nodes of a graph, one after another. */
import { fail, type Location, NamedLocation, quote, type Value } from '../../api/index.ts';
import type { Code } from './arrays/code.ts';
import { constant, type Operand } from './arrays/operand.ts';
import type { AttributeValue, Graph, GraphNode, LocalFunction, Model, Opsets } from './file/model.ts';
import { Node, type Surroundings } from './node.ts';
import { OPERATORS } from './operators/index.ts';

/** What all the scopes of one import share. */
export interface Translation extends Omit<Surroundings, 'inline'> {
  readonly model: Model;
}

/** The call of a local function that a scope lies in; for the main graph, one with no attributes. */
interface Call {
  readonly opsets: Opsets;
  readonly attributes: ReadonlyMap<string, AttributeValue>;
  readonly callers: readonly LocalFunction[];
}

/** A node with no name goes by that of its first output. */
export function labelOf({ name, operator, outputs }: GraphNode): string {
  return `${name || outputs[0] || 'unnamed'} (${operator})`;
}

export class Scope implements Surroundings {
  readonly code: Code;
  private readonly values = new Map<string, Operand | undefined>();

  constructor(
    private readonly translation: Translation,
    private readonly call: Call = { opsets: translation.model.opsets, attributes: new Map(), callers: [] },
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
    for (const [name, stored] of graph.initializers) scope.values.set(name, constant(this.code, stored));
    if (inputs.length > graph.inputs.length)
      this.code.fail(`its graph takes ${graph.inputs.length} inputs, but is given ${inputs.length}`);
    for (const [i, input] of inputs.entries()) if (input) scope.values.set(graph.inputs[i].name, input);
    scope.translateAll(graph.nodes);
    return graph.outputs.map(
      ({ name }) => scope.lookup(name) ?? this.code.fail(`the output ${quote(name)} has no value`),
    );
  }

  private lookup(name: string): Operand | undefined {
    if (name === '' || this.values.has(name)) return this.values.get(name);
    return this.outer ? this.outer.lookup(name) : this.code.fail(`nothing before it computes ${quote(name)}`);
  }

  private translateAll(nodes: readonly GraphNode[]): void {
    const { builder } = this.code;
    const outer: Location = builder.loc;
    for (const node of nodes) {
      builder.loc = new NamedLocation(labelOf(node));
      const results = this.translate(node);
      for (const [i, name] of node.outputs.entries()) {
        if (name && i >= results.length) fail(builder.loc, `it has no output ${i}`);
        if (name) this.values.set(name, results[i]);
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
    const { callers, opsets } = this.call;
    if (callers.includes(local)) this.code.fail('the function calls itself');
    const scope = new Scope(this.translation, {
      opsets: new Map([...opsets, ...local.opsets]),
      attributes: new Map([...local.defaults, ...attributes]),
      callers: [...callers, local],
    });
    for (const [i, name] of local.inputs.entries()) scope.values.set(name, inputs[i]);
    scope.translateAll(local.nodes);
    return local.outputs.map((name) => scope.lookup(name));
  }
}
