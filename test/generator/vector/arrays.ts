/** Tensors and buffers, and views of them: strided, dynamic, reshaped, transposed and aliased. */

import { product, range } from '../../../ir/index.ts';
import { affineMap } from '../text.ts';
import { Type } from './types.ts';

const HIDDEN = Number.NaN;
const spell = (sizes) => sizes.map((size) => (Number.isNaN(size) ? '?' : size));
const hideSome = (p, sizes, odds) => sizes.map((size) => (p.oneIn(odds) ? HIDDEN : size));

/**
 * `kind` is `tensor` or `memref`. `shape` is what the sizes are, and `seen` what the type tells of them.
 * A `layout` too is what the type tells; a buffer that has none is row-major.
 */
export class ArrayValue {
  constructor(fields) {
    Object.assign(this, { seen: fields.shape, ...fields });
  }

  with(changes) {
    return new ArrayValue({ ...this, ...changes });
  }

  get isTensor() {
    return this.kind === 'tensor';
  }

  get isPlain() {
    return !this.layout && !this.seen.includes(HIDDEN);
  }

  get strided() {
    return this.layout ?? { offset: 0, strides: this.seen.map((_, dim) => product(this.seen.slice(dim + 1))) };
  }

  get type() {
    const { layout } = this;
    const strided = layout ? `, strided<[${spell(layout.strides)}], offset: ${spell([layout.offset])}>` : '';
    return `${this.kind}<${[...spell(this.seen), this.element].join('x')}${strided}>`;
  }

  /** A vector of all of it. */
  get whole() {
    return new Type(this.shape, this.element);
  }
}

export function showArray(p, array, lines = p.lines, zero = p.number(0)) {
  const { name, type, whole, shape } = array;
  const place = `${name}[${shape.map(() => zero)}]`;
  const read = array.isTensor
    ? `vector.transfer_read ${place}, ${p.input(whole.scalar)} : ${type}, ${whole}`
    : `vector.load ${place} : ${type}, ${whole}`;
  p.show(p.op(read, lines), whole, lines);
}

/** A global of the shape, or a view of a flat one. */
function globalBuffer(p, plain) {
  const { shape } = plain;
  const stored =
    shape.length > 1 && p.oneIn(3) ? plain.with({ shape: [product(shape)], seen: [product(shape)] }) : plain;
  const name = p.op(p.global(stored.type, p.contents(stored.whole)), p.prologue);
  const expanded = `memref.expand_shape ${name} [[${range(shape.length)}]] output_shape [${shape}] : ${stored.type} into ${plain.type}`;
  return plain.with({ name: stored === plain ? name : p.op(expanded, p.prologue) });
}

/** A global, or an allocation with a copy of one. The kernel prints it at the end. */
function localBuffer(p, plain) {
  const global = globalBuffer(p, plain);
  const allocation = p.oneOf([undefined, 'alloca', 'alloc']);
  const buffer = allocation ? plain.with({ seen: hideSome(p, plain.shape, 6) }) : global;
  if (allocation) {
    const sizes = plain.shape.flatMap((size, dim) => (Number.isNaN(buffer.seen[dim]) ? p.number(size, true) : []));
    buffer.name = p.op(`memref.${allocation}(${sizes}) : ${buffer.type}`, p.prologue);
    p.prologue.push(`memref.copy ${global.name}, ${buffer.name} : ${global.type} to ${buffer.type}`);
  }
  showArray(p, buffer, p.epilogue);
  if (allocation === 'alloc') p.epilogue.push(`memref.dealloc ${buffer.name} : ${buffer.type}`);
  if (!p.oneIn(6)) return buffer;
  const seen = blurred(p, buffer);
  return seen.with({ name: p.op(`memref.cast ${buffer.name} : ${buffer.type} to ${seen.type}`, p.prologue) });
}

/** Flat memory that `@main` prints after the call. Parameters that share it alias. */
function memoryFor(p, element, size) {
  const shared = p.memories.find((memory) => memory.element === element && memory.shape[0] >= size);
  if (shared && !p.oneIn(4)) return shared;
  const memory = new ArrayValue({ kind: 'memref', element, shape: [size + p.below(4)] });
  memory.name = p.op(p.global(memory.type, p.contents(memory.whole)), p.beforeCall);
  showArray(p, memory, p.afterCall, '%zero');
  p.memories.push(memory);
  return memory;
}

function bufferParameter(p, plain) {
  const isPlain = p.oneIn(2);
  const [offset, strides] = [isPlain ? 0 : p.below(3), []];
  let size = isPlain ? 1 : p.oneOf([1, 1, 2]);
  for (const dim of plain.shape.toReversed()) {
    strides.unshift(size);
    size = size * dim + (isPlain ? 0 : p.below(2));
  }
  const memory = memoryFor(p, plain.element, offset + size);
  const exact = plain.with({ layout: isPlain ? undefined : { offset, strides } });
  const view = p.op(
    `memref.reinterpret_cast ${memory.name} to offset: [${offset}], sizes: [${plain.shape}], strides: [${strides}] : ${memory.type} to ${exact.type}`,
    p.beforeCall,
  );
  const seen = blurred(p, exact);
  return seen.with({ name: p.parameter(`memref.cast ${view} : ${exact.type} to ${seen.type}`, seen.type) });
}

function tensorParameter(p, plain) {
  const contents = p.op(`arith.constant ${p.contents(plain.whole)} : ${plain.type}`, p.beforeCall);
  const seen = blurred(p, plain);
  return seen.with({ name: p.parameter(`tensor.cast ${contents} : ${plain.type} to ${seen.type}`, seen.type) });
}

/** The array under a type that tells less. */
function blurred(p, array) {
  const { layout } = array;
  return array.with({
    seen: hideSome(p, array.seen, 5),
    layout: layout && { offset: hideSome(p, [layout.offset], 3)[0], strides: hideSome(p, layout.strides, 6) },
  });
}

/** A box of `shape` in the array, whose other dims it drops. It has the slice's text, and the view, as yet unnamed. */
export function boxIn(p, array, shape, { dropped = [], isCorner = p.oneIn(3) } = {}) {
  const left = [...shape];
  const sizes = array.shape.map((_, dim) => (dropped.includes(dim) ? 1 : left.shift()));
  const steps = sizes.map((size, dim) => (2 * size - 1 <= array.shape[dim] && p.oneIn(6) ? 2 : 1));
  const offsets = sizes.map((size, dim) => (isCorner ? 0 : p.below(array.shape[dim] - (size - 1) * steps[dim])));
  const seenOffsets = isCorner ? offsets : hideSome(p, offsets, 5);
  const seenSizes = dropped.length > 0 ? sizes : hideSome(p, sizes, 6);
  const list = (items, seen) => `[${items.map((item, i) => (Number.isNaN(seen[i]) ? p.number(item, true) : item))}]`;
  const kept = (items) => items.filter((_, dim) => !dropped.includes(dim));
  const { offset, strides } = array.strided;
  const layout = {
    offset: seenOffsets.reduce((sum, at, dim) => (at === 0 ? sum : sum + at * strides[dim]), offset),
    strides: kept(strides.map((stride, dim) => stride * steps[dim])),
  };
  return {
    text: `${list(offsets, seenOffsets)} ${list(sizes, seenSizes)} [${steps}]`,
    view: array.with({ shape, seen: kept(seenSizes), layout: array.isTensor ? undefined : layout }),
  };
}

export function sliceOf(p, array, shape, options) {
  const { text, view } = boxIn(p, array, shape, options);
  const op = array.isTensor ? 'tensor.extract_slice' : 'memref.subview';
  return view.with({ name: p.op(`${op} ${array.name}${text} : ${array.type} to ${view.type}`) });
}

/** An array that has room for a slice of `shape`, and the dims that the slice drops. */
export function arrayAround(p, { kind, element, shape }) {
  const dropped = shape.length === 0 || p.oneIn(3) ? [p.below(shape.length + 1)] : [];
  const larger = shape.map((size) => size + p.oneOf([0, 0, 1, size]));
  const outer = dropped.length > 0 ? larger.toSpliced(dropped[0], 0, 1 + p.below(3)) : larger;
  return { array: arrayOf(p, kind, element, outer, 'at least'), dropped };
}

function reshaped(p, plain) {
  const { shape, kind, element } = plain;
  if (shape.length === 0) return undefined;
  const source = arrayOf(p, kind, element, shape.length > 1 ? [product(shape)] : [1, ...shape], 'exactly');
  if (!source.isPlain) return undefined;
  const op =
    shape.length > 1
      ? `expand_shape ${source.name} [[${range(shape.length)}]] output_shape [${shape}]`
      : `collapse_shape ${source.name} [[0, 1]]`;
  return plain.with({ name: p.op(`${kind}.${op} : ${source.type} into ${plain.type}`) });
}

function transposed(p, plain) {
  if (plain.isTensor || plain.shape.length < 2) return undefined;
  const source = arrayOf(p, plain.kind, plain.element, plain.shape.toReversed(), 'exactly');
  const { offset, strides } = source.strided;
  const view = plain.with({ seen: source.seen.toReversed(), layout: { offset, strides: strides.toReversed() } });
  const map = affineMap(range(strides.length), range(strides.length).reverse()).slice('affine_map<'.length, -1);
  return view.with({ name: p.op(`memref.transpose ${source.name} ${map} : ${source.type} to ${view.type}`) });
}

/** The same elements under another name: a cast, a view of all of them, or a choice between them and others. */
export function aliasOf(p, array) {
  const twin = p.oneOf(
    [...p.arrays, ...p.pools.views].filter((it) => `${[it.type, it.shape]}` === `${[array.type, array.shape]}`),
  );
  if (twin && p.oneIn(3)) {
    const condition = p.input(new Type(undefined, 'i1'));
    return array.with({ name: p.op(`arith.select ${condition}, ${array.name}, ${twin.name} : ${array.type}`) });
  }
  if (array.shape.length > 0 && p.oneIn(2))
    return sliceOf(
      p,
      array,
      array.shape.map((size) => (size > 1 && p.oneIn(3) ? size - 1 : size)),
    );
  return castOf(p, array);
}

function castOf(p, array) {
  const seen = blurred(p, array);
  return seen.with({ name: p.op(`${array.kind}.cast ${array.name} : ${array.type} to ${seen.type}`) });
}

function newArray(p, plain) {
  const array = (plain.isTensor ? tensorParameter : p.takesBuffers && !p.oneIn(4) ? bufferParameter : localBuffer)(
    p,
    plain,
  );
  p.arrays.push(array);
  return array;
}

const FITS = {
  exactly: (size, wanted) => size === wanted,
  'at least': (size, wanted) => size >= wanted,
  any: () => true,
};

/** An array that is in use already and has the rank of `shape` and sizes that `fit` it, or a new one or view of that shape. */
export function arrayOf(p, kind, element, shape, fit) {
  const known = [...p.arrays, ...p.pools.views].filter(
    (array) =>
      array.kind === kind &&
      array.element === element &&
      array.shape.length === shape.length &&
      array.shape.every((size, dim) => FITS[fit](size, shape[dim])),
  );
  if (known.length > 0 && !p.oneIn(3)) return p.oneOf(known);
  const plain = new ArrayValue({ kind, element, shape });
  const slice = () => {
    const { array, dropped } = arrayAround(p, plain);
    return sliceOf(p, array, shape, { dropped });
  };
  const ways = [slice, slice, slice, reshaped, transposed, () => castOf(p, newArray(p, plain))];
  const view = product(shape) <= 64 && p.oneIn(plain.isTensor ? 2 : 3) && p.oneOf(ways)(p, plain);
  if (view) p.pools.views.push(view);
  return view || newArray(p, plain);
}
