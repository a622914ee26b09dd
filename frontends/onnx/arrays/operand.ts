import * as linalg from '../../../api/dialects/linalg.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import { DenseAttr, type Mixed, staticPart, TensorType, type Value } from '../../../api/index.ts';
import type { DataType } from '../file/data-types.ts';
import type { StoredTensor } from '../file/tensors.ts';
import type { Code } from './code.ts';

/** A tensor that flows between nodes: its value, with the sign of its elements and the sizes that were derived for it. */
export class Operand {
  readonly value: Value<TensorType>;
  readonly sizes: readonly Mixed[];

  constructor(
    readonly code: Code,
    value: Value,
    readonly type: DataType,
    sizes: readonly Mixed[] = tensor.sizesOf(code.builder, value),
  ) {
    const { shape } = value.as(TensorType).type;
    this.sizes = sizes.map((size, dim) => (typeof size === 'number' || !(shape[dim] >= 0) ? size : shape[dim]));
    this.value = tensor.castTo(code.builder, value, tensorType(this.sizes, type)).as(TensorType);
  }

  get rank(): number {
    return this.sizes.length;
  }

  /** The number of elements. */
  get count(): Mixed {
    return this.code.mul(...this.sizes);
  }

  /** The one element of a tensor that has one. */
  get item(): Value {
    const { code, value } = this;
    code.require(code.compare(this.count, '==', 1), `it needs a single value, not ${this}`);
    return code.elements.ifFew(value)?.[0] ?? this.at(this.sizes.map(() => 0));
  }

  /** The element at indices that are in range. */
  at(indices: readonly Mixed[]): Value {
    const { builder } = this.code;
    return builder.fold(tensor.Extract, { tensor: this.value, indices: indices.map((i) => builder.index(i)) });
  }

  /** Like `at`, for an integer that is a size or an index. */
  sizeAt(indices: readonly Mixed[]): Mixed {
    return this.code.size(this.at(indices));
  }

  /** With another element at indices that are in range. */
  set(indices: readonly Mixed[], scalar: Value): Operand {
    const { builder } = this.code;
    const at = indices.map((i) => builder.index(i));
    return this.with(builder.emit(tensor.Insert, { scalar, dest: this.value, indices: at }));
  }

  /** Another value with elements of this type. */
  with(value: Value, sizes: readonly Mixed[] = this.sizes): Operand {
    return new Operand(this.code, value, this.type, sizes);
  }

  toString(): string {
    return this.type.name + spellSizes(this.sizes);
  }
}

export const tensorType = (sizes: readonly Mixed[], { element }: DataType): TensorType =>
  TensorType.get(staticPart(sizes), element);

export const spellSizes = (sizes: readonly (Mixed | undefined)[]): string =>
  `[${sizes.map((size) => (typeof size === 'number' ? size : '?')).join(', ')}]`;

export function constant(code: Code, { type, elements }: StoredTensor): Operand {
  return new Operand(code, code.builder.constant(elements, elements.type), type);
}

/** A constant of the given numbers, in row-major order. */
export function constantOf(
  code: Code,
  type: DataType,
  numbers: readonly (number | bigint)[],
  shape: readonly number[] = [numbers.length],
): Operand {
  const values = type.kind === 'float' ? numbers.map(Number) : numbers.map(BigInt);
  return constant(code, { type, elements: DenseAttr.get(tensorType(shape, type), values) });
}

/** A tensor of the given scalars, in row-major order. */
export function fromElements(
  code: Code,
  type: DataType,
  elements: readonly Value[],
  shape: readonly number[] = [elements.length],
): Operand {
  return new Operand(code, code.builder.fold(tensor.FromElements, { elements, result: tensorType(shape, type) }), type);
}

/** A tensor whose elements are not set. */
export function empty(code: Code, type: DataType, sizes: readonly Mixed[]): Operand {
  return new Operand(code, tensor.empty(code.builder, sizes, type.element), type, sizes);
}

export function filled(code: Code, type: DataType, sizes: readonly Mixed[], value: Value | number | bigint): Operand {
  const element = typeof value === 'object' ? value : code.builder.constant(value, type.element);
  const init = empty(code, type, sizes);
  return init.with(linalg.buildFill(code.builder, element, init.value).results[0]);
}
