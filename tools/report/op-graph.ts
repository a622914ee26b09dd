import type { Block } from '../../ir/graph/block.ts';
import type { Operation } from '../../ir/graph/operation.ts';
import { symbolNameOf } from '../../ir/graph/symbols.ts';
import type { Value } from '../../ir/graph/value.ts';
import { memo } from '../../ir/support/interned.ts';

const LONGEST_LINE = 60;

/** A quoted Graphviz label, which shows its lines as they are. */
function label(...lines: string[]): string {
  const shorten = (line: string): string =>
    line.length > LONGEST_LINE ? `${[...line].slice(0, LONGEST_LINE).join('')}...` : line;
  const literal = (line: string): string =>
    line
      .replace(/["\\]/g, '\\$&')
      .replaceAll('&', '&amp;')
      .replace(/\p{Cc}/gu, ' ');
  return `label="${lines.map((line) => literal(shorten(line))).join('\\n')}"`;
}

/** The ops as a Graphviz graph: values are solid edges, branches are dashed, and regions are boxes. */
export function opGraph(root: Operation): string {
  const ids = new Map<Operation | Value | Block, number>();
  const node = (item: Operation | Value | Block): string => `n${memo(ids, item, () => ids.size)}`;
  const lines: string[] = [];
  const edges: string[] = [];

  function addBlock(block: Block, position: number): void {
    if (!block.isEntry)
      lines.push(`subgraph cluster_${node(block)} {`, `${node(block)} [shape=plain ${label(`^bb${position}`)}];`);
    for (const arg of block.args)
      lines.push(`${node(arg)} [shape=ellipse ${label(`argument ${arg.index}`, `${arg.type}`)}];`);
    block.ops.forEach(addOp);
    if (!block.isEntry) lines.push('}');
  }

  function addOp(op: Operation): void {
    const symbol = symbolNameOf(op);
    const constant = op.def.spec.constant?.(op);
    const details = constant ? [`${constant}`] : op.results.map(({ type }) => `${type}`);
    if (op.regions.length > 0) lines.push(`subgraph cluster_${node(op)} {`);
    lines.push(`${node(op)} [${label(symbol === undefined ? op.name : `${op.name} @${symbol}`, ...details)}];`);
    for (const region of op.regions) region.blocks.forEach(addBlock);
    if (op.regions.length > 0) lines.push('}');
    for (const { value, index } of op.uses)
      edges.push(`${node(value.op ?? value)} -> ${node(op)}${op.uses.length > 1 ? ` [label=${index}]` : ''};`);
    for (const successor of op.successors) edges.push(`${node(op)} -> ${node(successor)} [style=dashed];`);
  }

  addOp(root);
  return `digraph ops {\n${['node [shape=box];', ...lines, ...edges].map((line) => `  ${line}\n`).join('')}}`;
}
