/** Loads and stores of every kind: plain, masked, packed, gathered and of single elements. */
import { linearize, product, range } from '../../../ir/index.ts';
import { arrayOf, showArray, sliceOf } from './arrays.ts';
import { mostOf, Type } from './types.ts';

/** A buffer with room for `dims` along its last dims, and indices from which they fit. */
function windowFor(p, element, dims) {
  const extents = [...range(p.below(2)).map(() => 1), ...dims.map(mostOf)];
  const shape = extents.map((size) => size + p.oneOf([0, 1, 3, size]));
  const buffer = arrayOf(p, 'memref', element, shape, 'at least');
  if (dims.length > 0 && buffer.strided.strides.at(-1) !== 1) return windowFor(p, element, dims);
  const starts = buffer.shape.map((size, dim) => p.index(p.below(size - extents[dim] + 1), size - extents[dim] + 1));
  return { buffer, starts, at: `${buffer.name}[${starts.map(({ name }) => name)}]` };
}

/** The operands and types of a masked access, up to its last. A row may run past the end where its mask is off. */
function maskedOperands(p, type, isPacked) {
  const overruns = !isPacked && type.rank === 1 && p.oneIn(3);
  const { buffer, starts, at } = windowFor(p, type.element, isPacked ? [type.count] : overruns ? [1] : type.dims);
  const mask = overruns
    ? p.op(`vector.create_mask ${p.index(buffer.shape.at(-1) - starts.at(-1).most).name} : ${type.mask}`)
    : p.mask(type.dims);
  return `${at}, ${mask}, ${p.value(type.small)} : ${buffer.type}, ${type.mask}, ${type}`;
}

export function load(p, type) {
  const { buffer, at } = windowFor(p, type.element, type.dims ?? []);
  return p.op(type.isVector ? `vector.load ${at} : ${buffer.type}, ${type}` : `memref.load ${at} : ${buffer.type}`);
}

export function maskedLoad(p, type) {
  if (type.rank === 0) return;
  const isPacked = type.isFixed && p.oneIn(3);
  return p.op(`vector.${isPacked ? 'expandload' : 'maskedload'} ${maskedOperands(p, type, isPacked)} into ${type}`);
}

/** The base and the operands of a gather or a scatter. Distances may be negative, and in plain memory leave the row. */
function scattered(p, type) {
  const counts = type.rank === 1 && p.oneIn(3);
  const row = counts ? type.count : 1 + p.below(6);
  const shape = [...range(p.below(2)).map(() => 1 + p.below(3)), row];
  const column = () => sliceOf(p, arrayOf(p, 'memref', type.element, [row, 3], 'at least'), [row], { dropped: [1] });
  const base = p.oneIn(4)
    ? column()
    : arrayOf(p, p.oneOf(['memref', 'memref', 'tensor']), type.element, shape, 'at least');
  const starts = base.shape.map((size, dim) =>
    p.below(counts && dim === base.shape.length - 1 ? size - row + 1 : size),
  );
  const [before, size] = base.layout
    ? [starts.at(-1), base.shape.at(-1)]
    : [linearize(starts, base.shape), product(base.shape)];
  const distances = new Type(type.dims, counts ? 'index' : p.oneOf(['index', 'i32', 'i16']));
  const operands = [
    counts ? p.op(`vector.step : ${distances}`) : p.input(distances, [-before, size - before]),
    p.mask(type.dims),
    p.value(type.small),
  ];
  const at = `${base.name}[${starts.map((start) => p.index(start).name)}]`;
  return {
    base,
    text: `${at} [${operands[0]}], ${operands.slice(1)} : ${base.type}, ${distances}, ${type.mask}, ${type}`,
  };
}

export function gather(p, type) {
  return type.rank > 0 && p.maybeMasked(`vector.gather ${scattered(p, type).text} into ${type}`, type.dims, type);
}

export function scatter(p) {
  const { base, text } = scattered(p, new Type(p.dims(1 + p.below(2)), p.element()));
  if (base.isTensor) showArray(p, base.with({ name: p.op(`vector.scatter ${text} -> ${base.type}`) }));
  else p.lines.push(`vector.scatter ${text}`);
}

export function store(p) {
  const type = p.type().small;
  const { buffer, at } = windowFor(p, type.element, type.dims ?? []);
  const operands = `${p.value(type, 'broadcast')}, ${at} : ${buffer.type}`;
  p.lines.push(type.isVector ? `vector.store ${operands}, ${type}` : `memref.store ${operands}`);
}

export function maskedStore(p) {
  const type = new Type(p.dims(p.oneOf([1, 1, 2])), p.element());
  const isPacked = type.isFixed && p.oneIn(3);
  p.lines.push(`vector.${isPacked ? 'compressstore' : 'maskedstore'} ${maskedOperands(p, type, isPacked)}`);
}
