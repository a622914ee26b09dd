import type { AffineMap, IntegerSet } from '../affine/index.ts';
import { decodeFloat, encodeFloat, printFloatLiteral } from '../numbers/floats.ts';
import { InternTable } from '../support/caches.ts';
import { memo, type Speller, spellDialectSymbol } from '../support/interned.ts';
import { quote, quoteUnlessKeyword } from '../support/strings.ts';
import { spellSize } from '../types/sizes.ts';
import { type FloatType, f64, type IntType, i1, i64, type Type } from '../types/type.ts';
import { Attribute } from './attribute.ts';

/** The attribute that says something by being there. */
export class UnitAttr extends Attribute {
  static readonly instance = new UnitAttr();
  declare private readonly isUnit: true;

  spell(): string {
    return 'unit';
  }
}

export function spellIntegerLiteral(value: bigint, type: Type): string {
  return type === i1 ? `${value !== 0n}` : `${value}`;
}

/** `7 : i32`, or `true`. */
export class IntegerAttr extends Attribute {
  private static readonly tables = new WeakMap<Type, InternTable<bigint | number, IntegerAttr>>();

  private constructor(
    /** Wrapped to the type: see `IntegerType.wrap`. */
    readonly value: bigint,
    override readonly type: IntType,
  ) {
    super();
  }

  static get(value: bigint | number, type: IntType = i64): IntegerAttr {
    const table = IntegerAttr.tables.get(type) ?? memo(IntegerAttr.tables, type, () => new InternTable());
    // Small numbers are the keys of most lookups, and need no bigint at all when found.
    const number = Number(value);
    const key = Number.isSafeInteger(number) ? number : BigInt(value);
    const known = table.get(key);
    if (known) return known;
    const wrapped = type.wrap(BigInt(value));
    const attr = wrapped === BigInt(value) ? new IntegerAttr(wrapped, type) : IntegerAttr.get(wrapped, type);
    table.set(key, attr);
    return attr;
  }

  static bool(value: boolean): IntegerAttr {
    return IntegerAttr.get(value ? -1n : 0n, i1);
  }

  get literal(): string {
    return spellIntegerLiteral(this.value, this.type);
  }

  spell(): string {
    return this.type === i1 ? this.literal : `${this.literal} : ${this.type}`;
  }

  override spellBriefly(): string {
    return this.type === i64 ? this.literal : this.spell();
  }
}

/** `1.5 : f32`. It keeps the exact bits. */
export class FloatAttr extends Attribute {
  private static readonly tables = new WeakMap<Type, InternTable<bigint, FloatAttr>>();
  /** Exact for all types up to f64. */
  readonly value: number;

  private constructor(
    readonly bits: bigint,
    override readonly type: FloatType,
  ) {
    super();
    this.value = decodeFloat(type.format, bits);
  }

  static get(value: number, type: FloatType = f64): FloatAttr {
    return FloatAttr.fromBits(encodeFloat(type.format, value), type);
  }

  static fromBits(bits: bigint, type: FloatType): FloatAttr {
    return memo(
      memo(FloatAttr.tables, type, () => new InternTable()),
      bits,
      () => new FloatAttr(bits, type),
    );
  }

  get literal(): string {
    return printFloatLiteral(this.type.format, this.bits);
  }

  spell(): string {
    return `${this.literal} : ${this.type}`;
  }

  override spellBriefly(): string {
    return this.type === f64 && !this.literal.startsWith('0x') ? this.literal : this.spell();
  }
}

const spellTypeSuffix = (type: Type | undefined, speller: Speller): string => (type ? ` : ${speller.spell(type)}` : '');

/** `"text"`. */
export class StringAttr extends Attribute {
  private static readonly untyped = new InternTable<string, StringAttr>();
  private static readonly typed = new InternTable<string, StringAttr>();

  private constructor(
    readonly value: string,
    override readonly type: Type | undefined,
  ) {
    super();
  }

  static get(value: string, type?: Type): StringAttr {
    const make = (): StringAttr => new StringAttr(value, type);
    return type ? memo(StringAttr.typed, `${type.id}:${value}`, make) : memo(StringAttr.untyped, value, make);
  }

  spell(speller: Speller): string {
    return quote(this.value) + spellTypeSuffix(this.type, speller);
  }
}

/** A type in the place of an attribute. */
export class TypeAttr extends Attribute {
  private static readonly table = new InternTable<Type, TypeAttr>();

  private constructor(readonly value: Type) {
    super();
  }

  static get(value: Type): TypeAttr {
    return memo(TypeAttr.table, value, () => new TypeAttr(value));
  }

  spell(speller: Speller): string {
    return speller.spell(this.value);
  }
}

/** `@name`, quoted if it must be. */
export function spellSymbol(name: string): string {
  return `@${quoteUnlessKeyword(name)}`;
}

/** `@outer::@inner`. */
export class SymbolRefAttr extends Attribute {
  private static readonly table = new InternTable<string, SymbolRefAttr>();

  private constructor(readonly path: readonly string[]) {
    super();
  }

  static get(...path: string[]): SymbolRefAttr {
    return memo(SymbolRefAttr.table, JSON.stringify(path), () => new SymbolRefAttr(path));
  }

  spell(): string {
    return this.path.map(spellSymbol).join('::');
  }
}

/** `affine_map<(d0) -> (d0 + 1)>`. */
export class AffineMapAttr extends Attribute {
  private static readonly table = new InternTable<AffineMap, AffineMapAttr>();

  private constructor(readonly value: AffineMap) {
    super();
  }

  static get(value: AffineMap): AffineMapAttr {
    return memo(AffineMapAttr.table, value, () => new AffineMapAttr(value));
  }

  override get alias(): string {
    return '#map';
  }

  spell(): string {
    return `affine_map<${this.value}>`;
  }
}

/** `affine_set<(d0) : (d0 >= 0)>`. */
export class IntegerSetAttr extends Attribute {
  private static readonly table = new InternTable<IntegerSet, IntegerSetAttr>();

  private constructor(readonly value: IntegerSet) {
    super();
  }

  static get(value: IntegerSet): IntegerSetAttr {
    return memo(IntegerSetAttr.table, value, () => new IntegerSetAttr(value));
  }

  override get alias(): string {
    return '#set';
  }

  spell(): string {
    return `affine_set<${this.value}>`;
  }
}

/** `strided<[4, 1], offset: ?>`: where a memref's elements lie. */
export class StridedLayoutAttr extends Attribute {
  private static readonly table = new InternTable<string, StridedLayoutAttr>();

  private constructor(
    readonly offset: number,
    readonly strides: readonly number[],
  ) {
    super();
  }

  static get(offset: number, strides: readonly number[]): StridedLayoutAttr {
    return memo(StridedLayoutAttr.table, `${offset}:${strides}`, () => new StridedLayoutAttr(offset, [...strides]));
  }

  spell(): string {
    const offset = this.offset === 0 ? '' : `, offset: ${spellSize(this.offset)}`;
    return `strided<[${this.strides.map(spellSize).join(', ')}]${offset}>`;
  }
}

/** Equal only to itself, whatever it refers to. */
export class DistinctAttr extends Attribute {
  constructor(readonly referenced: Attribute) {
    super();
  }

  override get alias(): string | undefined {
    return this.referenced instanceof UnitAttr ? undefined : '#distinct';
  }

  spell(speller: Speller): string {
    const id = speller.distinctId(this);
    return `distinct[${id}]<${this.referenced instanceof UnitAttr ? '' : speller.spell(this.referenced)}>`;
  }
}

/** The value of a constant that is poison. Folding needs it, so it lives here and not with the ub dialect. */
export class PoisonAttr extends Attribute {
  static readonly instance = new PoisonAttr();
  declare private readonly isPoison: true;

  spell(): string {
    return '#ub.poison';
  }
}

/** An attribute of a dialect that is not registered, kept as text. */
export class OpaqueAttr extends Attribute {
  private static readonly table = new InternTable<string, OpaqueAttr>();

  private constructor(
    readonly dialect: string,
    readonly body: string,
    override readonly type: Type | undefined,
  ) {
    super();
  }

  static get(dialect: string, body: string, type?: Type): OpaqueAttr {
    return memo(OpaqueAttr.table, `${dialect} ${type?.id} ${body}`, () => new OpaqueAttr(dialect, body, type));
  }

  spell(speller: Speller): string {
    return `#${spellDialectSymbol(this.dialect, this.body)}${spellTypeSuffix(this.type, speller)}`;
  }
}
