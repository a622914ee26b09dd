import type { AffineMap, IntegerSet } from '../affine/index.ts';
import type { Attribute } from '../attributes/attribute.ts';
import {
  AffineMapAttr,
  FloatAttr,
  IntegerAttr,
  IntegerSetAttr,
  StringAttr,
  SymbolRefAttr,
  spellSymbol,
  TypeAttr,
  UnitAttr,
} from '../attributes/builtin.ts';
import { ArrayAttr, DenseArrayAttr, DictionaryAttr } from '../attributes/collections.ts';
import type { TypeClass } from '../graph/value.ts';
import { caches, releaseAfterTask } from '../support/caches.ts';
import type { Speller } from '../support/interned.ts';
import type { Parser } from '../text/parser.ts';
import { type FloatType, type IntegerType, type IntType, i1, i64, type Type } from '../types/type.ts';
import type { TypeConstraint } from './constraints.ts';

/** How the values of a property are stored as attributes, and written in an op's custom form. */
export interface Codec<T> {
  /** Completes "must be ...". */
  readonly summary: string;
  /** Undefined if the attribute is not of this kind. */
  decode(attr: Attribute): T | undefined;
  encode(value: T): Attribute;
  /** These two default to the attribute's own syntax. */
  parse?(parser: Parser): Attribute;
  spell?(attr: Attribute, speller: Speller): string;
  /** The next token starts such a value. Needed where one opens an optional group and looks like no attribute. */
  isNext?(parser: Parser): boolean;
}

/** A kind of property. Accessors give `Read`, builders take `Write`, and may leave it out unless it is `Required`. */
export class Prop<Read = unknown, Write = Read, Required extends boolean = boolean> {
  /** For the type checker alone. */
  declare readonly types?: [Read, Write, Required];
  private lastAttr: Attribute | undefined = undefined;
  private lastValue: Write | undefined = undefined;

  constructor(
    readonly codec: Codec<Write>,
    readonly isRequired: Required,
    /** What the accessor gives when the attribute is absent. Custom forms leave this value out. */
    readonly fallback: Write | undefined = undefined,
    /** What a new op gets when none is given. */
    readonly stored: Attribute | undefined = undefined,
    /** The name in the text, where it cannot be the accessor's. */
    readonly textName: string | undefined = undefined,
  ) {}

  /** Like the codec's, but remembers the last answer, since ops of one kind mostly agree. */
  decode(attr: Attribute): Write | undefined {
    if (attr !== this.lastAttr || !caches.enabled) {
      if (this.lastAttr === undefined) releaseAfterTask(this);
      this.lastValue = this.codec.decode(attr);
      this.lastAttr = attr;
    }
    return this.lastValue;
  }

  /** @internal */
  release(): void {
    this.lastAttr = this.lastValue = undefined;
  }

  /** May be absent. */
  optional(): Prop<Write | undefined, Write, false> {
    return new Prop(this.codec, false, undefined, undefined, this.textName);
  }

  /** May be absent, and then reads as `value`. */
  orElse(value: Write): Prop<Write, Write, false> {
    return new Prop(this.codec, false, value, undefined, this.textName);
  }

  /** Is set to `value` when not given, so that the generic form always shows it. */
  withDefault(value: Write): Prop<Write, Write, false> {
    return new Prop(this.codec, false, value, this.codec.encode(value), this.textName);
  }

  /** For a name such as `name` or `attrs`, which every op has as a member already. */
  writtenAs(textName: string): Prop<Read, Write, Required> {
    return new Prop(this.codec, this.isRequired, this.fallback, this.stored, textName);
  }

  /** Takes only the values that pass. */
  where(summary: string, test: (value: Write) => boolean): Prop<Read, Write, Required> {
    const decode = (attr: Attribute): Write | undefined => {
      const value = this.codec.decode(attr);
      return value !== undefined && test(value) ? value : undefined;
    };
    return new Prop({ ...this.codec, summary, decode }, this.isRequired, this.fallback, this.stored, this.textName);
  }

  /** The attribute says no more than its absence would. */
  isDefault(attr: Attribute | undefined): boolean {
    if (attr === undefined || attr === this.stored) return true;
    return this.fallback !== undefined && !this.isFlag && attr === this.codec.encode(this.fallback);
  }

  /** Present or absent, with no value. */
  get isFlag(): boolean {
    return this.codec === unitCodec;
  }
}

/** A kind of property that an op must have. */
export type RequiredProp<T> = Prop<T, T, true>;

/** A new kind of property: how it is stored as an attribute, and how custom forms spell it. */
export function defineProp<T>(codec: Codec<T>): RequiredProp<T> {
  return new Prop(codec, true);
}

/** A property that is read and written as the attribute itself. */
export function attrProp<A extends Attribute>(kind: TypeClass<A>, summary: string): RequiredProp<A> {
  const isKind = (attr: Attribute): attr is A => kind[Symbol.hasInstance](attr);
  return defineProp({ summary, decode: (attr) => (isKind(attr) ? attr : undefined), encode: (attr) => attr });
}

/** An integer attribute of one type, which the custom form leaves unsaid. */
export function intProp(type: IntType = i64): RequiredProp<number> {
  return defineProp({
    summary: `an integer of type ${type}`,
    decode: (attr) => (attr instanceof IntegerAttr && attr.type === type ? Number(attr.value) : undefined),
    encode: (value) => IntegerAttr.get(value, type),
    parse: (parser) => parser.attribute(type),
    spell: (attr) => (attr instanceof IntegerAttr ? attr.literal : `${attr}`),
  });
}

/** A float of this type, read as a number. */
export function floatProp(type: FloatType): RequiredProp<number> {
  return defineProp({
    summary: `a float of type ${type}`,
    decode: (attr) => (attr instanceof FloatAttr && attr.type === type ? attr.value : undefined),
    encode: (value) => FloatAttr.get(value, type),
    parse: (parser) => parser.attribute(type),
    spell: (attr) => (attr instanceof FloatAttr ? attr.literal : `${attr}`),
  });
}

/** `array<i64: 1, 2>`, written `[1, 2]` in custom forms. */
export function intArrayProp(element: IntegerType = i64): RequiredProp<readonly number[]> {
  return defineProp({
    summary: `an array<${element}>`,
    decode: (attr) => (attr instanceof DenseArrayAttr && attr.element === element ? attr.values : undefined),
    encode: (values) => DenseArrayAttr.ofIntegers(values, element),
    parse: (parser) =>
      DenseArrayAttr.fromBits(
        parser.list('[', () => parser.integerOfType(element)),
        element,
      ),
    spell: (attr) => (attr instanceof DenseArrayAttr ? `[${attr.literals}]` : `${attr}`),
  });
}

/** `[a, b]`, with each item of one kind. */
export function listProp<T>({ codec }: RequiredProp<T>): RequiredProp<readonly T[]> {
  const decoded = new WeakMap<Attribute, readonly T[]>();
  const decode = (attr: Attribute): readonly T[] | undefined => {
    const known = decoded.get(attr);
    if (known || !(attr instanceof ArrayAttr)) return known;
    const items = attr.items.map((item) => codec.decode(item));
    if (!items.every((item) => item !== undefined)) return undefined;
    decoded.set(attr, items);
    return items;
  };
  const encode = (items: readonly T[]): Attribute => ArrayAttr.get(items.map((item) => codec.encode(item)));
  return defineProp({ summary: `a list whose items are each ${codec.summary}`, decode, encode });
}

/** A type that passes `allowed`. */
export function typeProp<T extends Type>(allowed: TypeConstraint<T>): RequiredProp<T> {
  const passes = (type: Type): type is T => allowed.test(type);
  return defineProp<T>({
    summary: allowed.summary,
    decode: (attr) => (attr instanceof TypeAttr && passes(attr.value) ? attr.value : undefined),
    encode: TypeAttr.get,
    parse: (parser) => TypeAttr.get(parser.type()),
  });
}

const unitCodec: Codec<boolean> = {
  summary: 'a name with no value',
  decode: (attr) => (attr instanceof UnitAttr ? true : undefined),
  encode: () => UnitAttr.instance,
};

/** A unit attribute, read as whether it is there. */
export const flagProp: Prop<boolean, boolean, false> = new Prop(unitCodec, false, false);

/** Any attribute, as it is. */
export const anyAttrProp = defineProp<Attribute>({
  summary: 'an attribute',
  decode: (attr) => attr,
  encode: (attr) => attr,
});
/** A list of any attributes. */
export const arrayAttrProp = attrProp(ArrayAttr, 'a list');
/** A dictionary of attributes. */
export const dictionaryProp = attrProp(DictionaryAttr, 'a dictionary');
/** A reference to a symbol that may be nested: `@outer::@inner`. */
export const symbolPathProp = attrProp(SymbolRefAttr, 'a symbol reference');

/** `true` or `false`. For a keyword that is either there or not, use `flagProp`. */
export const boolProp = defineProp<boolean>({
  summary: 'true or false',
  decode: (attr) => (attr instanceof IntegerAttr && attr.type === i1 ? attr.value !== 0n : undefined),
  encode: IntegerAttr.bool,
});

/** `array<i1: true, false>`, written `[true, false]` in custom forms. */
export const boolArrayProp = defineProp<readonly boolean[]>({
  ...intArrayProp(i1).codec,
  decode: (attr) => (attr instanceof DenseArrayAttr && attr.element === i1 ? attr.values.map(Boolean) : undefined),
  encode: (values) => DenseArrayAttr.ofIntegers(values.map(Number), i1),
});

/** A string. */
export const stringProp = defineProp<string>({
  summary: 'a string',
  decode: (attr) => (attr instanceof StringAttr ? attr.value : undefined),
  encode: (value) => StringAttr.get(value),
  parse: (parser) => StringAttr.get(parser.string()),
  isNext: (parser) => parser.kind === 'string',
});

/** The name that a symbol defines: a string, written `@name` in custom forms. */
export const symbolNameProp = defineProp<string>({
  ...stringProp.codec,
  parse: (parser) => StringAttr.get(parser.symbolName()),
  isNext: (parser) => parser.kind === '@name',
  spell: (attr) => (attr instanceof StringAttr ? spellSymbol(attr.value) : `${attr}`),
});

/** A symbol's `sym_visibility`. */
export const visibilityProp = stringProp
  .where('"public", "private" or "nested"', (value) => /^(public|private|nested)$/.test(value))
  .optional();

/** A reference to a symbol of the nearest table, read as its name. */
export const symbolRefProp = defineProp<string>({
  summary: 'a symbol reference with no `::`',
  decode: (attr) => (attr instanceof SymbolRefAttr && attr.path.length === 1 ? attr.path[0] : undefined),
  encode: (name) => SymbolRefAttr.get(name),
});

/** An affine map. */
export const affineMapProp = defineProp<AffineMap>({
  summary: 'an affine map',
  decode: (attr) => (attr instanceof AffineMapAttr ? attr.value : undefined),
  encode: AffineMapAttr.get,
});

/** An affine set. */
export const integerSetProp = defineProp<IntegerSet>({
  summary: 'an affine set',
  decode: (attr) => (attr instanceof IntegerSetAttr ? attr.value : undefined),
  encode: IntegerSetAttr.get,
});
