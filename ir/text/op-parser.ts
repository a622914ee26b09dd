import { DictionaryAttr } from '../attributes/collections.ts';
import { onDemand } from '../define/on-demand.ts';
import { type AnyOpDef, opDefNamed, type Syntax } from '../define/op-def.ts';
import { dialectNameOf, dialects, findOpDef, opDefs } from '../define/registry.ts';
import { IsolatedFromAbove } from '../define/traits.ts';
import { blame, DiagnosticError } from '../diagnostics.ts';
import { Block, Region } from '../graph/block.ts';
import { listOf, NONE, roomFor } from '../graph/lists.ts';
import { Operation } from '../graph/operation.ts';
import { UseBatch, Value } from '../graph/value.ts';
import { anyFunction } from '../interfaces/function.ts';
import { type Location, LocationAttr } from '../location.ts';
import { caches } from '../support/caches.ts';
import { counted } from '../support/strings.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Type } from '../types/type.ts';
import { Draft } from './draft.ts';
import { customSyntaxOf } from './format.ts';
import { unregisteredDialect } from './parse-dialect-symbol.ts';
import { parseLocation } from './parse-location.ts';
import { type ParseOptions, Parser } from './parser.ts';
import { Repeats } from './repeats.ts';
import { Scopes, type ValueRef } from './scopes.ts';
import { olderOpNamed, upgrades } from './upgrades.ts';
import type { Word } from './words.ts';

/** A block argument that an op's custom form declares ahead of the region. */
export interface ArgumentDecl {
  readonly ref: ValueRef;
  readonly type: Type;
  readonly attrs?: DictionaryAttr;
  readonly loc?: WrittenLocation;
}

/** A location, or the use of an alias that the file defines further down. */
type WrittenLocation = Location | AliasRef;
type AliasRef = { readonly name: string; readonly start: number };

/** `%name:count`, before an op. */
type ResultGroup = { readonly name: Word; readonly count: number; readonly start: number };

const SPACE = 32;
const EQUALS = 61;

/** Reads ops, blocks and regions. Custom forms are given one of these. */
export class OpParser extends Parser {
  private readonly scopes = new Scopes(this, this.options.observer);
  private readonly repeats = this.options.observer || !caches.enabled ? undefined : new Repeats(this);
  private readonly laterLocations: [alias: AliasRef, item: Operation | Value][] = [];
  /** The op whose text is being read. */
  private current: AnyOpDef | undefined = undefined;
  private defaultDialect = 'builtin';
  private readonly mayBeOld: Operation[] = [];

  get atOperand(): boolean {
    return this.kind === '%name';
  }

  operand(): ValueRef {
    const start = this.start;
    const name = this.valueName('a value');
    const isIndexed = this.kind === '#name' && /^#\d/.test(this.token);
    return { name, index: isIndexed ? Number(this.take().slice(1)) : 0, start };
  }

  private valueName(noun: string): Word {
    const { word } = this.atOperand ? this : this.expected(`${noun} such as %name`);
    this.advance();
    return word;
  }

  /** Any number, with no brackets. */
  operands(): ValueRef[] {
    return this.atOperand ? this.separated(() => this.operand()) : [];
  }

  /** `[%a, 4]`. */
  mixedList(open: '[' | '(' = '['): (ValueRef | number)[] {
    return this.list(open, () =>
      this.atOperand ? this.operand() : this.atInteger ? this.integer() : this.expected('a value or an integer'),
    );
  }

  resolve(ref: ValueRef, type: Type): Value {
    return this.scopes.resolve(ref, type);
  }

  /** With one type for all, or one each. */
  resolveAll(refs: readonly ValueRef[], types: Type | readonly Type[]): Value[] {
    if ('length' in types && types.length !== refs.length) {
      this.fail(`found ${counted(refs.length, 'value')} but ${counted(types.length, 'type')}`, refs[0]?.start);
    }
    return refs.map((ref, i) => this.resolve(ref, 'length' in types ? types[i] : types));
  }

  /** `%name: type {attrs} loc(...)`. With `type` given, only the name and the location are read. */
  argument({ type, allowAttrs }: { type?: Type; allowAttrs?: boolean } = {}): ArgumentDecl {
    const ref = this.operand();
    if (!type) this.expect(':');
    return {
      ref,
      type: type ?? this.type(),
      attrs: allowAttrs ? this.attrDict() : undefined,
      loc: this.trailingLocation(),
    };
  }

  /** `(%arg = %init, ...)`. */
  assignments(): { args: ValueRef[]; inits: ValueRef[] } {
    const args: ValueRef[] = [];
    const inits = this.list('(', () => {
      args.push(this.operand());
      this.expect('=');
      return this.operand();
    });
    return { args, inits };
  }

  /** Pairs names with the types that came after them. */
  declare(refs: readonly ValueRef[], types: readonly Type[]): ArgumentDecl[] {
    if (refs.length !== types.length)
      this.fail(`found ${counted(refs.length, 'argument')} but ${counted(types.length, 'type')}`, refs[0]?.start);
    return refs.map((ref, i) => ({ ref, type: types[i] }));
  }

  successor(): Block {
    const start = this.start;
    return this.scopes.block(this.kind === '^name' ? this.take() : this.expected('a block such as ^name'), start);
  }

  /** `^block` or `^block(%a, %b : i32, i32)`. */
  successorWithOperands(): { block: Block; values: Value[] } {
    const block = this.successor();
    if (!this.accept('(')) return { block, values: [] };
    const refs = this.operands();
    const values = refs.length === 0 && this.at(')') ? [] : this.resolveAll(refs, this.colonTypes());
    this.expect(')');
    return { block, values };
  }

  colonTypes(): Type[] {
    this.expect(':');
    return this.types();
  }

  /** `{...}`. With `args`, its entry block has those arguments and no label. */
  region(args: readonly ArgumentDecl[] = NONE): Region {
    const { start, current, defaultDialect } = this;
    const region = new Region();
    const isIsolated = current !== undefined && (current.traits & IsolatedFromAbove) !== 0;
    const outerBatch = UseBatch.open;
    if (isIsolated) UseBatch.open = new UseBatch();
    this.expect('{');
    this.defaultDialect = current?.spec.defaultDialect ?? '';
    this.scopes.enter();
    if (args.length > 0 && this.kind === '^name')
      this.fail('the op names the arguments of this block, so it takes no label');
    this.nested(() => {
      if (args.length > 0 || !(this.at('}') || this.kind === '^name'))
        this.parseBlockBody(region.insert(new Block()), args);
      while (this.kind === '^name') this.parseLabelledBlock(region);
    });
    this.expect('}');
    this.scopes.leave(isIsolated ? start : Infinity);
    UseBatch.open = outerBatch;
    this.current = current;
    this.defaultDialect = defaultDialect;
    return region;
  }

  private parseLabelledBlock(region: Region): void {
    const start = this.start;
    const block = region.insert(this.scopes.block(this.take(), start, true));
    const args = this.at('(') ? this.list('(', () => this.argument()) : NONE;
    this.expect(':');
    this.parseBlockBody(block, args);
  }

  private parseBlockBody(block: Block, args: readonly ArgumentDecl[]): void {
    if (args.length > 0) this.declareArguments(block, args);
    while (this.kind !== '^name' && this.kind !== 'end' && !this.at('}')) this.parseOp(block);
  }

  private declareArguments(block: Block, args: readonly ArgumentDecl[]): void {
    const values = roomFor<Value>(args.length);
    for (let i = 0; i < args.length; i++) {
      const { ref, type, loc } = args[i];
      const arg = new Value(type, undefined, block, i, this.locationAt(ref.start));
      values[i] = arg;
      if (loc) this.locate(loc, arg);
      this.scopes.define(ref.name, [arg], ref.start);
    }
    block.args = listOf(values);
  }

  /** @internal */
  parseOp(block: Block): void {
    const opStart = this.start;
    // One plain name is the rule, and needs no list.
    const isSole = this.atOperand && this.codes[this.end] === SPACE && this.codes[this.end + 1] === EQUALS;
    const sole = isSole ? this.word : undefined;
    const names = !isSole && this.atOperand ? this.resultGroups() : NONE;
    if (isSole) this.seek(this.end + ' ='.length);
    const op = this.kind === 'string' ? this.parseGenericOp() : this.parseCustomOp();
    block.insert(op);
    if (this.kind === 'word') this.locate(this.trailingLocation(), op);
    this.options.observer?.opRead(op, opStart, this.previousEnd);
    if (sole && op.results.length === 1) this.scopes.define(sole, op.results, opStart);
    else if (sole || names.length > 0) this.nameResults(op, sole ? [{ name: sole, count: 1, start: opStart }] : names);
  }

  private nameResults(op: Operation, names: readonly ResultGroup[]): void {
    const named = names.reduce((sum, { count }) => sum + count, 0);
    if (named !== op.results.length) {
      this.fail(
        `'${op.name}' has ${counted(op.results.length, 'result')}, but ${named} ${named === 1 ? 'is' : 'are'} named`,
        names[0].start,
      );
    }
    let next = 0;
    for (const { name, count, start } of names) {
      this.scopes.define(name, op.results.slice(next, next + count), start);
      next += count;
    }
  }

  private resultGroups(): ResultGroup[] {
    const groups = this.separated(() => this.resultGroup());
    this.expect('=');
    return groups;
  }

  private resultGroup(): ResultGroup {
    const start = this.start;
    const name = this.valueName('a result');
    const count = this.accept(':') ? this.integer() : 1;
    return count > 0 ? { name, count, start } : this.fail('a name must stand for at least one result', start);
  }

  private parseCustomOp(): Operation {
    if (this.kind !== 'word') this.fail(`expected an op, but found '${this.token.slice(0, 40)}'`);
    const { word } = this;
    const def = this.opNamedBy(word);
    return (def && this.repeats?.read(def)) ?? this.parseAnew(word.text, def);
  }

  /** What a name without its prefix stands for depends on the region. */
  private opNamedBy(word: Word): AnyOpDef | undefined {
    const { def, text } = word;
    if (def === undefined || (def.name.length > text.length && def.dialect?.name !== this.defaultDialect))
      word.def = findOpDef(text) ?? findOpDef(`${this.defaultDialect}.${text}`);
    return word.def;
  }

  private parseAnew(name: string, known: AnyOpDef | undefined): Operation {
    const def = known ?? olderOpNamed(name) ?? this.fail(describeUnknownOp(name));
    const syntax =
      customSyntaxOf(def) ??
      this.fail(`'${def.name}' has no custom form; write it as "${def.name}"(...) : (...) -> (...)`);
    const { depth, start, end } = this;
    try {
      return this.parseWith(syntax, def, start, end, !known);
    } catch (error) {
      onDemand.everything();
      // An error within a region is that of a nested op, which has had its own second chance.
      for (const older of error instanceof DiagnosticError && this.depth === depth
        ? (upgrades.syntaxes.get(def) ?? NONE)
        : NONE) {
        try {
          return this.parseWith(older, def, start, end, true);
        } catch (another) {
          if (this.depth > depth || !(another instanceof DiagnosticError)) throw another;
        }
      }
      throw error;
    }
  }

  private parseWith(syntax: Syntax, def: AnyOpDef, start: number, afterName: number, isOld: boolean): Operation {
    this.seek(afterName);
    const draft = new Draft(def, this, start);
    this.current = def;
    try {
      syntax.parse(this, draft, NONE);
      const op = draft.finish();
      if (isOld || draft.mayBeOld) {
        onDemand.everything();
        this.mayBeOld.push(op);
      } else this.repeats?.learn(op, afterName);
      return op;
    } catch (error) {
      return blame(error, draft, `'${def.name}'`);
    }
  }

  private parseGenericOp(): Operation {
    const start = this.start;
    const name = this.string();
    onDemand.everything();
    const def = opDefs.get(name) ?? olderOpNamed(name) ?? opDefNamed(name);
    const problem = def.isRegistered ? undefined : whyNotUnregistered(name, this.options);
    if (problem) this.fail(problem, start);
    const refs = this.list('(', () => this.operand());
    const successors = this.at('[') ? this.list('[', () => this.successor()) : NONE;
    const given = this.at('<') ? this.enclosed('<', () => this.attribute()) : undefined;
    const props = given instanceof DictionaryAttr ? upgrades.attributes(def, given) : given;
    this.current = def;
    const regions = this.at('(') ? this.list('(', () => this.region()) : NONE;
    const draft = new Draft(def, this, start);
    draft.addAttrs(upgrades.attributes(def, this.attrDict()));
    this.expect(':');
    const type = this.at('(') ? this.functionType() : this.typeOfKind(anyFunction);
    if (props && !def.isRegistered) draft.props = [props];
    else if (props) {
      if (!(props instanceof DictionaryAttr)) this.fail(`the properties of '${name}' must be a dictionary`, start);
      const known = def.layout.propsByName;
      for (const [key] of props.entries)
        if (!known.has(key) && !upgrades.formerProps.get(def)?.includes(key))
          draft.fail(`has no property '${key}'${didYouMean(key, known.keys())}`);
      draft.addAttrs(props);
    }
    const op = new Operation(def, draft.loc, this.resolveAll(refs, type.inputs), draft.props, draft.attrs, regions);
    op.createResults(type.results);
    if (successors.length > 0) op.setSuccessors(successors);
    this.mayBeOld.push(op);
    return op;
  }

  private trailingLocation(): WrittenLocation | undefined {
    if (!this.accept('loc')) return undefined;
    return this.enclosed('(', () => {
      const isLater = this.kind === '#name' && !this.token.includes('.') && !this.attrAliases.has(this.token);
      return isLater ? { start: this.start, name: this.take() } : parseLocation(this);
    });
  }

  private locate(loc: WrittenLocation | undefined, item: Operation | Value): void {
    if (!loc) return;
    if (!('spell' in loc)) this.laterLocations.push([loc, item]);
    else if (item instanceof Value) item.setLocation(loc);
    else item.loc = loc;
  }

  /** @internal Checks that all that was used ahead has been defined. */
  finish(): void {
    this.scopes.leave(0);
    for (const [{ name, start }, item] of this.laterLocations) {
      const attr = this.attrAliases.get(name);
      if (!(attr instanceof LocationAttr)) this.fail(`'${name}' is not defined as a location`, start);
      this.locate(attr.value, item);
    }
    for (const op of this.mayBeOld) if (!op.isErased) upgrades.finish(op);
  }
}

/** Why an op that nobody declared cannot be read, if it cannot. */
export function whyNotUnregistered(name: string, { allowUnregistered }: ParseOptions): string | undefined {
  if (name === '') return 'the name of an op cannot be empty';
  const dialect = dialects.get(dialectNameOf(name));
  if (dialect) return dialect.spec.allowsUnknownOps ? undefined : describeUnknownOp(name);
  return allowUnregistered ? undefined : unregisteredDialect(dialectNameOf(name) || name);
}

function describeUnknownOp(name: string): string {
  const advice = upgrades.advice.get(name);
  if (advice) return `'${name}' is from an older MLIR; ${advice}`;
  const unprefixed = [...opDefs.keys()].find((known) => known.endsWith(`.${name}`) && dialectNameOf(known) === 'func');
  const suggestion = unprefixed ? `; did you mean '${unprefixed}'?` : didYouMean(name, opDefs.keys());
  const dialect = dialectNameOf(name);
  if (suggestion || !dialect || dialects.has(dialect)) return `there is no op '${name}'${suggestion}`;
  return `the dialect '${dialect}' is not registered, so '${name}' can only be read in generic form, with --allow-unregistered-dialect`;
}
