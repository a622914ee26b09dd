/** Pieces of IR text that generators of programs share. */
import { range } from '../../ir/index.ts';

/** `dims` are the map's inputs, in order. An undefined result is a broadcast. */
export function affineMap(dims, results) {
  const names = (items) => items.map((dim) => (dim === undefined ? 0 : `d${dim}`));
  return `affine_map<(${names(dims)}) -> (${names(results)})>`;
}

/** The maps and iterator types of a generic op or a contraction, whose last operand has the loops that are parallel. */
export function loopAttributes(loops, operands) {
  const iterators = loops.map((loop) => (operands.at(-1).includes(loop) ? '"parallel"' : '"reduction"'));
  return `indexing_maps = [${operands.map((used) => affineMap(loops, used))}], iterator_types = [${iterators}]`;
}

/** Elements in row-major order, as the literal of a constant. */
export function dense(elements, shape) {
  const nested = (items, [rows, ...rest]) => {
    const size = items.length / rows;
    return rows === undefined
      ? items[0]
      : `[${range(rows).map((i) => nested(items.slice(i * size, (i + 1) * size), rest))}]`;
  };
  return `dense<${nested(elements, shape)}>`;
}
