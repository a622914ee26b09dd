/** Random programs of transfers: masked, permuted, scalable and out of bounds, on strided and dynamic views. */
import { product, range } from '../../ir/index.ts';

export const LARGEST_VSCALE = 2;

/** `[2]` is scalable. */
const leastOf = (dim) => Number(`${dim}`.replace(/\D/g, ''));
const isScalable = (dim) => `${dim}`.startsWith('[');
const mostOf = (dim) => leastOf(dim) * (isScalable(dim) ? LARGEST_VSCALE : 1);
const vectorOf = (dims, element = 'i32') => `vector<${[...dims, element].join('x')}>`;

/** A view of a flat buffer, and the type under which the kernel sees it. */
function randomView({ below, oneOf }) {
  const shape = range(oneOf([0, 1, 2, 2, 2, 3, 3])).map(() => oneOf([1, 1, 2, 3, 4]));
  const isPlain = below(3) > 0;
  const strides = [];
  let size = isPlain ? 1 : oneOf([1, 1, 2]);
  for (const dim of shape.toReversed()) {
    strides.unshift(size);
    size = size * dim + (isPlain ? 0 : below(2));
  }
  const offset = isPlain ? 0 : below(3);
  const typeOf = (sizes, steps) =>
    `memref<${[...sizes, 'i32'].join('x')}${isPlain ? '' : `, strided<[${steps}], offset: ${offset}>`}>`;
  const hide = (items, odds) => items.map((item) => (below(odds) === 0 ? '?' : item));
  const seenShape = hide(shape, 4);
  return {
    shape,
    size: size + offset,
    layout: `offset: [${offset}], sizes: [${shape}], strides: [${strides}]`,
    exactType: typeOf(shape, strides),
    type: typeOf(seenShape, hide(strides, 6)),
  };
}

class Kernel {
  lines = [];
  count = 0;

  constructor(choices, view) {
    Object.assign(this, choices, { view });
  }

  emit(op) {
    const name = `%v${this.count++}`;
    this.lines.push(`${name} = ${op}`);
    return name;
  }

  /** A constant, or an argument that hides the same number. */
  index(value) {
    return `%${this.below(3) === 0 ? 'n' : 'c'}${value}`;
  }

  /** A vector whose lanes differ. */
  vector(dims) {
    const first = 100 * (1 + this.count);
    if (!dims.some(isScalable)) {
      const count = product(dims);
      const flat = this.emit(`arith.constant dense<[${range(first, first + count)}]> : ${vectorOf([count])}`);
      return this.emit(`vector.shape_cast ${flat} : ${vectorOf([count])} to ${vectorOf(dims)}`);
    }
    const row = dims.slice(-1);
    const steps = this.emit(`vector.step : ${vectorOf(row, 'index')}`);
    const lanes = this.emit(`arith.index_cast ${steps} : ${vectorOf(row, 'index')} to ${vectorOf(row)}`);
    return this.emit(`vector.broadcast ${lanes} : ${vectorOf(row)} to ${vectorOf(dims)}`);
  }

  mask(dims) {
    const box = () => {
      const bounds = dims.map((dim) => this.index(this.below(2) ? Math.min(mostOf(dim), 5) : this.below(3)));
      return this.emit(`vector.create_mask ${bounds} : ${vectorOf(dims, 'i1')}`);
    };
    return this.below(3) > 0 ? box() : this.emit(`arith.xori ${box()}, ${box()} : ${vectorOf(dims, 'i1')}`);
  }

  place({ mayBroadcast = false } = {}) {
    const { below, oneOf, shuffled } = this;
    const { shape } = this.view;
    const all = range(shape.length);
    const along = (below(4) > 0 ? all : shuffled(all)).slice(oneOf([0, 0, 0, 1, 2]));
    if (mayBroadcast && below(3) === 0) along.splice(below(along.length + 1), 0, undefined);
    const dims = along.map((dim) => (dim === undefined ? 2 : oneOf([shape[dim], shape[dim], shape[dim], 1, 2, 3])));
    if (dims.length > 0 && below(8) === 0) dims.push(`[${Math.min(dims.pop(), 2)}]`);
    const starts = shape.map((size, dim) => (below(3) > 0 ? 0 : below(along.includes(dim) ? size + 2 : size)));
    const inBounds = along.map(
      (dim, i) => dim === undefined || (starts[dim] + mostOf(dims[i]) <= shape[dim] && below(4) > 0),
    );
    const maskDims = all.flatMap((dim) => dims[along.indexOf(dim)] ?? []);
    const maskType = vectorOf(maskDims.length > 0 ? maskDims : [1], 'i1');
    const map = `affine_map<(${all.map((dim) => `d${dim}`)}) -> (${along.map((dim) => (dim === undefined ? 0 : `d${dim}`))})>`;
    return {
      dims,
      type: vectorOf(dims),
      indices: `[${starts.map((start) => this.index(start))}]`,
      attrs: `{in_bounds = [${inBounds}], permutation_map = ${map}}`,
      mask: below(3) === 0 ? this.mask(maskDims.length > 0 ? maskDims : [1]) : undefined,
      maskEncloses: below(2) === 0,
      maskType,
    };
  }

  read({ dims, type, indices, attrs, mask, maskEncloses, maskType }) {
    const op = (operand) => `vector.transfer_read %m${indices}, %pad${operand} ${attrs} : ${this.view.type}, ${type}`;
    if (!mask || !maskEncloses) return this.emit(op(mask ? `, ${mask}` : ''));
    const passthru = this.below(4) === 0 ? `, ${this.vector(dims)}` : '';
    return this.emit(`vector.mask ${mask}${passthru} { ${op('')} } : ${maskType} -> ${type}`);
  }

  write({ type, indices, attrs, mask, maskEncloses, maskType }, value) {
    const op = (operand) =>
      `vector.transfer_write ${value}, %m${indices}${operand} ${attrs} : ${type}, ${this.view.type}`;
    this.lines.push(
      mask && maskEncloses ? `vector.mask ${mask} { ${op('')} } : ${maskType}` : op(mask ? `, ${mask}` : ''),
    );
  }

  print(value, type) {
    this.lines.push(`vector.print ${value} : ${type}`);
  }

  /** `shared` is a place that several statements use, so that some can be forwarded and others are in the way. */
  statement(shared, depth = 0) {
    const place = this.below(2) === 0 ? shared : this.place();
    const read = this.below(2) === 0 ? place : this.place({ mayBroadcast: true });
    const nested = (header) => {
      this.lines.push(`${header} {`);
      for (const _ of range(1 + this.below(2))) this.statement(shared, depth + 1);
      this.lines.push('}');
    };
    const simple = [
      () => this.print(this.read(read), read.type),
      () => this.write(place, this.vector(place.dims)),
      () => this.write(shared, this.vector(shared.dims)),
      () => {
        const sum = this.emit(`arith.addi ${this.read(place)}, ${this.vector(place.dims)} : ${place.type}`);
        this.print(sum, place.type);
        this.write(place, sum);
      },
      () => {
        const whole = this.read(read);
        if (this.below(2) === 0) this.write(place, this.vector(place.dims));
        const position = read.dims.map((dim) => this.below(leastOf(dim)));
        this.print(this.emit(`vector.extract ${whole}[${position}] : i32 from ${read.type}`), 'i32');
      },
    ];
    const compound = [
      () => nested(`scf.for %i${this.count++} = %c0 to ${this.index(this.oneOf([0, 2, 3]))} step %c1`),
      () => nested(`scf.if ${this.emit(`arith.cmpi eq, %n1, ${this.index(this.below(2))} : index`)}`),
    ];
    this.oneOf(depth < 2 ? [...simple, ...compound, compound[0]] : simple)();
  }
}

/** `main` runs a kernel on a view, and then prints all of the memory behind it. */
export function transferProgram(choices) {
  const view = randomView(choices);
  const kernel = new Kernel(choices, view);
  const shared = kernel.place();
  for (const _ of range(1 + choices.below(4))) kernel.statement(shared);
  const numbers = range(6);
  const constants = `${numbers.map((n) => `%c${n} = arith.constant ${n} : index`).join('\n')}\n%pad = arith.constant -1 : i32`;
  const [flat, contents] = [`memref<${view.size}xi32>`, vectorOf([view.size])];
  return `
    func.func @kernel(%m: ${view.type}, ${numbers.map((n) => `%n${n}: index`)}) {
      ${constants}
      ${kernel.lines.join('\n')}
      return
    }
    func.func @main() {
      ${constants}
      %flat = memref.alloca() : ${flat}
      %start = arith.constant dense<[${range(view.size)}]> : ${contents}
      vector.store %start, %flat[%c0] : ${flat}, ${contents}
      %exact = memref.reinterpret_cast %flat to ${view.layout} : ${flat} to ${view.exactType}
      %view = memref.cast %exact : ${view.exactType} to ${view.type}
      func.call @kernel(%view, ${numbers.map((n) => `%c${n}`)}) : (${view.type}, ${numbers.map(() => 'index')}) -> ()
      %end = vector.load %flat[%c0] : ${flat}, ${contents}
      vector.print %end : ${contents}
      return
    }`;
}
