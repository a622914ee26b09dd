import { Attribute } from '../attributes/attribute.ts';
import { memo, type Speller, spellDialectSymbol, spellPlainly } from '../support/interned.ts';
import type { Parser } from '../text/parser.ts';
import { Type } from '../types/type.ts';
import type { TypeConstraint } from './constraints.ts';
import { prop, type RequiredProp } from './props.ts';
import { dialectNameOf, ensureDialect } from './registry.ts';

/** The syntax of what follows a dialect type's or attribute's name, angle brackets included. The text is its identity. */
export interface ParamSyntax<Params> {
  readonly summary?: string;
  parse(parser: Parser): Params;
  spell(params: Params, speller: Speller): string;
  /** The stem of an alias to print it under, without the sigil. */
  readonly alias?: string;
}

const noParams: ParamSyntax<void> = { parse: () => undefined, spell: () => '' };

abstract class ParametricDef<Params, Instance> {
  private readonly instances = new Map<string, Instance>();
  protected readonly dialect: string;
  protected readonly mnemonic: string;

  constructor(
    readonly name: string,
    readonly syntax: ParamSyntax<Params>,
  ) {
    this.dialect = dialectNameOf(name);
    this.mnemonic = name.slice(this.dialect.length + 1);
  }

  protected abstract make(params: Params): Instance;

  get(params: Params): Instance {
    return memo(
      this.instances,
      spellPlainly((speller) => this.syntax.spell(params, speller)),
      () => this.make(params),
    );
  }

  /** @internal */
  spellInstance(params: Params, speller: Speller): string {
    return spellDialectSymbol(this.dialect, this.mnemonic + this.syntax.spell(params, speller));
  }
}

export class DialectType<Params = unknown> extends Type {
  constructor(
    readonly def: TypeDef<Params>,
    readonly params: Params,
  ) {
    super();
  }

  override get alias(): string | undefined {
    return this.def.syntax.alias && `!${this.def.syntax.alias}`;
  }

  spell(speller: Speller): string {
    return `!${this.def.spellInstance(this.params, speller)}`;
  }
}

/** A kind of dialect type. It is also the constraint that its instances pass. */
export class TypeDef<Params>
  extends ParametricDef<Params, DialectType<Params>>
  implements TypeConstraint<DialectType<Params>>
{
  declare readonly types?: [DialectType<Params>, Type];

  get summary(): string {
    return `a !${this.name}`;
  }

  test(type: Type | undefined): type is DialectType<Params> {
    return type instanceof DialectType && type.def === this;
  }

  protected make(params: Params): DialectType<Params> {
    return new DialectType(this, params);
  }

  /** @internal */
  register(): this {
    ensureDialect(this.dialect).types.set(this.mnemonic, (parser) => this.get(this.syntax.parse(parser)));
    return this;
  }
}

export class DialectAttr<Params = unknown> extends Attribute {
  constructor(
    readonly def: AttrDef<Params>,
    readonly params: Params,
  ) {
    super();
  }

  override get alias(): string | undefined {
    return this.def.syntax.alias && `#${this.def.syntax.alias}`;
  }

  spell(speller: Speller): string {
    return `#${this.def.spellInstance(this.params, speller)}`;
  }
}

export class AttrDef<Params> extends ParametricDef<Params, DialectAttr<Params>> {
  test(attr: Attribute | undefined): attr is DialectAttr<Params> {
    return attr instanceof DialectAttr && attr.def === this;
  }

  /** A property of this kind, read as its parameters. Custom forms leave out the attribute's name. */
  get prop(): RequiredProp<Params> {
    return prop({
      summary: `a #${this.name}`,
      decode: (attr) => (this.test(attr) ? attr.params : undefined),
      encode: (params) => this.get(params),
      parse: (parser) => (parser.kind === '#name' ? parser.attribute() : this.get(this.syntax.parse(parser))),
      isNext: (parser) => parser.kind === '#name' || parser.at('<'),
      spell: (attr, speller) =>
        this.test(attr) ? this.syntax.spell(attr.params, speller).trimStart() : speller.spell(attr),
    });
  }

  protected make(params: Params): DialectAttr<Params> {
    return new DialectAttr(this, params);
  }

  /** @internal */
  register(): this {
    ensureDialect(this.dialect).attributes.set(this.mnemonic, (parser) => this.get(this.syntax.parse(parser)));
    return this;
  }
}

/** Declares `!dialect.name<...>`. */
export function defineType<Params>(name: string, syntax: ParamSyntax<Params>): TypeDef<Params> {
  return new TypeDef(name, syntax).register();
}

/** Declares `!dialect.name`, a type with no parameters, and gives that type. */
export function definePlainType(name: string): DialectType<void> {
  return defineType(name, noParams).get();
}

/** Declares `#dialect.name<...>`. */
export function defineAttr<Params>(name: string, syntax: ParamSyntax<Params>): AttrDef<Params> {
  return new AttrDef(name, syntax).register();
}
