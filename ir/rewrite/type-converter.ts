import { DialectType } from '../define/parametric.ts';
import type { Value } from '../graph/value.ts';
import { isShapedType, isTensorType } from '../types/shaped.ts';
import { FunctionType, Type } from '../types/type.ts';
import { VectorType } from '../types/vector.ts';
import type { Builder } from './builder.ts';

export interface TypeRules {
  /** What a type becomes: one type, or any number. Undefined if it cannot be converted. */
  convert(type: Type): Type | readonly Type[] | undefined;
  /** Bridges converted and unconverted code. Where it declines, an `unrealized_conversion_cast` stays. */
  materialize?(builder: Builder, inputs: readonly Value[], types: readonly Type[]): readonly Value[] | undefined;
}

/** Says what each type becomes in a conversion. A type that the rules leave alone follows its parts. */
export class TypeConverter {
  private readonly known = new WeakMap<Type, readonly Type[] | undefined>();

  constructor(readonly rules: TypeRules) {}

  convert(type: Type): readonly Type[] | undefined {
    let types = this.known.get(type);
    if (!types) {
      const converted = this.rules.convert(type);
      types = converted instanceof Type ? [converted] : converted;
      if (types?.length === 1 && types[0] === type) types = [this.convertWithin(type)];
      this.known.set(type, types);
    }
    return types;
  }

  /** A type that the rules leave alone still follows its parts: a function its signature, a container a dialect's element. */
  private convertWithin(type: Type): Type {
    if (type instanceof FunctionType)
      return FunctionType.get(this.convertAll(type.inputs), this.convertAll(type.results));
    if (!isShapedType(type) || !(type.element instanceof DialectType)) return type;
    const element = this.convertOne(type.element);
    const container = type instanceof VectorType ? 'vector' : isTensorType(type) ? 'tensor' : 'memref';
    return element?.fitsIn(container) ? type.withElement(element) : type;
  }

  /** Undefined unless it becomes exactly one type. */
  convertOne(type: Type): Type | undefined {
    const types = this.convert(type);
    return types?.length === 1 ? types[0] : undefined;
  }

  /** A type that cannot be converted stays. */
  convertAll(types: readonly Type[]): Type[] {
    const all: Type[] = [];
    for (const type of types) all.push(...(this.convert(type) ?? [type]));
    return all;
  }

  isLegal(type: Type): boolean {
    return this.convertOne(type) === type;
  }
}

export const keepTypes = new TypeConverter({ convert: (type) => type });
