/** ONNX asks that a node follow those that it reads from, but tools that edit models do not all see to that. */
import { quoted, refuse } from './errors.ts';
import { type Graph, type GraphNode, graphsOf, labelOf } from './graph.ts';

const readBy = (node: GraphNode): string[] => [...node.inputs, ...graphsOf(node).flatMap(({ captured }) => captured)];

/** The names that a graph reads from those around it. */
export function capturedBy({ nodes, inputs, outputs, initializers }: Omit<Graph, 'captured'>): string[] {
  const own = new Set(['', ...inputs.map(({ name }) => name), ...nodes.flatMap((node) => node.outputs)]);
  const read = new Set([...nodes.flatMap(readBy), ...outputs.map(({ name }) => name)]);
  return [...read].filter((name) => !own.has(name) && !initializers.has(name));
}

function producersIn(nodes: readonly GraphNode[]): Map<string, GraphNode> {
  const producers = new Map<string, GraphNode>();
  for (const node of nodes) {
    for (const name of node.outputs.filter(Boolean)) {
      const other = producers.get(name);
      if (other) refuse(`both ${labelOf(other)} and ${labelOf(node)} compute ${quoted(name)}`);
      producers.set(name, node);
    }
  }
  return producers;
}

/** Nodes that are in order stay so. The search keeps its own stack, since a chain can be as long as the graph. */
export function inOrder(nodes: readonly GraphNode[]): GraphNode[] {
  const producers = producersIn(nodes);
  const [started, placed] = [new Set<GraphNode>(), new Set<GraphNode>()];
  const pending = nodes.toReversed();
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    const missing = readBy(node)
      .flatMap((name) => producers.get(name) ?? [])
      .filter((producer) => !placed.has(producer));
    if (missing.length === 0) {
      placed.add(node);
      pending.pop();
    } else if (started.has(node)) {
      refuse(`${labelOf(node)} depends on its own output`);
    }
    started.add(node);
    for (const producer of missing) pending.push(producer);
  }
  return [...placed];
}
