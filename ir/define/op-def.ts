import type { Attribute } from '../attributes/attribute.ts';
import type { Diagnostic, Place } from '../diagnostics.ts';
import type { Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import type { Effect } from '../interfaces/effects.ts';
import type { Jump, Machine } from '../semantics/machine.ts';
import type { RuntimeValue } from '../semantics/values.ts';
import { memo } from '../support/interned.ts';
import type { Draft } from '../text/draft.ts';
import type { OpParser } from '../text/op-parser.ts';
import type { Printer } from '../text/printer.ts';
import type { Type } from '../types/type.ts';
import { installAccessors, makeReaders, type Reader } from './accessors.ts';
import { noteDeclaration } from './declarations.ts';
import type {
  Fields,
  Inputs,
  NoFields,
  Op,
  Props,
  Regions,
  ResultElement,
  ScalarInputs,
  Slots,
  Successors,
} from './fields.ts';
import { Layout } from './layout.ts';
import { type Dialect, dialectNameOf, ensureDialect, findOpDef, opDefs } from './registry.ts';
import { CachedSyntax, Elementwise, FoldsConstants, ImpliedRegions } from './traits.ts';

/** Picks out ops of some kind: an op's definition, an interface, or `anyOp(...)` of several. */
export interface OpMatcher<O> {
  matches(op: Operation): op is O & Operation;
  /** Ops of this definition match. */
  covers(def: AnyOpDef): boolean;
}

/** What a verifier says: nothing, or what is wrong. The message follows the op's name: "'x.y' needs ...". */
export type Problem =
  string | { readonly message: string; readonly at?: Place; readonly note?: Diagnostic } | undefined;

/** What an op folds to: a value or a constant for each result; the op itself if it was changed in place; or nothing. */
export type Folded = Value | Attribute | readonly (Value | Attribute)[] | Operation | undefined;

/** What an op computes: its one result, all its results, or for a branch where control goes. */
export type Evaluated = RuntimeValue | readonly RuntimeValue[] | Jump | undefined | void;

/** Hand-written syntax: a whole op's, or a part that a format calls as `custom<name>($field, ...)`. */
export interface Syntax<O = Operation> {
  parse(parser: OpParser, draft: Draft, fields: readonly string[]): void;
  print(printer: Printer, op: O, fields: readonly string[]): void;
}

/** What an op is, beyond its fields. `O` is the op with its accessors. */
export interface Behaviour<O, In, ScalarIn, Element> {
  /** One sentence for the reference. */
  readonly summary?: string;
  readonly traits?: number;
  /** The names of the ops that it may stand directly in. */
  readonly parents?: readonly string[];
  /** The op that ends each of its blocks. */
  readonly endsWith?: AnyOpDef;

  /** The custom form, in MLIR's assembly format language. An op with neither this nor `syntax` has only the generic form. */
  readonly format?: string;
  readonly directives?: Readonly<Record<string, Syntax<O>>>;
  /** A custom form that a format cannot express. It prints its own leading space. */
  readonly syntax?: Syntax<O>;
  /** Ops of this dialect go without their prefix in its regions. */
  readonly defaultDialect?: string;
  /** Names for the printed results. Each name starts a group, and an empty one numbers it. */
  resultNames?(op: O): string | readonly (string | undefined)[];
  argumentNames?(op: O, region: Region): readonly (string | undefined)[];

  /**
   * The result types, or why there are none. The verifier holds the op to them. It must not read the op's results,
   * which may not exist yet.
   */
  infer?(op: O): readonly Type[] | string;
  /** Like `infer`, for an op that may have other result types too: it only fills in those that a builder leaves out. */
  defaultResults?(op: O): readonly Type[] | string;
  /** Fills in what builders and the custom form leave out, such as a body that the fields imply, or says why it cannot. */
  complete?(op: O): string | undefined;
  /** An attribute that follows from the fields and that the generic form shows. It is not stored, and ignored when read. */
  readonly derivedAttr?: { readonly name: string; of(op: O): Attribute | undefined };
  /** Runs once the fields of all ops have been checked against their declarations, and before nested ops' `verify`. */
  verify?(op: O): Problem;

  /** What it does to memory. Without this or a trait that says, it may do anything. */
  effects?(op: O): readonly Effect[];
  /** For an op that is only sometimes `Speculatable`. */
  speculatable?(op: O): boolean;

  /** Makes this a constant op, with this value. */
  constant?(op: O): Attribute;
  /** Simplifies without creating ops. Constant operands are folded through `scalar` or `evaluate`, not here. */
  fold?(op: O): Folded;
  /** Can veto what constant operands fold to, for a result that is better left to the target. */
  mayFold?(op: O, operands: readonly Attribute[], results: readonly Attribute[]): boolean;
  /** The meaning of an elementwise op on one element. The result is wrapped or rounded to `type` afterwards. */
  scalar?(inputs: ScalarIn, type: Element, op: O): RuntimeValue | readonly RuntimeValue[];
  /** The meaning of any other op. A terminator without one leaves its region with its operands. */
  evaluate?(inputs: In, op: O, machine: Machine): Evaluated;
}

/** The hooks of an op with these fields, for code that shares them among ops. */
export type Hooks<F> = Behaviour<Op<F>, Inputs<F>, ScalarInputs<F>, ResultElement<F>>;
type UntypedInputs = Readonly<Record<string, unknown>>;
/** A declaration as the core sees it, which calls each hook on ops of its own kind only. */
export type AnySpec = Fields & Behaviour<Operation, UntypedInputs, UntypedInputs, Type>;

/** Every spec starts from this, so that all have one hidden class and the core's lookups in them are fast. */
const blankSpec = (): { readonly [Key in keyof Required<AnySpec>]: undefined } => ({
  operands: undefined,
  results: undefined,
  props: undefined,
  regions: undefined,
  successors: undefined,
  summary: undefined,
  traits: undefined,
  parents: undefined,
  endsWith: undefined,
  format: undefined,
  directives: undefined,
  syntax: undefined,
  defaultDialect: undefined,
  resultNames: undefined,
  argumentNames: undefined,
  infer: undefined,
  defaultResults: undefined,
  complete: undefined,
  derivedAttr: undefined,
  verify: undefined,
  effects: undefined,
  speculatable: undefined,
  constant: undefined,
  fold: undefined,
  mayFold: undefined,
  scalar: undefined,
  evaluate: undefined,
});
const SPEC_KEYS = new Set(Object.keys(blankSpec()));

let nextId = 0;

/** A kind of op, seen without its field types. */
export class AnyOpDef {
  /** Dense, for tables indexed by kind of op. */
  readonly id = nextId++;
  traits = 0;
  readonly folds: ((op: Operation) => Folded)[] = [];
  readonly spec: AnySpec = blankSpec();
  /** @internal What it is printed as where its dialect is the default one. */
  readonly bareName: string;
  /** @internal */
  compiledFormat: Syntax | undefined = undefined;
  private knownLayout: Layout | undefined = undefined;
  private knownReaders: (Reader | undefined)[] | undefined = undefined;

  constructor(
    readonly name: string,
    spec: AnySpec,
    /** Undefined for an op that nobody declared. */
    readonly dialect: Dialect | undefined,
  ) {
    this.bareName = name.indexOf('.') === name.lastIndexOf('.') ? name.slice(name.indexOf('.') + 1) : name;
    this.addHooks(spec);
  }

  protected addHooks(hooks: AnySpec): void {
    for (const key in hooks) if (SPEC_KEYS.has(key)) Reflect.set(this.spec, key, Reflect.get(hooks, key));
    this.traits |= (hooks.traits ?? 0) | (hooks.scalar ? Elementwise | FoldsConstants : 0);
    if (hooks.fold) this.folds.push(hooks.fold);
  }

  get isRegistered(): boolean {
    return this.dialect !== undefined;
  }

  /** @internal The text of one op, with other names put in, is that of any other with its signature. */
  get hasCachedSyntax(): boolean {
    const { traits, spec } = this;
    if (spec.regions && !(traits & ImpliedRegions)) return false;
    return (traits & CachedSyntax) !== 0 || (spec.syntax ?? spec.directives) === undefined;
  }

  /** Worked out on first use, to keep start-up short. */
  get layout(): Layout {
    this.knownLayout ??= new Layout(this.name, this.spec, this.traits);
    return this.knownLayout;
  }

  /** @internal */
  get readers(): (Reader | undefined)[] {
    this.knownReaders ??= makeReaders(this.layout);
    return this.knownReaders;
  }

  covers(def: AnyOpDef): boolean {
    return def === this;
  }
}

/** A kind of op, as `defineOp` gives it. */
export class OpDef<F> extends AnyOpDef implements OpMatcher<Op<F>> {
  /** For the type checker alone. */
  declare readonly fields?: F;

  matches(op: Operation): op is Op<F> {
    return op.def === this;
  }

  /** Adds hooks that mention the op itself or ops declared later. Folds add up; other hooks replace. */
  extend(hooks: Hooks<F>): this {
    noteDeclaration();
    this.addHooks(forgetFieldTypes(hooks));
    return this;
  }
}

/** The op that a definition makes: `OpOf<typeof Add>`. */
export type OpOf<Def> = Def extends OpMatcher<infer O> ? O & Operation : never;

/** The one place where field types are dropped: the core calls a hook only on the op that declared it. */
function forgetFieldTypes(spec: object): AnySpec {
  return spec;
}

/** The fields of a declaration, as `defineOp` infers them. */
export interface Declared<O, R, P, G, S> {
  operands: O;
  results: R;
  props: P;
  regions: G;
  successors: S;
}

/** Declares and registers an op. Its accessors, builder, parser, printer and type checks all follow from this. */
export function defineOp<
  O extends Slots = NoFields,
  R extends Slots = NoFields,
  P extends Props = NoFields,
  G extends Regions = NoFields,
  S extends Successors = NoFields,
>(
  name: string,
  spec: { operands?: O; results?: R; props?: P; regions?: G; successors?: S } & NoInfer<Hooks<Declared<O, R, P, G, S>>>,
): OpDef<Declared<O, R, P, G, S>> {
  if (!dialectNameOf(name)) throw new TypeError(`the op name '${name}' needs a dialect prefix, as in 'demo.${name}'`);
  if (opDefs.has(name)) throw new TypeError(`'${name}' is declared twice`);
  installAccessors(name, spec);
  const def = new OpDef<Declared<O, R, P, G, S>>(name, forgetFieldTypes(spec), ensureDialect(dialectNameOf(name)));
  opDefs.set(name, def);
  noteDeclaration();
  return def;
}

const unregisteredDefs = new Map<string, AnyOpDef>();

/** The definition with this name, or a stand-in that promises nothing. Such an op's `<{...}>` is `props[0]`. */
export function opDefNamed(name: string): AnyOpDef {
  return findOpDef(name) ?? memo(unregisteredDefs, name, () => new AnyOpDef(name, {}, undefined));
}

/** Picks out the ops whose definition passes `covers`. */
export function matcher<O>(covers: (def: AnyOpDef) => boolean): OpMatcher<O> {
  return new Matcher(covers);
}

class Matcher<O> implements OpMatcher<O> {
  constructor(readonly covers: (def: AnyOpDef) => boolean) {}

  matches(op: Operation): op is O & Operation {
    return this.covers(op.def);
  }
}

/** Any of these kinds. The accessors that they share can be used on the match. */
export function anyOp<Kinds extends OpMatcher<unknown>[]>(...kinds: Kinds): OpMatcher<OpOf<Kinds[number]>> {
  return matcher((def) => {
    for (let i = 0; i < kinds.length; i++) if (kinds[i].covers(def)) return true;
    return false;
  });
}

/** The ops that have all of these traits; with none, every op. */
export function withTraits(traits = 0): OpMatcher<Operation> {
  return matcher((def) => (def.traits & traits) === traits);
}
