import { Attribute } from '../attributes/attribute.ts';
import { blame } from '../diagnostics.ts';
import type { RuntimeValue } from '../semantics/values.ts';
import { InternTable } from '../support/caches.ts';
import { memo, type Speller, spellDialectSymbol, spellPlainly } from '../support/interned.ts';
import { refuseParameters } from '../support/invalid-parameters.ts';
import type { Parser } from '../text/parser.ts';
import { type Container, Type } from '../types/type.ts';
import type { TypeConstraint } from './constraints.ts';
import { defineProp, type RequiredProp } from './props.ts';
import { dialectNameOf, ensureDialect } from './registry.ts';

/** The syntax of what follows a dialect type's or attribute's name, angle brackets included. The text is its identity. */
export interface ParamSyntax<Params> {
  readonly summary?: string;
  parse(parser: Parser): Params;
  spell(params: Params, speller: Speller): string;
  /** The stem of an alias to print it under, without the sigil. */
  readonly alias?: string;
  /** Says what is wrong with the parameters, if anything. It guards both the text and `get`. */
  verify?(params: Params): string | undefined;
}

/** Makes up values for `--check-semantics`. One seed gives the same ones each time. */
export interface Sampler {
  valueOf(type: Type): RuntimeValue;
  /** A whole number from 0 up to `limit`, which is left out. */
  below(limit: number): number;
}

/** What the values of a type are. */
export interface TypeHooks<Params> {
  /** The containers that may have it as their element. All may, by default. */
  readonly containers?: readonly Container[];
  /** The value of a constant. Without it, the constant op needs an `evaluate` of its own. */
  fromConstant?(constant: Attribute, params: Params): RuntimeValue | undefined;
  /** The constant for a value, which the dialect's `materialize` turns into an op. Without it, no result of this type folds. */
  toConstant?(value: RuntimeValue, params: Params): Attribute | undefined;
  /** Some value of the type, for `--check-semantics` to pass to a function. */
  sample?(sampler: Sampler, params: Params): RuntimeValue;
}

const noParams: ParamSyntax<void> = { parse: () => undefined, spell: () => '' };

abstract class ParametricDef<Params, Instance extends object> {
  private readonly instances = new InternTable<string, Instance>();
  protected readonly dialect: string;
  protected readonly mnemonic: string;
  protected abstract readonly sigil: string;

  constructor(
    readonly name: string,
    readonly syntax: ParamSyntax<Params>,
  ) {
    this.dialect = dialectNameOf(name);
    this.mnemonic = name.slice(this.dialect.length + 1);
  }

  protected abstract make(params: Params): Instance;

  /** The instance with these parameters. It throws if `verify` objects to them. */
  get(params: Params): Instance {
    refuseParameters(this.check(params));
    return this.intern(params);
  }

  /** Reads what follows the name. */
  protected parse(parser: Parser): Instance {
    const { start } = parser;
    let params: Params;
    try {
      params = this.syntax.parse(parser);
    } catch (error) {
      return blame(error, parser.locationAt(start), this.sigil + this.name);
    }
    const problem = this.check(params);
    return problem === undefined ? this.intern(params) : parser.fail(problem, start);
  }

  private check(params: Params): string | undefined {
    const problem = this.syntax.verify?.(params);
    return problem && `${this.sigil}${this.name} ${problem}`;
  }

  private intern(params: Params): Instance {
    return memo(
      this.instances,
      spellPlainly((speller) => this.syntax.spell(params, speller)),
      () => this.make(params),
    );
  }

  /** @internal */
  spellInstance(params: Params, speller: Speller): string {
    const spelled = this.syntax.spell(params, speller);
    // An attribute's type follows the whole symbol, as in `#ml_program.extern : i32`.
    if (spelled.startsWith(' : ')) return this.name + spelled;
    return spellDialectSymbol(this.dialect, this.mnemonic + spelled);
  }
}

/** A type that `defineType` declared, with its parameters. */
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

  override fitsIn(container: Container): boolean {
    return this.def.spec.containers?.includes(container) ?? true;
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
  protected readonly sigil = '!';

  constructor(
    name: string,
    readonly spec: ParamSyntax<Params> & TypeHooks<Params>,
  ) {
    super(name, spec);
  }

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
    ensureDialect(this.dialect).types.set(this.mnemonic, (parser) => this.parse(parser));
    return this;
  }
}

/** An attribute that `defineAttr` declared, with its parameters. */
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

/** A kind of dialect attribute, as `defineAttr` gives it. */
export class AttrDef<Params> extends ParametricDef<Params, DialectAttr<Params>> {
  protected readonly sigil = '#';

  test(attr: Attribute | undefined): attr is DialectAttr<Params> {
    return attr instanceof DialectAttr && attr.def === this;
  }

  /** A property of this kind, read as its parameters. Custom forms leave out the attribute's name. */
  get prop(): RequiredProp<Params> {
    return defineProp({
      summary: `a #${this.name}`,
      decode: (attr) => (this.test(attr) ? attr.params : undefined),
      encode: (params) => this.get(params),
      parse: (parser) => (parser.kind === '#name' ? parser.attribute() : this.parse(parser)),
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
    ensureDialect(this.dialect).attributes.set(this.mnemonic, (parser) => this.parse(parser));
    return this;
  }
}

/** Declares `!dialect.name<...>`. */
export function defineType<Params>(name: string, spec: ParamSyntax<Params> & TypeHooks<Params>): TypeDef<Params> {
  return new TypeDef(name, spec).register();
}

/** Declares `!dialect.name`, a type with no parameters, and gives that type. */
export function definePlainType(name: string, hooks: TypeHooks<void> = {}): DialectType<void> {
  return defineType(name, { ...noParams, ...hooks }).get();
}

/** Declares `#dialect.name<...>`. */
export function defineAttr<Params>(name: string, syntax: ParamSyntax<Params>): AttrDef<Params> {
  return new AttrDef(name, syntax).register();
}
