/**
 * Transfers: masked, permuted, broadcast, scalable and out of bounds. A place says where one goes. Most places are
 * an earlier one with at most one thing changed, since that is where forwarding and hoisting go wrong.
 */

import { range } from '../../../ir/index.ts';
import { affineMap } from '../text.ts';
import { aliasOf, arrayAround, arrayOf, boxIn, showArray } from './arrays.ts';
import { isScalable, mostOf, Type } from './types.ts';

/** For each dim of the vector, the dim of a base of `rank` that it runs along; undefined for a broadcast. */
function lanesAlong(p, rank, broadcasts) {
  const used = broadcasts.filter((isBroadcast) => !isBroadcast).length;
  const dims = (p.oneIn(4) ? p.shuffled(range(rank)) : range(rank)).slice(rank - used);
  return broadcasts.map((isBroadcast) => (isBroadcast ? undefined : dims.shift()));
}

function startsFor(p, { array, along, type }) {
  return array.shape.map((size, dim) => {
    const lanes = type.dims[along.indexOf(dim)];
    const limit = lanes && p.oneIn(6) ? size + 2 : Math.max(size - mostOf(lanes ?? 1) + 1, 1);
    return p.index(p.oneIn(2) ? 0 : p.below(limit), limit);
  });
}

const maskDimsOf = ({ array, along, type }) => {
  const dims = array.shape.flatMap((_, dim) => type.dims[along.indexOf(dim)] ?? []);
  return dims.length > 0 ? dims : [1];
};

/** A mask that ends where the base does, under which every dim may promise to be in bounds. */
function clippingMask(p, place) {
  const { array, along, starts } = place;
  const bounds = array.shape.flatMap((size, dim) =>
    along.includes(dim) ? p.op(`arith.subi ${p.number(size, p.oneIn(2))}, ${starts[dim].name} : index`) : [],
  );
  return bounds.length > 0 && p.op(`vector.create_mask ${bounds} : ${new Type(maskDimsOf(place), 'i1')}`);
}

function withMask(p, place) {
  const clipping = p.oneIn(10) && clippingMask(p, place);
  return { ...place, mask: clipping || (p.oneIn(4) && p.mask(maskDimsOf(place))), isClipped: Boolean(clipping) };
}

const withStarts = (p, place) => withMask(p, { ...place, starts: startsFor(p, place) });

export function newPlace(p, type, { kind = p.oneOf(['memref', 'memref', 'tensor']), mayBroadcast = false } = {}) {
  const repeats = mayBroadcast && p.oneIn(4);
  const broadcasts = type.dims.map(() => repeats && p.oneIn(2));
  const rank = broadcasts.filter((isBroadcast) => !isBroadcast).length + p.oneOf([0, 0, 0, 1, 1, 2]);
  const along = lanesAlong(p, rank, broadcasts);
  const isSnug = p.oneIn(2);
  const shape = range(rank).map((dim) => {
    const lanes = type.dims[along.indexOf(dim)];
    if (!lanes) return p.oneOf([1, 2, 3]);
    return Math.max(mostOf(lanes) + (isSnug ? 0 : p.oneOf([0, 0, 1, 2, -1])), 1);
  });
  const array = arrayOf(p, kind, type.element, shape, p.oneOf(['any', 'at least']));
  return withStarts(p, { array, along, type: type.small });
}

/** Another array of the rank, which may alias this one, at the same indices where those are valid. */
function inOtherArray(p, place) {
  const { kind, element, shape } = place.array;
  const array = p.oneIn(3) ? arrayOf(p, kind, element, shape, 'any') : aliasOf(p, place.array);
  const isValid = place.starts.every(({ most }, dim) => place.along.includes(dim) || most < array.shape[dim]);
  return isValid ? { ...place, array, isClipped: false } : withStarts(p, { ...place, array });
}

/** With `mayReshape`, the vector's type may be the thing that changes. */
export function near(p, place, mayReshape = false) {
  const { type, along, array } = place;
  const turned = () => {
    const order = p.shuffled(range(type.rank));
    const [dims, lanes] = [type.dims, along].map((items) => order.map((dim) => items[dim]));
    return { ...place, type: type.withDims(dims), along: lanes };
  };
  const resized = () =>
    withMask(p, { ...place, type: type.withDims(type.dims.map((dim) => (p.oneIn(2) ? dim : p.oneOf([1, 2])))) });
  const changes = [
    () => withMask(p, place),
    () => withStarts(p, place),
    () => inOtherArray(p, place),
    () => inOtherArray(p, place),
    () =>
      withStarts(p, {
        ...place,
        along: lanesAlong(
          p,
          array.shape.length,
          along.map((dim) => dim === undefined),
        ),
      }),
    ...(mayReshape ? [turned, turned, resized] : []),
  ];
  return p.oneIn(2) ? place : p.oneOf(changes)();
}

/** The text of a transfer, given a function that spells the op from its mask operand and attributes. */
function transfer(p, place, spell, passthru, result) {
  const { array, along, starts, type, mask, isClipped } = place;
  const inBounds = along.map((dim, i) => {
    const fits = dim === undefined || isClipped || starts[dim].most + mostOf(type.dims[i]) <= array.shape[dim];
    return fits && (dim === undefined || !p.oneIn(4));
  });
  const attrs = `{in_bounds = [${inBounds}], permutation_map = ${affineMap(range(starts.length), along)}}`;
  const at = `${array.name}[${starts.map(({ name }) => name)}]`;
  if (!mask || p.oneIn(2)) return spell(at, `${mask ? `, ${mask}` : ''} ${attrs}`);
  const inner = spell(at, `${p.oneIn(10) ? `, ${p.mask(maskDimsOf(place))}` : ''} ${attrs}`);
  const operands = passthru && p.oneIn(4) ? [mask, p.input(type)] : mask;
  return `vector.mask ${operands} { ${inner} } : ${new Type(maskDimsOf(place), 'i1')}${result ? ` -> ${result}` : ''}`;
}

export function readAt(p, place, padding = p.oneIn(2) ? p.splat(place.type.scalar, 0) : p.input(place.type.scalar)) {
  const { array, type, along } = place;
  const spell = (at, rest) => `vector.transfer_read ${at}, ${padding}${rest} : ${array.type}, ${type}`;
  if (!along.includes(undefined)) p.pools.places.push(place);
  return p.op(transfer(p, place, spell, true, type));
}

/** Gives the place in what was written: for a tensor, that is a new one. */
export function writeAt(
  p,
  place,
  value = p.value(place.type, ...(p.oneIn(3) ? ['read', 'constant', 'insertSlice'] : [])),
) {
  const { array, type } = place;
  const spell = (at, rest) => `vector.transfer_write ${value}, ${at}${rest} : ${type}, ${array.type}`;
  const text = transfer(p, place, spell, false, array.isTensor && array.type);
  if (!array.isTensor) p.lines.push(text);
  const written = array.isTensor ? { ...place, array: array.with({ name: p.op(text) }) } : place;
  p.pools.places.push(written);
  return written;
}

/** A place near a recent one, or else a new one. */
export function somePlace(p) {
  const recent = p.oneOf(p.pools.places.slice(-2));
  if (recent && !p.oneIn(5)) return near(p, recent, true);
  return newPlace(p, new Type(p.dims(p.oneOf([0, 1, 1, 2, 2, 2, 3, 3])), p.element()));
}

export function read(p, type) {
  if (!type.isVector) return;
  const known = p.oneOf(p.pools.places.filter((place) => `${place.type}` === `${type}`));
  if (known && !p.oneIn(3)) return readAt(p, near(p, known));
  return readAt(p, p.oneIn(3) ? near(p, writeAt(p, newPlace(p, type))) : newPlace(p, type, { mayBroadcast: true }));
}

/** One write, or a few near each other. */
export function writes(p) {
  let place = writeAt(p, somePlace(p));
  while (p.oneIn(2)) place = writeAt(p, near(p, place, true));
  const seen = p.oneIn(2) ? near(p, place, true) : undefined;
  if (seen) p.show(readAt(p, seen), seen.type);
  if (place.array.isTensor) showArray(p, place.array);
}

export function showRead(p) {
  const place = somePlace(p);
  p.show(readAt(p, place), place.type);
}

/** Reads a vector, changes it and writes it back, as a loop that accumulates in memory does. */
export function update(p) {
  const place = somePlace(p);
  const { type } = place;
  const combine = type.isFloat ? 'maximumf' : 'addi';
  const changed = p.op(`arith.${combine} ${readAt(p, place)}, ${p.input(type)} : ${type}`);
  if (p.oneIn(2)) p.show(changed, type);
  const { array } = writeAt(p, p.oneIn(4) ? near(p, place) : place, changed);
  if (array.isTensor) showArray(p, array);
}

/** Reads or changes a buffer that transfers use, by another kind of op and perhaps through an alias. */
export function disturb(p) {
  const { array: used } = somePlace(p);
  if (used.isTensor) return;
  const { name, type, element, shape, whole } = p.oneIn(2) ? used : aliasOf(p, used);
  const at = `${name}[${shape.map((size) => p.index(p.below(size), size).name)}] : ${type}`;
  const value = p.input(whole.scalar);
  const fill = (buffer, scalar) => `linalg.fill ins(${scalar} : ${element}) outs(${buffer} : ${type})`;
  p.oneOf([
    () => p.lines.push(`memref.store ${value}, ${at}`),
    () => p.show(p.op(`memref.load ${at}`), element),
    () => p.lines.push(fill(name, value)),
    () => {
      const callee = p.fresh('@f');
      p.globals.push(`func.func private ${callee}(%m: ${type}, %x: ${element}) {\n${fill('%m', '%x')}\nreturn }`);
      p.lines.push(`func.call ${callee}(${name}, ${value}) : (${type}, ${element}) -> ()`);
    },
  ])();
}

/** Puts a tensor that was written, or a corner of it, into a larger one. */
export function insertWritten(p) {
  const type = new Type(p.dims(1 + p.below(2)), p.element());
  const written = writeAt(p, newPlace(p, type, { kind: 'tensor' })).array;
  const takesCorner = p.oneIn(2);
  const shape = written.shape.map((size) => (takesCorner ? 1 + p.below(size) : size));
  const { array, dropped } = arrayAround(p, written.with({ shape }));
  const { text, view } = boxIn(p, array, shape, { dropped });
  const corner = `[${shape.map(() => 0)}] ${text.match(/\[[^\]]*\]/g)[1]} [${shape.map(() => 1)}]`;
  const same = `tensor.cast ${written.name} : ${written.type} to ${view.type}`;
  if (takesCorner && dropped.length > 0) return;
  const source = takesCorner
    ? p.op(`tensor.extract_slice ${written.name}${corner} : ${written.type} to ${view.type}`)
    : written.type === view.type
      ? written.name
      : p.op(same);
  const name = p.op(`tensor.insert_slice ${source} into ${array.name}${text} : ${view.type} into ${array.type}`);
  showArray(p, array.with({ name }));
}

/** Transfers on a buffer whose elements are vectors. */
export function transferRows(p) {
  const row = new Type(p.dims(1 + p.below(2)), p.element());
  const count = 1 + p.below(3);
  const buffer = `memref<${count}x${row}>`;
  const name = p.op(`memref.alloca() : ${buffer}`);
  for (const at of range(count)) p.lines.push(`memref.store ${p.input(row)}, ${name}[${p.number(at)}] : ${buffer}`);
  const somewhere = () => {
    const rows = p.oneIn(2) || row.dims.some(isScalable) ? [] : [1 + p.below(3)];
    return [`${name}[${p.index(p.below(count), count).name}]`, row.withDims([...rows, ...row.dims])];
  };
  const masked = (text, { dims, rank }, result = '') => {
    const lanes = new Type(rank > row.rank ? dims.slice(0, 1) : [1], 'i1');
    return p.oneIn(3) ? `vector.mask ${p.mask(lanes.dims)} { ${text} } : ${lanes}${result}` : text;
  };
  const [[target, written], [source, type]] = [somewhere(), somewhere()];
  p.lines.push(masked(`vector.transfer_write ${p.value(written)}, ${target} : ${written}, ${buffer}`, written));
  const read = `vector.transfer_read ${source}, ${p.input(row)} : ${buffer}, ${type}`;
  p.show(p.op(masked(read, type, ` -> ${type}`)), type);
}
