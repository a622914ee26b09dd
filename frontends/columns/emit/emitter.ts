import * as func from '../../../api/dialects/func.ts';
import * as memref from '../../../api/dialects/memref.ts';
import * as scf from '../../../api/dialects/scf.ts';
import {
  Builder,
  DYNAMIC,
  endOf,
  FunctionType,
  i8,
  i64,
  index,
  MemRefType,
  Module,
  parseAttributeText,
  type Type,
  typesOf,
  type Value,
} from '../../../api/index.ts';
import type { Routine, RowSet, Term, Variable } from '../check/terms.ts';
import { Code, isAlways, isNever } from '../dialect/code.ts';
import { HEADER, Rows, Yield } from '../dialect/ops.ts';
import { reject } from '../errors.ts';
import { type DataType, I64 } from '../types.ts';
import { ArenaCode, flatten, irType, pairUp, type Site, type Val } from './arena.ts';

export const bufferOf = (element: Type): MemRefType => MemRefType.get([DYNAMIC], element);

/** A function that runs in JavaScript. Its arguments and its result pass through a record in the arena. */
export interface HostFunction {
  readonly name: string;
  readonly parameters: readonly DataType[];
  readonly result: DataType;
  call(args: unknown[]): unknown;
}

export const HOST_SYMBOL = 'terrace_columns_host';
/** What a call into JavaScript counts as, besides the lengths of its arguments. */
const HOST_STEPS = 200;
const MOST_TERMS = 50_000;
/** Calls are inlined until a function has this many terms, and a recursive one this many times within itself. */
const INLINE_TERMS = 2000;
const INLINE_RECURSION = { terms: 400, depth: 5 };

/** What the functions of one module share. */
export class Unit {
  readonly module = new Builder().create(Module, { body: new Builder().region([]) });
  readonly sites: Site[] = [];
  readonly hostFunctions: HostFunction[] = [];
  /** The string literals, which the host puts first in the arena, by their byte offsets from the header. */
  readonly strings = new Map<string, number>();
  stringBytes = 0;
  readonly symbols = new Map<Routine | string, string>();
  readonly libraries = new Set<string>();
  inputLoops = 0;
  terms = 0;
  /** The most terms in a function that can recur, which bounds the size of a stack frame. */
  largestFrame = 0;

  /** Adds a function that takes the arena and then `inputs`. `build` may add further arguments. */
  define(
    symName: string,
    inputs: readonly Type[],
    isPublic: boolean,
    build: (e: Emitter, args: readonly Value[]) => readonly Value[],
  ): void {
    const b = new Builder(endOf(this.module.body.entry));
    const body = b.region([bufferOf(i8), ...inputs], ([bytes, ...args]) => {
      const code = new Code(b);
      const sizes = [code.shiftRight(b.emit(memref.Dim, { source: bytes, index: b.index(0) }), 3)];
      const words = b.emit(memref.View, { source: bytes, byteShift: b.index(0), sizes, result: bufferOf(i64) });
      b.create(func.Return, { operands: build(new Emitter(this, b, words, bytes), args) });
    });
    const functionType = FunctionType.get(typesOf(body.args), typesOf(body.entry.terminator.operands));
    const op = b.create(func.Func, { symName, functionType, body, symVisibility: isPublic ? undefined : 'private' });
    if (!isPublic) op.setAttr('llvm.linkage', parseAttributeText('#llvm.linkage<internal>'));
  }

  declare(symName: string, inputs: readonly Type[], results: readonly Type[]): void {
    if (this.symbols.has(symName)) return;
    this.symbols.set(symName, symName);
    const b = new Builder(endOf(this.module.body.entry));
    b.create(func.Func, { symName, functionType: FunctionType.get(inputs, results), symVisibility: 'private' });
  }
}

interface Scope {
  readonly known: Map<Term, Val>;
  /** What was computed outside this scope is stale for these rows, or for everything. */
  readonly hides?: RowSet | 'all';
}

/** Builds the IR of terms within one function, each term once where its value is in reach. */
export class Emitter extends ArenaCode {
  variables = new Map<Variable, Val>();
  private readonly scopes: Scope[] = [{ known: new Map() }];
  private positions = new Map<RowSet, Value>();
  private lists = new Map<RowSet, Value>();
  /** Within a group, the rows that belong to it. */
  private members = new Map<RowSet, Value>();
  private readonly inlined: Routine[] = [];
  private depth: Value | undefined;
  private terms = 0;

  constructor(
    readonly unit: Unit,
    b: Builder,
    words: Value,
    bytes: Value,
  ) {
    super(b, words, bytes, unit.sites);
  }

  value(term: Term): Val {
    for (const { known, hides } of this.scopes.toReversed()) {
      const val = known.get(term);
      if (val) return val;
      if (hides && (hides === 'all' || hides === term.rows)) break;
    }
    if (++this.unit.terms > MOST_TERMS) reject(this.place, `the formula is over the limit of ${MOST_TERMS} operations`);
    this.terms++;
    const { place } = this;
    this.place = term.place ?? place;
    const val = term.emit(this);
    this.place = place;
    if (term.free.size === 0) this.know(term, val);
    return val;
  }

  /** Gives a term its value, which was computed in some other way. */
  know(term: Term, val: Val): void {
    this.scopes[this.scopes.length - 1].known.set(term, val);
  }

  private scoped<Result>(build: () => Result, hides?: RowSet | 'all'): Result {
    const { variables, positions, lists, members } = this;
    this.variables = new Map(variables);
    this.scopes.push({ known: new Map(), hides });
    const result = build();
    this.scopes.pop();
    Object.assign(this, { variables, positions, lists, members });
    return result;
  }

  variable(variable: Variable): Val {
    return this.variables.get(variable) ?? this.absent(variable.type);
  }

  assign(variables: readonly Variable[], vals: readonly Val[]): void {
    for (const [i, variable] of variables.entries()) this.variables.set(variable, vals[i]);
  }

  bind(variables: readonly Variable[], vals: readonly Val[], build: () => Val): Val {
    return this.scoped(() => {
      this.assign(variables, vals);
      return build();
    });
  }

  string(text: string): Value {
    const { unit } = this;
    const length = Buffer.byteLength(text);
    const offset = unit.strings.get(text) ?? unit.stringBytes;
    if (!unit.strings.has(text)) unit.stringBytes += length;
    unit.strings.set(text, offset);
    return this.reference(this.like(8 * HEADER.size + offset), this.like(length));
  }

  branch(condition: Value, whenTrue: () => readonly Val[], whenFalse: () => readonly Val[]): Val[] {
    if (isAlways(condition) || isNever(condition)) return [...this.scoped(isAlways(condition) ? whenTrue : whenFalse)];
    const arm = (build: () => readonly Val[]) => (): Value[] => flatten(this.scoped(build));
    const op = scf.ifThenElse(this.b, condition, arm(whenTrue), arm(whenFalse));
    const [a, b] = op.regions.map(({ entry }) => entry.terminator.operands);
    // What is known on both sides stays known: above all, that a value is never NULL.
    const merged = op.results.map((result, i) => {
      const { constant } = a[i];
      return constant && constant === b[i].constant
        ? this.b.constant(constant, result.type)
        : a[i] === b[i]
          ? a[i]
          : result;
    });
    return pairUp(merged);
  }

  /** NULL unless `condition` holds. */
  when(condition: Value, type: DataType, build: () => Val): Val {
    return this.branch(
      condition,
      () => [build()],
      () => [this.absent(type)],
    )[0];
  }

  /** `carried` are the variables that the body assigns to. */
  repeat(carried: readonly Variable[], test: () => Value, body: () => void): void {
    const current = (): Value[] => flatten(carried.map((variable) => this.variable(variable)));
    const resume = <Result>(args: readonly Value[], build: () => Result): Result =>
      this.scoped(() => {
        this.assign(carried, pairUp(args));
        return build();
      });
    const step = (): Value[] => {
      this.spend();
      body();
      return current();
    };
    const loop = scf.whileLoop(
      this.b,
      current(),
      (args) => ({ condition: resume(args, test), args }),
      (args) => resume(args, step),
    );
    this.assign(carried, pairUp(loop.results));
  }

  /** Counts from 0 in an i64. */
  times(count: Value, inits: readonly Val[], body: (i: Value, carried: readonly Val[]) => readonly Val[]): Val[] {
    this.spend(count);
    const bounds = { lower: 0, upper: count, step: 1, inits: flatten(inits) };
    return pairUp(
      scf.forLoop(this.b, bounds, (i, carried) => flatten(this.scoped(() => body(i, pairUp(carried))))).results,
    );
  }

  /** The current row, as an index. */
  position(rows: RowSet): Value {
    return this.positions.get(rows) ?? reject(this.place, 'a column cannot be used here');
  }

  /** The item of the list behind `rows` that makes the current row. */
  item(rows: RowSet, type: DataType): Val {
    const [list, position] = [this.lists.get(rows) ?? this.like(0), this.resize(this.position(rows), 64)];
    this.check(this.compare(position, 'uge', this.length(list)), 'the rows changed while they were read');
    return this.get(list, position, type);
  }

  private at<Result>(rows: RowSet, position: Value, build: () => Result): Result {
    return this.scoped(() => {
      this.positions = new Map(this.positions).set(rows, position);
      return build();
    }, rows);
  }

  /** Builds in a row that was picked from `rows`. */
  visit<Result>(rows: RowSet, position: Value, build: () => Result): Result {
    if (rows.list) return this.at(rows, this.index(position), build);
    const outer = this.load(this.words, HEADER.row);
    this.store(this.words, HEADER.row, position);
    const result = this.at(rows, this.index(position), build);
    this.store(this.words, HEADER.row, outer);
    return result;
  }

  /** Builds as if `rows` had only these members. */
  withinGroup<Result>(rows: RowSet, members: Value, build: () => Result): Result {
    return this.scoped(() => {
      this.members = new Map(this.members).set(rows, members);
      return build();
    }, 'all');
  }

  /** Computes the lists that `rows` are made of. */
  private open(rows: RowSet): Value | undefined {
    if (!rows.list) return undefined;
    if (rows.parent) this.open(rows.parent);
    let list = rows.list.free.size === 0 ? this.lists.get(rows) : undefined;
    if (!list) {
      const { data, valid } = this.value(rows.list);
      list = this.select(this.not(valid), 0, data);
    }
    this.lists = new Map(this.lists).set(rows, list);
    return list;
  }

  private hoist(terms: readonly Term[], seen = new Set<Term>()): void {
    for (const term of terms) {
      if (seen.has(term)) continue;
      seen.add(term);
      if (term.isHoisted && term.free.size === 0) this.value(term);
      else this.hoist(term.args, seen);
    }
  }

  /** One loop over rows. `begin` is given their number, and gives the first carried values. If `runs` is false, there are none. */
  forRows(
    rows: RowSet,
    terms: readonly Term[],
    begin: (count: Value) => readonly Val[],
    body: (carried: readonly Val[]) => readonly Val[],
    runs = this.bool(true),
  ): Val[] {
    const { lists } = this;
    const [own, members] = [this.open(rows), this.members.get(rows)];
    const list = members ?? own;
    const count = this.select(this.not(runs), 0, list ? this.length(list) : this.load(this.words, HEADER.count));
    this.hoist(terms);
    const inits = begin(count);
    const results = list
      ? this.times(count, inits, (i, carried) =>
          members
            ? this.visit(rows, this.get(members, i, I64).data, () => body(carried))
            : this.at(rows, this.index(i), () => body(carried)),
        )
      : this.inputLoop(rows, count, flatten(inits), body);
    this.lists = lists;
    return results;
  }

  private inputLoop(
    rows: RowSet,
    count: Value,
    inits: readonly Value[],
    step: (carried: readonly Val[]) => readonly Val[],
  ): Val[] {
    this.unit.inputLoops++;
    if (this.positions.size > 0 || this.variables.size > 0) this.spend(count);
    const body = this.b.region([index, ...typesOf(inits)], ([row, ...carried]) =>
      this.b.create(Yield, { values: flatten(this.at(rows, row, () => step(pairUp(carried)))) }),
    );
    const args = { arena: this.words, count: this.index(count), inits, results: typesOf(inits), body };
    return pairUp(this.b.create(Rows, args).results);
  }

  call(routine: Routine, args: readonly Val[]): Val {
    const nesting = this.inlined.filter((other) => other === routine).length;
    const fits =
      nesting === 0
        ? this.terms < INLINE_TERMS
        : nesting < INLINE_RECURSION.depth && this.terms < INLINE_RECURSION.terms && this.depth;
    return routine.placement === 'inline' || (routine.placement === 'either' && fits)
      ? this.inline(routine, args)
      : this.callOutOfLine(routine, args);
  }

  private inline(routine: Routine, args: readonly Val[]): Val {
    this.inlined.push(routine);
    const result = this.bind(routine.parameters, args, () => routine.emit(this));
    this.inlined.pop();
    return result;
  }

  private callOutOfLine(routine: Routine, args: readonly Val[]): Val {
    const { unit } = this;
    const operands = [
      this.sub(this.depth ?? this.load(this.words, HEADER.depth), this.inlined.length || 1),
      ...flatten(args),
    ];
    const callee = unit.symbols.get(routine) ?? `${routine.name.replace(/\W/g, '_')}.${unit.symbols.size}`;
    if (!unit.symbols.has(routine)) {
      unit.symbols.set(routine, callee);
      unit.define(callee, typesOf(operands), false, (e, [depth, ...values]) => {
        e.depth = depth;
        e.place = this.place;
        e.check(e.compare(depth, 'slt', 0), 'the limit on recursion was reached');
        e.spend();
        const { data, valid } = e.inline(
          routine,
          pairUp(values).map((val, i) => (routine.parameters[i].isNeverNull ? e.present(val.data) : val)),
        );
        unit.largestFrame = Math.max(unit.largestFrame, e.terms);
        return [data, valid];
      });
    }
    this.allocations++;
    const results = [irType(routine.result), this.bool(true).type];
    return pairUp(this.b.create(func.Call, { callee, operands: [this.bytes, ...operands], results }).results)[0];
  }

  callHost(host: HostFunction, args: readonly Val[]): Val {
    const { unit } = this;
    unit.declare(HOST_SYMBOL, [i64, i64], [i64]);
    const sizes = args.flatMap(({ data, valid }, i) =>
      host.parameters[i].isReference ? this.select(this.not(valid), 0, this.length(data)) : [],
    );
    this.spend(sizes.reduce((sum, size) => this.add(sum, size), this.like(HOST_STEPS)));
    const record = this.pack([...args, this.absent(host.result)], [...host.parameters, host.result]);
    const operands = [this.like(unit.hostFunctions.push(host) - 1), this.start(record)];
    const [failed] = this.b.create(func.Call, { callee: HOST_SYMBOL, operands, results: [i64] }).results;
    this.check(this.compare(failed, 'ne', 0), `${host.name} failed`);
    return this.get(record, args.length, host.result);
  }
}
