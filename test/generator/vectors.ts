/** Small random programs around one vector op. Their values are small whole numbers, so float results are exact. */
import { product, range } from '../../ir/index.ts';

const sizeOf = (dim) => Number(`${dim}`.replace(/[[\]]/g, ''));
const isScalable = (dim) => typeof dim === 'string';
export const typeOf = (dims, element = 'i32') => `vector<${[...dims, element].join('x')}>`;
const typeOrScalar = (dims, element) => (dims.length > 0 ? typeOf(dims, element) : element);
const ones = (dims) => dims.map(() => 1);

/** Collects a function's body. Its inputs come from a caller, so that nothing in it folds. */
export class Program {
  lines = [];
  inputs = [];
  globals = [];

  constructor(
    public choose,
    public mayScale,
    public name,
  ) {}

  /** Dims of which at most one is scalable. */
  dims(rank, sizes = [1, 2, 3, 4]) {
    const { below, oneOf } = this.choose;
    const scalable = this.mayScale && below(3) === 0 ? below(rank || 1) : -1;
    return range(rank).map((dim) => (dim === scalable ? `[${oneOf([1, 2])}]` : oneOf(sizes)));
  }

  input(dims, element = 'i32', type = typeOrScalar(dims, element)) {
    return `%a${this.inputs.push({ dims, element, type }) - 1}`;
  }

  op(text) {
    const name = `%v${this.lines.length}`;
    this.lines.push(`${name} = ${text}`);
    return name;
  }

  show(value, type) {
    this.lines.push(`vector.print ${value} : ${type}`);
  }

  /** Shows the result of an op, which half of the time stands in a `vector.mask`. */
  showMasked(text, maskDims, type) {
    const masked = `vector.mask ${this.input(maskDims, 'i1')} { ${text} } : ${typeOf(maskDims, 'i1')} -> ${type}`;
    this.show(this.op(this.choose.below(2) ? masked : text), type);
  }

  /** Scrambled lane numbers. */
  private inputText({ dims, element, type }, i) {
    const count = product(dims.map(sizeOf));
    const flat = [dims.some(isScalable) ? `[${count}]` : count];
    const [numbers, wide] = [typeOf(flat, 'index'), typeOf(flat, 'i64')];
    const cast =
      { f32: 'arith.sitofp', f16: 'arith.sitofp' }[element] ??
      (element === 'index' ? 'arith.index_cast' : 'arith.trunci');
    return `%s${i} = vector.step : ${numbers}
      %w${i} = arith.index_cast %s${i} : ${numbers} to ${wide}
      %k${i} = arith.constant dense<${1 + this.choose.below(50)}> : ${wide}
      %n${i} = arith.constant dense<${element.startsWith('f') || element === 'index' ? 7 : 251}> : ${wide}
      %x${i} = arith.addi %w${i}, %k${i} : ${wide}
      %y${i} = arith.muli %x${i}, %x${i} : ${wide}
      %z${i} = arith.muli %y${i}, %x${i} : ${wide}
      %r${i} = arith.remui %z${i}, %n${i} : ${wide}
      %f${i} = ${cast} %r${i} : ${wide} to ${typeOf(flat, element)}
      %a${i} = ${type === element ? `vector.extract %f${i}[0] : ${element} from` : `vector.shape_cast %f${i} :`} ${typeOf(flat, element)} ${type === element ? '' : `to ${type}`}`;
  }

  /** The function `@NAME`, and `@NAME_body`, which it calls. */
  text() {
    const { name } = this;
    const types = this.inputs.map(({ type }) => type);
    return `${this.globals.join('\n')}
    func.func @${name}_body(${types.map((type, i) => `%a${i}: ${type}`)}) {
      ${range(5)
        .map((i) => `%c${i} = arith.constant ${i} : index`)
        .join('\n')}
      ${this.lines.join('\n')}
      return
    }
    func.func @${name}() {
      ${this.inputs.map((input, i) => this.inputText(input, i)).join('\n')}
      call @${name}_body(${types.map((_, i) => `%a${i}`)}) : (${types}) -> ()
      return
    }`;
  }
}

const KINDS = { i32: ['add', 'add', 'mul', 'maxsi', 'xor'], f32: ['add', 'add', 'maximumf'] };

/** An element type, and a kind that combines it. */
function arithmetic({ oneOf }) {
  const element = oneOf(['i32', 'f32']);
  return { element, kind: oneOf(KINDS[element]), suffix: element[0] };
}

/** An operand of these dims that a transpose, a broadcast or an extension may have made. */
function derived(p, dims, element, way) {
  const type = typeOf(dims, element);
  if (way === 'transpose') {
    const order = range(dims.length).reverse();
    return p.op(
      `vector.transpose ${p.input(dims.toReversed(), element)}, [${order}] : ${typeOf(dims.toReversed(), element)} to ${type}`,
    );
  }
  if (way === 'broadcast')
    return p.op(
      `vector.broadcast ${p.input(dims.slice(1), element)} : ${typeOrScalar(dims.slice(1), element)} to ${type}`,
    );
  if (way !== 'extend') return p.input(dims, element);
  const [narrow, cast] = element === 'f32' ? ['f16', 'extf'] : ['i8', p.choose.oneOf(['extsi', 'extsi', 'extui'])];
  return p.op(`arith.${cast} ${p.input(dims, narrow)} : ${typeOf(dims, narrow)} to ${type}`);
}
const WAYS = ['plain', 'transpose', 'broadcast', 'extend'];

export function contraction(p) {
  const { below, oneOf, shuffled } = p.choose;
  const { element, kind } = arithmetic(p.choose);
  // Each loop is named by the operands that use it.
  const uses = oneOf([
    ['la', 'ra', 'lr'],
    shuffled(['lr', ...range(below(4)).map(() => oneOf(['la', 'ra', 'lra', 'lr']))]),
    ['l', 'ra', 'lr'],
    ['lra', 'lr'],
  ]);
  const sizes = p.dims(uses.length);
  const loops = [...'lra'].map((operand) =>
    shuffled(range(uses.length).filter((loop) => uses[loop].includes(operand))),
  );
  const [lhs, rhs, acc] = loops.map((used) => used.map((loop) => sizes[loop]));
  const maps = loops.map((used) => `affine_map<(${uses.map((_, i) => `d${i}`)}) -> (${used.map((i) => `d${i}`)})>`);
  const iterators = uses.map((use) => (use.includes('a') ? '"parallel"' : '"reduction"'));
  const way = oneOf(WAYS);
  const factor = way === 'plain' && below(2) ? { i32: 'i8', f32: 'f16' }[element] : element;
  const result = typeOrScalar(acc, element);
  const turnsResult = acc.length > 1 && below(4) === 0;
  const operands = [
    derived(p, lhs, factor, way),
    derived(p, rhs, factor, below(2) ? way : 'plain'),
    derived(p, acc, element, turnsResult ? 'transpose' : 'plain'),
  ];
  const text = `vector.contract {indexing_maps = [${maps}], iterator_types = [${iterators}], kind = #vector.kind<${kind}>} ${operands} : ${typeOf(lhs, factor)}, ${typeOf(rhs, factor)} into ${result}`;
  if (!turnsResult) return p.showMasked(text, sizes, result);
  const turned = typeOf(acc.toReversed(), element);
  p.show(p.op(`vector.transpose ${p.op(text)}, [${range(acc.length).reverse()}] : ${result} to ${turned}`), turned);
}

export function outerProduct(p) {
  const { element, kind, suffix } = arithmetic(p.choose);
  const dims = [...p.dims(1).map((dim) => sizeOf(dim)), ...p.dims(p.choose.below(2))];
  const [lhs, rhs, type] = [
    typeOf(dims.slice(0, 1), element),
    typeOrScalar(dims.slice(1), element),
    typeOf(dims, element),
  ];
  const [a, b] = [p.input(dims.slice(0, 1), element), p.input(dims.slice(1), element)];
  p.showMasked(
    `vector.outerproduct ${a}, ${b}, ${p.input(dims, element)} {kind = #vector.kind<${kind}>} : ${lhs}, ${rhs}`,
    dims,
    type,
  );
  if (dims.length < 2) return;
  const turned = typeOf(dims.toReversed(), element);
  const columns = p.op(
    `vector.transpose ${p.op(`vector.broadcast ${a} : ${lhs} to ${turned}`)}, [1, 0] : ${turned} to ${type}`,
  );
  p.show(p.op(`arith.mul${suffix} ${p.op(`vector.broadcast ${b} : ${rhs} to ${type}`)}, ${columns} : ${type}`), type);
}

export function multiReduction(p) {
  const { element, kind, suffix } = arithmetic(p.choose);
  const dims = p.dims(1 + p.choose.below(3));
  const reduced = range(dims.length).filter(() => p.choose.below(3) > 0);
  const kept = dims.filter((_, dim) => !reduced.includes(dim));
  const [type, result] = [typeOf(dims, element), typeOrScalar(kept, element)];
  const source = p.op(`arith.mul${suffix} ${p.input(dims, element)}, ${p.input(dims, element)} : ${type}`);
  p.showMasked(
    `vector.multi_reduction <${kind}>, ${source}, ${p.input(kept, element)} [${reduced}] : ${type} to ${result}`,
    dims,
    result,
  );
}

export function reductions(p) {
  const { element, kind, suffix } = arithmetic(p.choose);
  const dims = p.dims(1, [1, 2, 4]);
  const type = typeOf(dims, element);
  const zero = p.op(`arith.constant dense<${element === 'f32' ? '0.0' : 0}> : ${type}`);
  const padded = p.op(`arith.add${suffix} ${p.input(dims, element)}, ${zero} : ${type}`);
  const first = p.op(`vector.reduction <${kind}>, ${padded}, ${p.input([], element)} : ${type} into ${element}`);
  p.showMasked(
    `vector.reduction <${kind}>, ${p.input(dims, element)}, ${first} : ${type} into ${element}`,
    dims,
    element,
  );
}

export function scan(p) {
  const { element, kind } = arithmetic(p.choose);
  const dims = p.dims(1 + p.choose.below(3));
  const dim = p.choose.below(dims.length);
  const [type, rest] = [typeOf(dims, element), typeOf(dims.toSpliced(dim, 1), element)];
  const operands = [p.input(dims, element), p.input(dims.toSpliced(dim, 1), element, rest)];
  p.lines.push(
    `%all, %last = vector.scan <${kind}>, ${operands} {inclusive = ${p.choose.below(2) === 0}, reduction_dim = ${dim}} : ${type}, ${rest}`,
  );
  p.show('%all', type);
  p.show('%last', rest);
}

export function transpose(p) {
  const dims = p.choose.below(6) === 0 ? p.choose.shuffled([16, 16, 1]) : p.dims(2 + p.choose.below(2));
  const order = p.choose.shuffled(range(dims.length));
  const result = typeOf(order.map((dim) => dims[dim]));
  p.show(p.op(`vector.transpose ${p.input(dims)}, [${order}] : ${typeOf(dims)} to ${result}`), result);
}

export function shapeCast(p) {
  const { shuffled, below } = p.choose;
  const factors = p.dims(4);
  const grouped = () => {
    const [items, groups] = [shuffled(factors), [[], [], []]];
    for (const item of items) groups[isScalable(item) ? 2 : below(3)].push(item);
    const merged = (group) => (group.some(isScalable) ? `[${product(group.map(sizeOf))}]` : product(group));
    return groups.filter((group) => group.length > 0).map(merged);
  };
  const [from, to] = [grouped(), grouped()];
  p.show(p.op(`vector.shape_cast ${p.input(from)} : ${typeOf(from)} to ${typeOf(to)}`), typeOf(to));
}

export function broadcast(p) {
  const dims = p.dims(1 + p.choose.below(3));
  const source = dims.slice(p.choose.below(dims.length + 1)).map((dim) => p.choose.oneOf([dim, dim, 1]));
  const from = p.choose.oneOf([typeOf(source), typeOrScalar(source, 'i32')]);
  p.show(p.op(`vector.broadcast ${p.input(source, 'i32', from)} : ${from} to ${typeOf(dims)}`), typeOf(dims));
}

/** A slice taken from a vector and one put into it, before or after a bit cast. */
export function slices(p) {
  const { below } = p.choose;
  const dims = [...p.dims(below(3)), p.choose.oneOf([4, 8, 16])];
  const [type, halved] = [typeOf(dims, 'i16'), dims.with(-1, dims.at(-1) / 2)];
  const box = dims.map((dim) => (isScalable(dim) ? dim : 1 + below(dim)));
  const offsets = dims.map((dim, i) => below(sizeOf(dim) - sizeOf(box[i]) + 1));
  const whole = p.op(`vector.bitcast ${p.input(halved)} : ${typeOf(halved)} to ${type}`);
  const count = 1 + below(dims.length);
  const taken = typeOf([...box.slice(0, count), ...dims.slice(count)], 'i16');
  const attrs = `offsets = [${offsets.slice(0, count)}], sizes = [${box.slice(0, count).map(sizeOf)}], strides = [${ones(range(count))}]`;
  p.show(p.op(`vector.extract_strided_slice ${whole} {${attrs}} : ${type} to ${taken}`), taken);
  p.show(p.op(`vector.extract ${whole}[${offsets}] : i16 from ${type}`), 'i16');
  const part = box.slice(below(dims.length));
  const [dest, row] = [p.input(dims, 'i16'), dims.slice(-1)];
  for (const changed of [
    `vector.insert_strided_slice ${p.input(part, 'i16')}, ${dest} {offsets = [${offsets}], strides = [${ones(part)}]} : ${typeOf(part, 'i16')} into ${type}`,
    `vector.insert ${p.input(row, 'i16')}, ${dest}[${offsets.slice(0, -1)}] : ${typeOf(row, 'i16')} into ${type}`,
  ]) {
    p.show(p.op(`vector.bitcast ${p.op(changed)} : ${type} to ${typeOf(halved)}`), typeOf(halved));
  }
}

export function lanes(p) {
  const { below } = p.choose;
  const dims = p.dims(1 + below(2));
  const last = dims.at(-1);
  const [type, doubled] = [typeOf(dims), typeOf(dims.with(-1, isScalable(last) ? `[${2 * sizeOf(last)}]` : 2 * last))];
  const both = p.op(`vector.interleave ${p.input(dims)}, ${p.input(dims)} : ${type} -> ${doubled}`);
  p.lines.push(
    `%even, %odd = vector.deinterleave ${p.op(`arith.addi ${both}, ${both} : ${doubled}`)} : ${doubled} -> ${type}`,
  );
  p.show(both, doubled);
  p.show('%odd', type);
  const floats = typeOf(dims, 'f32');
  p.show(p.op(`vector.fma ${range(3).map(() => p.input(dims, 'f32'))} : ${floats}`), floats);
  p.show(p.op(`vector.step : ${typeOf([last], 'index')}`), typeOf([last], 'index'));
  const bounds = dims.map(() => (below(2) ? `%c${below(5)}` : p.op(`arith.subi ${p.input([], 'index')}, %c2 : index`)));
  p.show(p.op(`vector.create_mask ${bounds} : ${typeOf(dims, 'i1')}`), typeOf(dims, 'i1'));
}

export function elements(p) {
  const { below, oneOf } = p.choose;
  const rest = oneOf([[], [], [2]]);
  const shapes = range(2 + below(4)).map(() => [1 + below(4), ...rest]);
  const sources = shapes.map((shape) => p.input(shape));
  const all = shapes.flatMap((shape, i) => {
    p.lines.push(`%e${i}:${product(shape)} = vector.to_elements ${sources[i]} : ${typeOf(shape)}`);
    return range(product(shape)).map((lane) => `%e${i}#${lane}`);
  });
  const made = [1 + below(8), ...rest];
  p.show(p.op(`vector.from_elements ${range(product(made)).map(() => oneOf(all))} : ${typeOf(made)}`), typeOf(made));
  const mask = range(made[0]).map(() => below(shapes[0][0] + shapes[1][0]));
  p.show(
    p.op(`vector.shuffle ${sources.slice(0, 2)} [${mask}] : ${typeOf(shapes[0])}, ${typeOf(shapes[1])}`),
    typeOf(made),
  );
}

export function elementwise(p) {
  const { below, oneOf } = p.choose;
  const dims = p.dims(1 + below(3));
  const [type, way] = [typeOf(dims), oneOf(WAYS)];
  const rhs = below(3) ? derived(p, dims, 'i32', way) : p.op(`arith.constant dense<3> : ${type}`);
  const difference = p.op(`arith.subi ${derived(p, dims, 'i32', way)}, ${rhs} : ${type}`);
  const chosen = p.op(`arith.select ${p.input([], 'i1')}, ${difference}, ${derived(p, dims, 'i32', way)} : ${type}`);
  const position = dims.slice(0, below(dims.length + 1)).map((dim) => below(sizeOf(dim)));
  const part = typeOrScalar(dims.slice(position.length), 'i32');
  p.show(p.op(`vector.extract ${chosen}[${position}] : ${part} from ${type}`), part);
}

/** A filled buffer, and a function that prints all of it. */
function buffer(p, element, shape = [6, 8]) {
  const type = `memref<${shape.join('x')}x${element}>`;
  const seen = p.choose.below(4) === 0 ? `memref<?x?x${element}>` : type;
  p.globals.push(`memref.global "private" @${p.name}_buffer : ${type} = dense<1>`);
  const name = p.op(`memref.cast ${p.op(`memref.get_global @${p.name}_buffer : ${type}`)} : ${type} to ${seen}`);
  const whole = typeOf(shape, element);
  p.lines.push(`vector.store ${p.input(shape, element)}, ${name}[%c0, %c0] : ${seen}, ${whole}`);
  return { name, type: seen, showAll: () => p.show(p.op(`vector.load ${name}[%c0, %c0] : ${seen}, ${whole}`), whole) };
}

export function memory(p) {
  const { below, oneOf } = p.choose;
  const { name, type, showAll } = buffer(p, 'i32');
  const dims = [oneOf([1, 2, 4]), oneOf([1, 2, 4])];
  const [vector, place] = [typeOf(dims), `${name}[%c${below(3)}, %c${below(5)}]`];
  const loaded = p.op(`vector.load ${place} : ${type}, ${vector}`);
  p.lines.push(
    `vector.store ${p.op(`vector.broadcast ${p.input([])} : i32 to ${vector}`)}, ${place} : ${type}, ${vector}`,
  );
  p.show(p.op(`vector.extract ${loaded}[${dims.map(below)}] : i32 from ${vector}`), 'i32');
  const order = oneOf([
    [0, 1],
    [1, 0],
  ]);
  const maskDims = order.map((dim) => dims[dim]);
  const attrs = `${below(2) ? `, ${p.input(maskDims, 'i1')}` : ''} {permutation_map = affine_map<(d0, d1) -> (${order.map((dim) => `d${dim}`)})>}`;
  p.show(p.op(`vector.transfer_read ${name}[%c4, %c3], ${p.input([])}${attrs} : ${type}, ${vector}`), vector);
  p.lines.push(`vector.transfer_write ${p.input(dims)}, ${name}[%c3, %c4]${attrs} : ${vector}, ${type}`);
  const mask = `${p.input(dims, 'i1')}, ${p.input(dims)}`;
  const packed = `${name}[%c1, %c0], ${mask} : ${type}, ${typeOf(dims, 'i1')}, ${vector}`;
  p.show(p.op(`vector.expandload ${packed} into ${vector}`), vector);
  p.lines.push(`vector.compressstore ${packed}`);
  showAll();
}

export function gathers(p) {
  const { below, oneOf } = p.choose;
  const { name, type, showAll } = buffer(p, 'i32', [8, 8]);
  const column = 'memref<8xi32, strided<[8], offset: 3>>';
  const tensor = 'tensor<3x4xi32>';
  const [base, baseType] = oneOf([
    () => [`${name}[%c1, %c4]`, type],
    () => [
      `${p.op(`arith.constant dense<[[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]]> : ${tensor}`)}[%c1, %c1]`,
      tensor,
    ],
    () =>
      type.includes('?')
        ? [`${name}[%c0, %c0]`, type]
        : [`${p.op(`memref.subview ${name}[0, 3] [8, 1] [1, 1] : ${type} to ${column}`)}[%c1]`, column],
  ])();
  const dims = p.dims(1 + below(2));
  const operands = `${base} [${p.input(dims, 'index')}], ${p.input(dims, 'i1')}, ${p.input(dims)} : ${baseType}, ${['index', 'i1', 'i32'].map((element) => typeOf(dims, element))}`;
  p.show(p.op(`vector.gather ${operands} into ${typeOf(dims)}`), typeOf(dims));
  if (baseType !== tensor) p.lines.push(`vector.scatter ${operands}`);
  showAll();
}

/** Accesses of every kind to narrow elements, at constant and unknown places in and across words. */
export function narrowMemory(p) {
  const { below, oneOf } = p.choose;
  const element = oneOf(['i1', 'i2', 'i4', 'i8']);
  const width = oneOf([15, 16]);
  const { name, type, showAll } = buffer(p, element, [3, width]);
  const length = oneOf([1, 3, 4, 8]);
  const [row, lanes] = [typeOf([length], element), typeOf([length], 'i1')];
  const place = () => `${name}[%c${below(3)}, ${below(2) ? `%c${below(5)}` : p.input([], 'index')}]`;
  const mask = () =>
    oneOf([
      () => p.input([length], 'i1'),
      () => p.op(`vector.create_mask ${p.input([], 'index')} : ${lanes}`),
      () => p.op(`vector.constant_mask [${below(length + 1)}] : ${lanes}`),
      () => p.op(`arith.constant dense<[${range(length).map(() => below(2) === 0)}]> : ${lanes}`),
    ])();
  const [value, scalar] = [p.input([length], element), p.input([], element)];
  oneOf([
    () => p.lines.push(`memref.store ${scalar}, ${place()} : ${type}`),
    () => p.lines.push(`vector.store ${value}, ${place()} : ${type}, ${row}`),
    () => p.lines.push(`vector.maskedstore ${place()}, ${mask()}, ${value} : ${type}, ${lanes}, ${row}`),
    () => p.lines.push(`vector.transfer_write ${value}, ${place()} : ${row}, ${type}`),
  ])();
  p.show(p.op(`memref.load ${place()} : ${type}`), element);
  p.show(p.op(`vector.load ${place()} : ${type}, ${row}`), row);
  p.show(p.op(`vector.maskedload ${place()}, ${mask()}, ${value} : ${type}, ${lanes}, ${row} into ${row}`), row);
  p.show(p.op(`vector.transfer_read ${place()}, ${scalar} {in_bounds = [true]} : ${type}, ${row}`), row);
  p.show(
    p.op(`vector.transfer_read ${name}[%c1, ${p.op('arith.constant 13 : index')}], ${scalar} : ${type}, ${row}`),
    row,
  );
  showAll();
}

export function narrowCasts(p) {
  const { oneOf } = p.choose;
  const bits = oneOf([2, 3, 4, 5]);
  const [narrow, wide, bytes] = [typeOf([8], `i${bits}`), oneOf(['i8', 'i16', 'i32']), typeOf([bits], 'i8')];
  const split = p.op(`vector.bitcast ${p.input([bits], 'i8')} : ${bytes} to ${narrow}`);
  p.show(p.op(`arith.${oneOf(['extsi', 'extui'])} ${split} : ${narrow} to ${typeOf([8], wide)}`), typeOf([8], wide));
  const cut = p.op(`arith.trunci ${p.input([8], wide)} : ${typeOf([8], wide)} to ${narrow}`);
  const packed = bits % 2 === 0 ? oneOf([bytes, typeOf([1], `i${8 * bits}`)]) : bytes;
  p.show(p.op(`vector.bitcast ${cut} : ${narrow} to ${packed}`), packed);
  const turned = typeOf([4, 2], `i${bits}`);
  p.show(
    p.op(`vector.transpose ${p.input([2, 4], `i${bits}`)}, [1, 0] : ${typeOf([2, 4], `i${bits}`)} to ${turned}`),
    turned,
  );
}
