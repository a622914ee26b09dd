/** Transfers through a scratch buffer that pads a copy, as promoting a partial tile leaves them. */
import { range } from '../../../ir/index.ts';
import { ArrayValue, arrayOf, sliceOf } from './arrays.ts';
import { readAt, writeAt } from './transfers.ts';
import { mostOf, Type } from './types.ts';

/** A new buffer, a place in it, a view of a part of it, and another buffer of that part's shape. */
function scratchFor(p, type) {
  const shape = [...(p.oneIn(6) ? [2] : []), ...type.dims.map(mostOf)];
  const scratch = new ArrayValue({ kind: 'memref', element: type.element, shape });
  scratch.name = p.op(`memref.alloca() : ${scratch.type}`);
  const box = shape.map((size) => 1 + p.below(size));
  const along = range(shape.length - type.rank, shape.length);
  const place = { array: scratch, type: type.small, along, starts: shape.map(() => p.index(0)) };
  if (p.oneIn(6)) place.starts[shape.length - 1] = p.index(1);
  if (p.oneIn(8)) place.mask = p.mask(type.dims);
  const part = sliceOf(p, scratch, box, { isCorner: !p.oneIn(6) });
  return { scratch, place, part, other: arrayOf(p, 'memref', type.element, box, 'exactly') };
}

const copy = (p, from, to) => p.lines.push(`memref.copy ${from.name}, ${to.name} : ${from.type} to ${to.type}`);
const fill = (p, value, { name, type, element }) =>
  p.lines.push(`linalg.fill ins(${value} : ${element}) outs(${name} : ${type})`);

export function readCopy(p, type) {
  if (type.rank === 0) return;
  const { scratch, place, part, other } = scratchFor(p, type);
  const padding = p.input(type.scalar);
  fill(p, p.oneIn(6) ? p.input(type.scalar) : padding, scratch);
  copy(p, other, part);
  if (p.oneIn(4)) fill(p, padding, p.oneOf([other, other, scratch]));
  return readAt(p, place, padding);
}

export function writeCopy(p) {
  const type = new Type(p.dims(1 + p.below(2)), p.element());
  const { scratch, place, part, other } = scratchFor(p, type);
  // What the write leaves unset must not be copied.
  if (place.mask || !type.isFixed || scratch.shape.length > type.rank || place.starts.at(-1).most > 0)
    fill(p, p.input(type.scalar), scratch);
  writeAt(p, place, p.input(type));
  if (p.oneIn(4)) fill(p, p.input(type.scalar), other);
  copy(p, part, other);
}
