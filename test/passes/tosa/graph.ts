/** Writes one function of TOSA ops, with the arguments to call it on. */
import { product } from '../../../ir/index.ts';
import { Choices } from '../../generator/choices.ts';

export const QI8 = '!quant.uniform<i8:f32, 0.5:3>';
export const QU8 = '!quant.uniform<u8:f32, 0.5:130>';
export const stored = (type) => type.replace(/!quant[^>]*>/, 'i8');

const ARRAYS = {
  i1: Uint8Array,
  i8: Int8Array,
  ui8: Uint8Array,
  [QI8]: Int8Array,
  [QU8]: Uint8Array,
  i16: Int16Array,
  i32: Int32Array,
  f32: Float32Array,
};
/** Small enough that no sum overflows, which the specification leaves open. */
const RANGES = {
  i1: [0, 1],
  i8: [-128, 127],
  ui8: [0, 255],
  [QI8]: [-128, 127],
  [QU8]: [0, 255],
  i16: [-32768, 32767],
  i32: [-300, 300],
};

export class Graph extends Choices {
  readonly args = [];
  private readonly parameters = [];
  private readonly lines = [];
  readonly isDynamic = this.oneIn(3);
  /** Why MLIR's lowering gives another result than the specification, if it does. */
  mlirDeparts: string | undefined;
  /** Rounding may differ between engines, so nothing that magnifies it may follow. */
  isInexact = false;

  between = (low, high) => low + this.below(high - low + 1);

  /** Floats are quarters, so that their sums and products are exact in any order. */
  number = (element) => (element === 'f32' ? this.between(-16, 16) / 4 : this.between(...RANGES[element]));

  private value(name, shape, element, isOpen = this.isDynamic) {
    const sizes = shape.map((size) => `${isOpen && this.oneIn(2) ? '?' : size}x`);
    return { name, shape, element, type: `tensor<${sizes.join('')}${element}>` };
  }

  input(shape, element, number = () => this.number(element), isOpen = this.isDynamic) {
    const value = this.value(`%a${this.args.length}`, shape, element, isOpen);
    this.args.push({ shape, data: ARRAYS[element].from({ length: product(shape) }, number) });
    this.parameters.push(`${value.name}: ${value.type}`);
    return value;
  }

  constant(shape, element, number = () => this.number(element)) {
    const spell = (dims) =>
      dims.length > 0
        ? `[${Array.from({ length: dims[0] }, () => spell(dims.slice(1)))}]`
        : number().toFixed(element === 'f32' ? 2 : 0);
    const value = this.value(`%v${this.lines.length}`, shape, element, false);
    const held = stored(value.type);
    this.lines.push(
      `${value.name} = "tosa.const"() <{values = dense<${spell(shape)}> : ${held}}> : () -> ${value.type}`,
    );
    return value;
  }

  /** Weights and the like are mostly constants. */
  parameter(shape, element, number?) {
    return this.oneIn(4) ? this.input(shape, element, number, false) : this.constant(shape, element, number);
  }

  zeroPoint(element) {
    if (stored(element) !== 'i8') return this.constant([1], element, () => 0);
    return this.oneIn(4) ? this.constant([1], 'i8', () => 0) : this.parameter([1], 'i8');
  }

  shape(entries) {
    const [name, type] = [`%v${this.lines.length}`, `!tosa.shape<${entries.length}>`];
    const values = `dense<${entries.length > 0 ? `[${entries}]` : ''}> : tensor<${entries.length}xindex>`;
    this.lines.push(`${name} = tosa.const_shape {values = ${values}} : () -> ${type}`);
    return { name, type };
  }

  /** An op with `count` results of one shape and element type. */
  ops(count, name, operands, attributes, shape, element) {
    const model = this.value(`%v${this.lines.length}`, shape, element);
    const types = `(${operands.map(({ type }) => type)}) -> (${Array(count).fill(model.type)})`;
    this.lines.push(`${model.name}:${count} = tosa.${name} ${operands.map((x) => x.name)} {${attributes}} : ${types}`);
    return Array.from({ length: count }, (_, i) => ({ ...model, name: `${model.name}#${i}` }));
  }

  op(name, operands, attributes = '', shape = operands[0].shape, element = operands[0].element) {
    return this.ops(1, name, operands, attributes, shape, element)[0];
  }

  finish(name, result) {
    const body = [...this.lines, `return ${result.name} : ${result.type}`].join('\n  ');
    return `func.func @${name}(${this.parameters.join(', ')}) -> ${result.type} {\n  ${body}\n}\n`;
  }
}
