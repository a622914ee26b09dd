import * as tensor from '../../../api/dialects/tensor.ts';
import { DYNAMIC, type Mixed, TensorType, type Value } from '../../../api/index.ts';
import type { DataType } from '../file/data-types.ts';
import type { Code } from './code.ts';
import { Operand } from './operand.ts';

/** What several tensors have in common, where control flow joins them. A size is undefined if theirs may differ. */
export class Outline {
  constructor(
    readonly type: DataType,
    readonly sizes: readonly (Mixed | undefined)[],
  ) {}

  get tensorType(): TensorType {
    return TensorType.get(
      this.sizes.map((size) => (typeof size === 'number' ? size : DYNAMIC)),
      this.type.element,
    );
  }

  get unknowns(): number {
    return this.sizes.filter((size) => size === undefined).length;
  }

  /** The outline that also covers `x`. */
  sharedWith(x: Operand, what: string): Outline {
    const { code } = x;
    const { type, sizes } = this;
    code.require(
      x.type === type && x.rank === sizes.length,
      `${what} is ${x}, but also ${type.name} of rank ${sizes.length}`,
    );
    return new Outline(
      type,
      sizes.map((size, dim) => (size !== undefined && code.same(size, x.sizes[dim]) ? size : undefined)),
    );
  }

  /** The value of an operand that is covered, in the common type. */
  fit({ code, value }: Operand): Value {
    return tensor.castTo(code.builder, value, this.tensorType);
  }

  /** A value of the common type as an operand. */
  of(code: Code, value: Value): Operand {
    const sizes = this.sizes.map((size, dim) => size ?? tensor.sizeOf(code.builder, value, dim));
    return new Operand(code, value, this.type, sizes);
  }
}
