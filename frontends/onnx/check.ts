/** What can be said against a model before the shapes of its inputs are known. */
import { counted, memo } from '../../api/light.ts';
import type { DataType } from './file/data-types.ts';
import { printable, quoted, refuse } from './file/errors.ts';
import {
  type Graph,
  type GraphNode,
  graphsOf,
  type LocalFunction,
  labelOf,
  MOST_NESTED,
  type Model,
  type Opsets,
  type Port,
  UNTYPED,
} from './file/graph.ts';
import { whyImpossible } from './file/tensors.ts';

/** A later version may give an operator another meaning. */
export const NEWEST_OPSET = 27;

/** The first opset in which these mean what they mean in opset 6. The others only lost hints before that. */
const FIRST_OPSETS = new Map(
  Object.entries({ Cast: 6, Selu: 6, Tile: 6, GlobalLpPool: 2, LpPool: 2, Pad: 2, Split: 2 }),
);

/** Functions are built anew for each call, so a few that each call the next twice would never be done. */
const MOST_CALLED_NODES = 200_000;

/** Why the caller cannot pass tensors of this type, if it cannot. */
export type WhyNotPassed = (type: DataType) => string | undefined;

/** The operators that can be translated, by name. */
export type Operators = Pick<ReadonlySet<string>, 'has'>;

function whyUnsupported({ operator, domain }: GraphNode, opsets: Opsets, operators: Operators): string | undefined {
  const [name, opset] = [printable(operator), opsets.get(domain)];
  if (!operators.has(operator)) return `the operator ${name} is not supported`;
  if (opset === undefined) return `the model states no opset for ${domain ? quoted(domain) : "ONNX's own operators"}`;
  const first = FIRST_OPSETS.get(operator) ?? 1;
  return opset < first ? `${name} is supported from opset ${first}, and the model has ${opset}` : undefined;
}

class Checker {
  /** The nodes that each reason applies to. */
  private readonly places = new Map<string, string[]>();
  /** The nodes that a call comes to, and how deep they lie. Undefined while the function is being looked at. */
  private readonly extents = new Map<LocalFunction, { count: number; height: number } | undefined>();
  private calledNodes = 0;
  private deepest = 0;

  constructor(
    private readonly model: Model,
    private readonly operators: Operators,
  ) {}

  get problems(): string[] {
    return [...this.places].map(([reason, places]) => `${reason}: ${places.join(', ')}`);
  }

  private note(reason: string | undefined, place: string): void {
    if (reason) memo(this.places, reason, () => []).push(place);
  }

  ports(ports: readonly Port[], role: 'input' | 'output', whyNotPassed?: WhyNotPassed): void {
    for (const { name, type, dims = [] } of ports) {
      const place = `the ${role} ${quoted(name)}`;
      if (typeof type !== 'string') this.note(whyNotPassed?.(type) ?? whyImpossible(dims), place);
      else if (type !== UNTYPED) this.note(type, place);
    }
  }

  opsets(opsets: Opsets, place: string): void {
    const opset = opsets.get('') ?? 0;
    if (opset > NEWEST_OPSET) this.note(`opset ${opset} is not supported (the newest is ${NEWEST_OPSET})`, place);
  }

  /** Gives the number of nodes, with the bodies of functions in place of their calls. */
  nodes(nodes: readonly GraphNode[], opsets: Opsets, depth: number, within = ''): number {
    this.reach(depth);
    let count = nodes.length;
    for (const node of nodes) {
      const local = this.model.functions.get(node.operator);
      if (local) count += this.call(node, local, opsets, depth);
      else this.note(whyUnsupported(node, opsets, this.operators), labelOf(node) + within);
      for (const graph of graphsOf(node)) {
        this.ports(graph.inputs, 'input');
        count += this.nodes(graph.nodes, opsets, depth + 1, ` in ${labelOf(node)}`);
      }
    }
    return count;
  }

  private reach(depth: number): void {
    if (depth > MOST_NESTED) refuse(`graphs and calls are nested more than ${MOST_NESTED} deep`);
    this.deepest = Math.max(this.deepest, depth);
  }

  private call(node: GraphNode, local: LocalFunction, opsets: Opsets, depth: number): number {
    const name = `the function ${quoted(node.operator)}`;
    const before = { calledNodes: this.calledNodes, deepest: this.deepest };
    if (!this.extents.has(local)) {
      this.extents.set(local, undefined);
      this.opsets(local.opsets, name);
      this.deepest = depth;
      const count = this.nodes(local.nodes, new Map([...opsets, ...local.opsets]), depth + 1, ` in ${name}`);
      this.extents.set(local, { count, height: this.deepest - depth });
      this.reach(before.deepest);
    }
    const { count, height } = this.extents.get(local) ?? refuse(`${name} calls itself`);
    this.reach(depth + height);
    this.calledNodes = before.calledNodes + count;
    if (this.calledNodes > MOST_CALLED_NODES)
      refuse(`with ${labelOf(node)}, the calls of functions come to more than ${MOST_CALLED_NODES} nodes`);
    return count;
  }
}

function checkNames({ inputs, outputs, nodes, initializers, captured }: Graph): void {
  if (outputs.length === 0) refuse('its graph has no outputs');
  const given = new Set<string>();
  for (const { name, type } of inputs) {
    if (!name || given.has(name)) refuse(name ? `two inputs are named ${quoted(name)}` : 'an input has no name');
    if (type === UNTYPED) refuse(`the input ${quoted(name)} has no type`);
    given.add(name);
  }
  for (const node of nodes) {
    const taken = node.outputs.find((name) => given.has(name) || initializers.has(name));
    if (taken) refuse(`${labelOf(node)} computes ${quoted(taken)}, which is an input or an initializer`);
  }
  for (const name of captured) {
    const reader = nodes.find((node) => [node.inputs, ...graphsOf(node).map((g) => g.captured)].flat().includes(name));
    refuse(`nothing computes ${quoted(name)}, which ${reader ? `${labelOf(reader)} reads` : 'is an output'}`);
  }
}

/** Refuses all that is not supported in one message, so that a user sees at once how far off a model is. */
export function checkModel(model: Model, operators: Operators, whyNotPassed?: WhyNotPassed): void {
  const { graph, opsets, leftOut } = model;
  const checker = new Checker(model, operators);
  checker.opsets(opsets, 'the model');
  checker.ports(
    graph.inputs.filter(({ name }) => !graph.initializers.has(name)),
    'input',
    whyNotPassed,
  );
  checker.nodes(graph.nodes, opsets, 0);
  checker.ports(graph.outputs, 'output', whyNotPassed);
  const problems = [...checker.problems, ...leftOut];
  if (problems.length === 1) refuse(problems[0]);
  if (problems.length > 1) refuse([`there are ${counted(problems.length, 'obstacle')}:`, ...problems].join('\n  '));
  checkNames(graph);
}
