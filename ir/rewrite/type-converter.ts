import type { Value } from '../graph/value.ts';
import { Type } from '../types/type.ts';
import type { Builder } from './builder.ts';

export interface TypeRules {
  /** What a type becomes: one type, or any number. Undefined if it cannot be converted. */
  convert(type: Type): Type | readonly Type[] | undefined;
  /** Bridges converted and unconverted code. Where it declines, an `unrealized_conversion_cast` stays. */
  materialize?(builder: Builder, inputs: readonly Value[], types: readonly Type[]): readonly Value[] | undefined;
}

export class TypeConverter {
  private readonly known = new Map<Type, readonly Type[] | undefined>();

  constructor(readonly rules: TypeRules) {}

  convert(type: Type): readonly Type[] | undefined {
    let types = this.known.get(type);
    if (!types) {
      const converted = this.rules.convert(type);
      types = converted instanceof Type ? [converted] : converted;
      this.known.set(type, types);
    }
    return types;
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
