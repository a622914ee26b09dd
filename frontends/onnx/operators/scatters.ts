/** Operators that write elements at positions that another tensor gives. Of two writes to one place, the later counts. */
import type { Mixed, Value } from '../../../api/index.ts';
import { requireEach } from '../arrays/checks.ts';
import { overwrite, slice } from '../arrays/layout.ts';
import type { Body } from '../arrays/loops.ts';
import { filled, type Operand, spellSizes } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { walk } from '../arrays/steps.ts';
import { BOOL, INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { axisOfElements, coordinatesIn, fromStart } from './gathers.ts';

const COMBINATIONS: Readonly<Record<string, Body>> = {
  add: (f, a, b) => (f.type === BOOL ? f.or(a, b) : f.add(a, b)),
  mul: (f, a, b) => f.mul(a, b),
  max: (f, a, b) => f.max(a, b),
  min: (f, a, b) => f.min(a, b),
};

function requireUpdates(x: Operand, updates: Operand, sizes: readonly Mixed[]): void {
  const { code } = x;
  const misfit = `the updates must be ${x.type.name}${spellSizes(sizes)}, not ${updates}`;
  code.require(updates.type === x.type && updates.rank === sizes.length, misfit);
  for (const [dim, size] of sizes.entries()) code.require(code.compare(updates.sizes[dim], '==', size), misfit);
}

function scatter(
  node: Node,
  x: Operand,
  updates: Operand,
  placeOf: (at: readonly Value[]) => readonly Mixed[],
): Operand {
  const combine = COMBINATIONS[node.choice('reduction', ['none', ...Object.keys(COMBINATIONS)])];
  const f = new Scalars(node.code.builder, x.type);
  return walk(updates.sizes, x, (target, at) => {
    const [place, update] = [placeOf(at), updates.at(at)];
    return target.set(place, combine ? combine(f, target.at(place), update) : update);
  });
}

function scatterElements(node: Node): Operand {
  const [x, indices, updates] = node.inputs(3);
  const axis = axisOfElements(node, x, indices);
  requireUpdates(x, updates, indices.sizes);
  return scatter(node, x, updates, (at: readonly Mixed[]) =>
    at.with(axis, fromStart(node.code, indices.sizeAt(at), x.sizes[axis])),
  );
}

function scatterND(node: Node): Operand {
  const [x, tuples, updates] = node.inputs(3);
  const [coordinates, outer] = [coordinatesIn(tuples, x, 0), tuples.rank - 1];
  requireUpdates(x, updates, [...tuples.sizes.slice(0, outer), ...x.sizes.slice(coordinates.length)]);
  return scatter(node, x, updates, (at) => [
    ...coordinates.map((indices, axis) => fromStart(node.code, indices.sizeAt(at.slice(0, outer)), x.sizes[axis])),
    ...at.slice(outer),
  ]);
}

/** `cache` with `updates` along an axis, from a start for each of the batch. They must lie within it. */
export function writeRuns(cache: Operand, updates: Operand, axis: number, starts: Operand): Operand {
  return walk([cache.sizes[0]], cache, (target, [i]) => {
    const offsets = cache.sizes.map((_, dim) => (dim === 0 ? i : dim === axis ? starts.sizeAt([i]) : 0));
    return overwrite(target, offsets, slice(updates, { 0: { offset: i, size: 1 } }));
  });
}

/** Writes a run of positions into a cache, from another start for each of the batch. */
function tensorScatter(node: Node): Operand {
  const [{ code }, [cache, updates]] = [node, node.inputs(2)];
  const axis = node.axis(node.int('axis', -2), cache.rank);
  if (axis === 0 || updates.rank !== cache.rank)
    node.fail(`${updates} cannot be written along axis ${axis} of ${cache}`);
  const [[batch], length, room] = [cache.sizes, updates.sizes[axis], cache.sizes[axis]];
  requireUpdates(cache, updates, cache.sizes.with(axis, length));
  code.require(code.compare(length, '<=', room), `${updates} is longer than ${cache}`);
  const starts = node.optional(2) ?? filled(code, INT64, [batch], 0);
  code.require(starts.rank === 1 && starts.type === INT64, `the starts must be a list of int64, not ${starts}`);
  code.agree(batch, starts.count, 'the size of the batch and the number of starts');
  if (node.choice('mode', ['linear', 'circular']) === 'circular')
    return scatter(node, cache, updates, (at: readonly Mixed[]) =>
      at.with(axis, code.mod(code.add(starts.sizeAt([at[0]]), at[axis]), code.max(room, 1))),
    );
  const fits: Body = (f, start) => f.compare(start, 'ule', code.integer(code.sub(room, length)));
  requireEach(starts, fits, `an update does not lie within ${cache}`);
  return writeRuns(cache, updates, axis, starts);
}

export const SCATTERS: Operators = {
  Scatter: scatterElements,
  ScatterElements: scatterElements,
  ScatterND: scatterND,
  TensorScatter: tensorScatter,
};
