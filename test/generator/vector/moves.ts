/** Makers of the ops that move lanes about. Each gives undefined for a type that its op cannot have. */
import { allIndices, invertPermutation, product, range } from '../../../ir/index.ts';
import { isScalable, leastOf, resized, Type, widthOf } from './types.ts';

const ones = (items) => items.map(() => 1);
const MOVES = ['broadcast', 'shapeCast', 'transpose', 'fromElements', 'createMask', 'constantMask', 'constant'];

export function constant(p, type) {
  if (type.isFixed && p.oneIn(2)) return p.op(p.constant(type));
  return p.splat(type, p.oneOf([0, -1, undefined]));
}

export function transpose(p, type) {
  if (type.rank === 0) return;
  const order = p.oneIn(2) ? range(type.rank).reverse() : p.shuffled(range(type.rank));
  const from = type.withDims(invertPermutation(order).map((dim) => type.dims[dim]));
  const source = p.value(from, 'broadcast', 'contraction', p.oneOf(MOVES), p.oneOf(MOVES));
  return p.op(`vector.transpose ${source}, [${order}] : ${from} to ${type}`);
}

export function broadcast(p, type) {
  if (!type.isVector) return;
  const dims = type.dims.slice(p.oneOf([1, p.below(type.rank + 1)])).map((dim) => (p.oneIn(4) ? 1 : dim));
  const from = p.oneIn(4) ? type.withDims(dims) : type.withAnyDims(dims);
  return p.op(`vector.broadcast ${p.value(from, ...(p.oneIn(2) ? MOVES : []))} : ${from} to ${type}`);
}

/** Two broadcasts of one scalar, or else two vectors of any kind. */
function pairOf(p, first, second, ...likely) {
  if (!p.oneIn(6)) return [p.value(first), p.value(second, ...likely)];
  const scalar = p.value(first.scalar);
  return [first, second].map((type) =>
    type.isVector ? p.op(`vector.broadcast ${scalar} : ${type.element} to ${type}`) : scalar,
  );
}

function primeFactors(size) {
  const factor = range(2, size + 1).find((divisor) => size % divisor === 0);
  return factor ? [factor, ...primeFactors(size / factor)] : [];
}

/** As many lanes in other dims, of which as many are scalable. */
function regrouped(p, dims) {
  const scalable = dims.filter(isScalable).length;
  const sizes = range(Math.max(1 + p.below(3), scalable)).map(() => 1);
  for (const factor of primeFactors(product(dims.map(leastOf)))) sizes[p.below(sizes.length)] *= factor;
  const scaled = sizes.map((size, dim) => (dim < sizes.length - scalable ? size : `[${size}]`));
  return p.oneIn(3) ? p.shuffled(scaled) : scaled;
}

export function shapeCast(p, type) {
  if (!type.isVector) return;
  const squeezed = type.dims.filter((dim) => dim !== 1);
  const from = type.withDims(
    p.oneOf([
      () => regrouped(p, type.dims),
      () => regrouped(p, type.dims),
      () => [...type.dims, 1],
      () => squeezed,
      () => squeezed.toSpliced(p.below(squeezed.length + 1), 0, 1),
    ])(),
  );
  return p.op(`vector.shape_cast ${p.value(from, ...MOVES)} : ${from} to ${type}`);
}

export function bitCast(p, type) {
  if (!type.isVector || type.isFloat || type.element === 'index') return;
  const last = type.dims.at(-1) ?? 1;
  const bits = leastOf(last) * widthOf(type.element);
  const fits = (element) => {
    const count = bits / widthOf(element);
    return Number.isInteger(count) && count <= (type.rank > 0 ? 32 : 1) && element !== type.element;
  };
  const element = p.oneOf('i1 i2 i3 i4 i6 i8 i8 i12 i16 i16 i32 i32 i64 f16 f32'.split(' ').filter(fits));
  if (!element) return;
  const from = new Type(type.rank > 0 ? type.dims.with(-1, resized(last, bits / widthOf(element))) : [], element);
  // The bits of a computed float would show the sign of a zero, which the order of a sum may change.
  const source = from.isFloat
    ? p.input(from)
    : p.value(from, 'insert', 'insertSlice', 'cast', p.oneOf(['bitCast', 'constant']));
  return p.op(`vector.bitcast ${source} : ${from} to ${type}`);
}

function positionIn(p, dims) {
  return dims.map(leastOf).map((size) => (p.oneIn(5) ? p.index(p.below(size), size).name : p.below(size)));
}

export function extract(p, type) {
  if (type.isVector && type.rank === 0) return;
  const lead = type.isVector || p.oneIn(2) ? p.dims(p.oneOf([0, 1, 1, 1, 2, 2])) : [p.oneOf([4, 8, p.dim()])];
  const from = type.withDims([...lead, ...(type.dims ?? [])]);
  const others = [...MOVES, 'extract', 'insert', 'shuffle', 'slice', 'insertSlice'];
  const source = p.value(from, p.oneOf(others), p.oneOf(others), p.oneOf(['binary', 'load', 'read', 'bitCast']));
  return p.op(`vector.extract ${source}[${positionIn(p, lead)}] : ${type} from ${from}`);
}

/** A chain of inserts, which may replace every lane. */
export function insert(p, type) {
  if (!type.isVector) return;
  let whole: string | undefined;
  for (const _ of range(p.oneOf([1, 1, 2, 4]))) {
    const depth = p.oneIn(8) ? 0 : Math.min(type.rank, 1 + p.below(type.rank + 1));
    const part = type.withAnyDims(type.dims.slice(depth));
    const [value, dest] = whole ? [p.value(part), whole] : pairOf(p, part, type);
    whole = p.op(`vector.insert ${value}, ${dest}[${positionIn(p, type.dims.slice(0, depth))}] : ${part} into ${type}`);
  }
  return whole;
}

export function slice(p, type) {
  if (type.rank === 0) return;
  const cut = type.dims.slice(0, 1 + p.below(type.rank));
  const spare = cut.map((dim) => (isScalable(dim) ? 0 : p.oneOf([0, 1, 2, dim])));
  const from = type.withDims(type.dims.map((dim, i) => (spare[i] ? dim + spare[i] : dim)));
  const attrs = `offsets = [${spare.map((room) => p.below(room + 1))}], sizes = [${cut.map(leastOf)}], strides = [${ones(cut)}]`;
  const source = p.value(from, 'bitCast', 'insertSlice', 'broadcast', 'read', p.oneOf(MOVES));
  return p.op(`vector.extract_strided_slice ${source} {${attrs}} : ${from} to ${type}`);
}

export function insertSlice(p, type) {
  if (type.rank === 0) return;
  const lead = p.oneIn(2) ? 0 : p.below(type.rank);
  const box = type.dims.map((dim, i) => (i < lead ? 1 : isScalable(dim) || p.oneIn(3) ? dim : 1 + p.below(dim)));
  const offsets = type.dims.map((dim, i) => p.below(leastOf(dim) - leastOf(box[i]) + 1));
  const part = type.withDims(box.slice(lead));
  const operands = p.oneIn(6)
    ? [part, type].map((each) => constant(p, each))
    : pairOf(p, part, type, p.oneOf(['insertSlice', 'broadcast']));
  return p.op(
    `vector.insert_strided_slice ${operands} {offsets = [${offsets}], strides = [${ones(part.dims)}]} : ${part} into ${type}`,
  );
}

export function scalablePart(p, type) {
  if (type.rank !== 1) return;
  const size = leastOf(type.dims[0]);
  if (type.isFixed || p.oneIn(2)) {
    const from = type.withDims([`[${2 * size}]`]);
    return p.op(`vector.scalable.extract ${p.value(from)}[${size * p.below(2)}] : ${type} from ${from}`);
  }
  const length = size % 2 === 0 ? size / 2 : size;
  const part = type.withDims([p.oneOf([length, `[${length}]`])]);
  const at = length * p.below(size / length);
  return p.op(`vector.scalable.insert ${p.value(part)}, ${p.value(type)}[${at}] : ${part} into ${type}`);
}

export function shuffle(p, type) {
  if (type.rank === 0 || !type.isFixed) return;
  const [count, ...rest] = type.dims;
  const alternates = count % 2 === 0 && p.oneIn(3);
  const isZeroRank = type.rank === 1 && count <= 2 && p.oneIn(2);
  const rows = range(2).map(() => (isZeroRank ? 1 : alternates ? count / 2 : p.oneOf([count, 1, 2, 3])));
  const types = rows.map((size) => type.withDims(isZeroRank ? [] : [size, ...rest]));
  const mask = range(count).map((i) => (alternates ? (i >> 1) + (i % 2) * rows[0] : p.below(rows[0] + rows[1])));
  return p.op(`vector.shuffle ${pairOf(p, ...types)} [${mask}] : ${types}`);
}

export function interleave(p, type) {
  if (type.rank === 0) return;
  const last = type.dims.at(-1);
  const scaled = (factor) => type.withDims(type.dims.with(-1, resized(last, factor * leastOf(last))));
  if (leastOf(last) % 2 > 0 || p.oneIn(3))
    return p.oneOf(p.results(2, `vector.deinterleave ${p.value(scaled(2))} : ${scaled(2)} -> ${type}`));
  const half = `${type.dims}` === '2' && p.oneIn(2) ? type.withDims([]) : scaled(0.5);
  return p.op(`vector.interleave ${p.value(half)}, ${p.value(half)} : ${half} -> ${type}`);
}

function elementsOf(p, type, rank) {
  const from = type.withDims(range(rank).map(() => 1 + p.below(4)));
  return p.results(from.count, `vector.to_elements ${p.value(from, 'broadcast', 'fromElements')} : ${from}`);
}

export function toElements(p, type) {
  return type.isVector ? undefined : p.oneOf(elementsOf(p, type, p.below(3)));
}

/** The elements of a row of a vector, one by one. They are in order but for a rare swap. */
function extractedRow(p, type) {
  const from = type.withDims([2, ...regrouped(p, type.dims)]);
  const [source, row] = [p.value(from), p.below(2)];
  const lanes = [...allIndices(from.dims.slice(1))].map((at) =>
    p.op(`vector.extract ${source}[${[row, ...at]}] : ${type.element} from ${from}`),
  );
  return p.oneIn(3) ? p.shuffled(lanes) : lanes;
}

export function fromElements(p, type) {
  if (!type.isVector || !type.isFixed || type.count > 12) return;
  const drawn = (pool) => range(type.count).map(() => p.oneOf(pool));
  const elements = p.oneOf([
    () => drawn(range(1 + p.below(3)).map(() => p.value(type.scalar))),
    () => drawn(range(1 + p.below(4)).flatMap(() => elementsOf(p, type, p.oneOf([1, 1, 1, 1, 2])))),
    () => extractedRow(p, type),
  ])();
  return p.op(`vector.from_elements ${elements} : ${type}`);
}

export function step(p, type) {
  return type.rank === 1 && type.element === 'index' ? p.op(`vector.step : ${type}`) : undefined;
}
