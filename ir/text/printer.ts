import { compareByName, type DictionaryAttr, type NamedAttr, spellEntries } from '../attributes/collections.ts';
import type { Mixed } from '../define/fields.ts';
import type { Syntax } from '../define/op-def.ts';
import type { Prop } from '../define/props.ts';
import { ImplicitTerminator, IsolatedFromAbove, Terminator } from '../define/traits.ts';
import type { Block, Region } from '../graph/block.ts';
import { NONE } from '../graph/lists.ts';
import type { Operation } from '../graph/operation.ts';
import { type OpText, signatureOfOp } from '../graph/signature.ts';
import { typesOf, type Value } from '../graph/value.ts';
import { type Location, spellLocationBody } from '../location.ts';
import { type Interned, type Speller, spellAll } from '../support/interned.ts';
import { quote } from '../support/strings.ts';
import { spellInteger } from '../types/sizes.ts';
import { spellResultTypes, type Type } from '../types/type.ts';
import { AliasTable } from './aliases.ts';
import { argumentUsersComment, type OpLabels, opUsersComment, prettyLocation } from './annotations.ts';
import { customSyntaxOf } from './format.ts';
import { Namer, type NamingOptions } from './naming.ts';
import { cutAtHoles, fillHoles, withHoles } from './op-text.ts';
import { spellResources } from './resources.ts';

/** How `printOp` writes text. */
export interface PrintOptions extends NamingOptions {
  /** Shows locations. */
  readonly debugInfo?: boolean;
  /** Shows those in a shorter form, which cannot be read back. */
  readonly prettyLocations?: boolean;
  /** Without `debugInfo`, shows the locations of just these ops, each in its line. */
  readonly showsLocation?: (op: Operation) => boolean;
  /** Uses no aliases. */
  readonly localScope?: boolean;
  /** Leaves out constants with more elements than this. */
  readonly elementLimit?: number;
  /** Writes constants with more elements than this in hexadecimal; 100 by default. */
  readonly hexLimit?: number;
  /** Leaves out resources whose text has more characters than this. */
  readonly resourceLimit?: number;
  /** Writes each region as `{...}`. */
  readonly skipRegions?: boolean;
  /** @internal Text to put before each op, for tools that relate lines to ops. */
  readonly prefix?: (op: Operation) => string;
}

export interface RegionStyle {
  /** False where the op's custom form has declared the entry block's arguments. */
  readonly args?: boolean;
  /** By default, an implicit terminator that says nothing is left out. */
  readonly terminator?: boolean;
  /** Labels an entry block that has no ops. */
  readonly emptyBlock?: boolean;
}

/** The text of an op. One that stands in no other is printed as a whole file, with aliases and resources. */
export function printOp(op: Operation, options: PrintOptions = {}): string {
  return printInPieces(op, options).join('');
}

/** Like `printOp`, for a text that is only to be written out, and so need never be in one piece. */
export function printInPieces(op: Operation, options: PrintOptions = {}): string[] {
  let scope = op;
  while (scope.parentOp && !scope.has(IsolatedFromAbove)) scope = scope.parentOp;
  const namer = new Namer(options);
  if (op === scope) namer.nameOutline(op);
  else namer.nameAll(scope);
  const isFile = !op.block && !options.localScope;
  const printWith = (names?: ReadonlyMap<Interned, string>): string[] => {
    const aliases = new AliasTable(isFile, options.elementLimit ?? Infinity, names, options.hexLimit);
    const body = new Printer(aliases, options, namer).printRoot(op);
    if (!isFile) return body;
    const corrected = names ? undefined : aliases.correctedNames();
    if (corrected) return printWith(corrected);
    const resources = spellResources(op, aliases.resources, options.resourceLimit);
    return [aliases.definitions(false), ...body, `\n${aliases.definitions(true)}`, resources];
  };
  return printWith();
}

/** V8 keeps a sum of strings as a tree of its pieces. It is flattened at this length, so that they die young. */
const CHUNK_LENGTH = 16_384;

let printerCount = 0;

/**
 * Custom forms `write` text, and get the text of values, types and attributes from the other methods:
 * `out.write(` ${out.value(op.source)} : ${out.spell(op.source.type)}`)`. Spell things in the order that they are printed.
 */
export class Printer implements Speller {
  private readonly id = printerCount++;
  private readonly chunks: string[] = [];
  private readonly opLabels: OpLabels | undefined;
  /** There is more to an op's line than the op. */
  private readonly isAnnotated: boolean;
  private chunk = '';
  private lineBreak = '\n';
  private defaultDialect = 'builtin';

  constructor(
    private readonly aliases: AliasTable,
    private readonly options: PrintOptions,
    private readonly namer: Namer,
  ) {
    this.opLabels = namer.opLabels;
    this.isAnnotated = Boolean(options.debugInfo || options.prefix || options.showsLocation || this.opLabels);
  }

  get elementLimit(): number {
    return this.aliases.elementLimit;
  }

  get hexLimit(): number | undefined {
    return this.aliases.hexLimit;
  }

  distinctId(item: Interned): number {
    return this.aliases.distinctId(item);
  }

  write(text: string): void {
    this.chunk += text;
  }

  /** Starts a line at the op's indentation. */
  newline(): void {
    this.write(this.lineBreak);
  }

  /** A type or an attribute. Never interpolate one directly, which would bypass its alias. */
  spell(item: Interned): string {
    return this.aliases.spell(item);
  }

  /** A value of a kind of property, in the syntax of custom forms. */
  prop<Item>({ codec }: Prop<unknown, Item>, value: Item): string {
    const attr = codec.encode(value);
    return codec.spell ? codec.spell(attr, this) : this.spell(attr);
  }

  value(value: Value): string {
    return value.label;
  }

  values(values: readonly Value[]): string {
    let text = '';
    for (let i = 0; i < values.length; i++) text += i > 0 ? `, ${values[i].label}` : values[i].label;
    return text;
  }

  /** Without brackets. */
  mixed(items: readonly Mixed[]): string {
    return items.map((item) => (typeof item === 'number' ? spellInteger(item) : item.label)).join(', ');
  }

  types(types: readonly Type[]): string {
    return spellAll(types, this.aliases);
  }

  /** `%a, %b : i32, f32`. */
  typedValues(values: readonly Value[]): string {
    return `${this.values(values)} : ${this.types(typesOf(values))}`;
  }

  /** ` -> types`, or nothing for none. */
  arrowTypes(types: readonly Type[]): string {
    return types.length > 0 ? ` -> ${spellResultTypes(types, this)}` : '';
  }

  functionType(inputs: readonly Type[], results: readonly Type[]): string {
    return `(${this.types(inputs)}) -> ${spellResultTypes(results, this)}`;
  }

  /** `%arg = %init, ...`, without brackets. */
  assignments(args: readonly Value[], inits: readonly Value[]): string {
    return args.map((arg, i) => `${arg.label} = ${inits[i].label}`).join(', ');
  }

  /** `%arg: type {attrs}`, and its location if those are shown. */
  argument(arg: Value, attrs?: DictionaryAttr): string {
    const entries = attrs?.size ? ` ${spellEntries(attrs.entries, this.aliases.borrowing)}` : '';
    return `${arg.label}: ${this.spell(arg.type)}${entries}${this.location(arg.loc)}`;
  }

  block(block: Block): string {
    return `^bb${block.label}`;
  }

  /** `^bb1(%a : i32)`. */
  successor(block: Block, values: readonly Value[]): string {
    return values.length > 0 ? `${this.block(block)}(${this.typedValues(values)})` : this.block(block);
  }

  /** ` {a = 1}` in the order given, or nothing for none. */
  entries(entries: readonly NamedAttr[], withKeyword = false): string {
    return entries.length > 0 ? `${withKeyword ? ' attributes ' : ' '}${spellEntries(entries, this)}` : '';
  }

  /** The op's properties and attributes, apart from `elided`, those at their default and segment sizes. */
  attrDict(op: Operation, elided: readonly string[] = NONE, withKeyword = false): string {
    const { props, operands, results } = op.def.layout;
    let entries: readonly NamedAttr[] =
      op.attrs.size > 0 ? op.attrs.entries.filter(([name]) => !elided.includes(name)) : NONE;
    for (let i = 0; i < props.length; i++) {
      const field = props[i];
      const attr = op.props[field.index];
      if (!attr || field === operands.segments || field === results.segments || elided.includes(field.name)) continue;
      if (!field.kind.isDefault(attr)) entries = [...entries, [field.name, attr] as const].sort(compareByName);
    }
    return this.entries(entries, withKeyword);
  }

  /** Lines that `print` starts are one level further in. */
  indented(print: () => void): void {
    const { lineBreak } = this;
    this.lineBreak = `${lineBreak}  `;
    print();
    this.lineBreak = lineBreak;
  }

  /** Writes a region, braces included. */
  region(region: Region, { args = true, terminator, emptyBlock = false }: RegionStyle = {}): void {
    if (this.options.skipRegions) {
      this.write('{...}');
      return;
    }
    const { lineBreak, defaultDialect } = this;
    this.defaultDialect = region.op?.def.spec.defaultDialect ?? '';
    this.write('{');
    for (let block = region.first; block; block = block.next) {
      const isEntry = block === region.first;
      if (!isEntry || (args && block.args.length > 0) || (emptyBlock && !block.first))
        this.write(lineBreak + this.blockHeader(block));
      const hidden =
        isEntry && block.last?.has(Terminator) && !(terminator ?? !isImplicit(block.last)) ? block.last : undefined;
      this.lineBreak = `${lineBreak}  `;
      if (this.opLabels)
        for (const arg of block.args) this.write(this.lineBreak + argumentUsersComment(arg, this.opLabels));
      for (let op = block.first; op && op !== hidden; op = op.next) {
        this.newline();
        this.op(op);
      }
      this.lineBreak = lineBreak;
    }
    this.write(`${lineBreak}}`);
    this.defaultDialect = defaultDialect;
  }

  private blockHeader(block: Block): string {
    const args = block.args.length > 0 ? `(${block.args.map((arg) => this.argument(arg)).join(', ')})` : '';
    const sources = block.predecessors.sort((a, b) => a.label - b.label).map((source) => this.block(source));
    const count = sources.length === 1 ? 'pred' : `${sources.length} preds`;
    const comment =
      sources.length > 0 ? `  // ${count}: ${sources.join(', ')}` : block.isEntry ? '' : '  // no predecessors';
    return `${this.block(block)}${args}:${comment}`;
  }

  private location(loc: Location, allowAlias = false): string {
    if (!this.options.debugInfo) return '';
    if (this.options.prettyLocations) return ` ${prettyLocation(loc)}`;
    const aliased = spellLocationBody(loc, this);
    return ` loc(${allowAlias ? aliased : loc.spell((part) => spellLocationBody(part, this), this)})`;
  }

  /** @internal */
  printRoot(op: Operation): string[] {
    this.op(op);
    this.flush();
    return this.chunks;
  }

  private flush(): void {
    // Any match flattens it.
    /^/.test(this.chunk);
    this.chunks.push(this.chunk);
    this.chunk = '';
  }

  private op(op: Operation): void {
    if (this.chunk.length > CHUNK_LENGTH) this.flush();
    if (this.isAnnotated) this.annotatedOp(op);
    else this.bareOp(op);
  }

  private annotatedOp(op: Operation): void {
    const { debugInfo, prefix, showsLocation } = this.options;
    const loc = debugInfo ? this.aliases.late(() => this.location(op.loc, true)) : '';
    if (prefix) this.write(prefix(op));
    this.bareOp(op);
    if (loc) this.write(loc);
    else if (showsLocation?.(op)) this.write(` loc(${op.loc.spell((part) => spellLocationBody(part, this), this)})`);
    if (this.opLabels) this.write(opUsersComment(op, this.opLabels));
  }

  private bareOp(op: Operation): void {
    if (op.results.length > 0) {
      this.write(spellResultGroups(op.results));
      this.write(' = ');
    }
    if (op.regions.length > 0) this.namer.nameWithin(op);
    this.opWithoutResults(op);
  }

  /** Writes an op from its name on, for a custom form that shows a nested op in line. */
  opWithoutResults(op: Operation): void {
    const { def } = op;
    const syntax = this.options.generic ? undefined : customSyntaxOf(def);
    if (!syntax) {
      this.genericOp(op);
      return;
    }
    this.write(def.dialect?.name === this.defaultDialect ? def.bareName : def.name);
    const text = def.hasCachedSyntax && op.successors.length === 0 ? this.textOfSignature(op, syntax) : undefined;
    if (text) this.chunk = fillHoles(this.chunk, text, op.operands);
    else syntax.print(this, op, NONE);
  }

  /** The custom form of all ops of this signature. It is found for the second. */
  private textOfSignature(op: Operation, syntax: Syntax): OpText | undefined {
    const signature = signatureOfOp(op);
    if (signature.printerId !== this.id) {
      signature.printerId = this.id;
      signature.text = undefined;
    } else signature.text ??= cutAtHoles(this.printAside(withHoles(op), syntax));
    return signature.text;
  }

  private printAside(op: Operation, syntax: Syntax): string {
    const { chunk } = this;
    this.chunk = '';
    syntax.print(this, op, NONE);
    const text = this.chunk;
    this.chunk = chunk;
    return text;
  }

  private genericOp(op: Operation): void {
    this.write(`${quote(op.name)}(${this.values(op.operands)})`);
    if (op.successors.length > 0) this.write(`[${op.successors.map((block) => this.block(block)).join(', ')}]`);
    // Aliases are numbered by regions, then types, then attributes, so the properties are filled in afterwards.
    this.flush();
    const propsChunk = this.chunks.push('') - 1;
    for (const [i, region] of op.regions.entries()) {
      this.write(i === 0 ? ' (' : ', ');
      this.region(region, { terminator: true, emptyBlock: true });
    }
    if (op.regions.length > 0) this.write(')');
    const type = this.functionType(typesOf(op.operands), typesOf(op.results));
    const props = op.def.layout.props
      .flatMap(({ name, index }): NamedAttr[] => (op.props[index] ? [[name, op.props[index]]] : []))
      .sort(compareByName);
    const { derivedAttr } = op.def.spec;
    const derived = derivedAttr?.of(op);
    const attrs = derivedAttr && derived ? op.attrs.with(derivedAttr.name, derived) : op.attrs;
    for (const [, attr] of [...props, ...attrs.entries].sort(compareByName)) this.spell(attr);
    if (props.length > 0) this.chunks[propsChunk] = ` <${spellEntries(props, this)}>`;
    else if (op.props[0]) this.chunks[propsChunk] = ` <${this.spell(op.props[0])}>`;
    this.write(`${this.entries(attrs.entries)} : ${type}`);
  }
}

function isImplicit(terminator: Operation): boolean {
  return (
    terminator.parentOp?.has(ImplicitTerminator) === true &&
    terminator.operands.length === 0 &&
    terminator.attrs.size === 0
  );
}

/** `%a, %0:2`, from the labels `%a`, `%0#0` and `%0#1`. */
function spellResultGroups(results: readonly Value[]): string {
  if (results.length === 1) return results[0].label;
  const sizes = new Map<string, number>();
  for (const { label } of results) {
    const [name] = label.split('#');
    sizes.set(name, (sizes.get(name) ?? 0) + 1);
  }
  return [...sizes].map(([name, size]) => (size > 1 ? `${name}:${size}` : name)).join(', ');
}
