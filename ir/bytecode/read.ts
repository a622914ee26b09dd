/** Builds the ops of a file of bytecode. */
import { IsolatedFromAbove } from '../define/traits.ts';
import { Block, Region } from '../graph/block.ts';
import { listOf, NONE, roomFor } from '../graph/lists.ts';
import { Operation } from '../graph/operation.ts';
import { UseBatch, Value } from '../graph/value.ts';
import { type BytecodeSource, UNKNOWN_LOCATION } from '../location.ts';
import { MAX_NESTING, type ParseOptions } from '../text/parser.ts';
import type { FileContents } from '../text/resources.ts';
import { upgrades } from '../text/upgrades.ts';
import { NoneType, type Type } from '../types/type.ts';
import { type Cursor, flagIn, valueIn } from './cursor.ts';
import { Entries } from './entries.ts';
import { BytecodeReader } from './entry-reader.ts';
import { Has, Section, Since } from './format.ts';
import { OpKind } from './op-kinds.ts';
import { Tables } from './tables.ts';

/** The ops and resources of a file, not yet verified. */
export function readBytecode(source: BytecodeSource, options: ParseOptions = {}): FileContents {
  const tables = new Tables(source);
  const entries = new Entries(tables, options);
  const body = new OpReader(entries, options).readAll();
  return { body, resources: entries.resources, external: tables.external };
}

/** A region that is being read. Its values have the numbers below `end` that the regions around it leave. */
interface Scope {
  readonly blocks: readonly Block[];
  /** By number, for all regions within the nearest isolated op. A value that is used ahead has a stand-in here. */
  readonly values: (Value | undefined)[];
  next: number;
  readonly end: number;
  readonly depth: number;
}

class OpReader {
  private readonly kinds: (OpKind | undefined)[] = [];
  private readonly mayBeOld: Operation[] = [];

  constructor(
    private readonly entries: Entries,
    private readonly options: ParseOptions,
  ) {}

  readAll(): Block {
    const body = new Block();
    const r = this.open(this.entries.tables.ops);
    this.readBlock(r, body, { blocks: NONE, values: [], next: 0, end: 0, depth: 0 });
    r.expectEnd('the last op');
    if (body.args.length > 0) r.fail('the file has arguments');
    for (const op of this.mayBeOld) if (!op.isErased) upgrades.finish(op);
    return body;
  }

  private open({ at, end }: Cursor): BytecodeReader {
    return new BytecodeReader(this.entries, at, end);
  }

  private readRegion(r: BytecodeReader, region: Region, { values, end: start, depth }: Scope): void {
    // One more than in text, which need not show its module.
    if (depth > MAX_NESTING) r.fail(`this is nested more than ${MAX_NESTING} levels deep, which is the limit`);
    const blocks = r.list(() => region.insert(new Block()));
    if (blocks.length === 0) return;
    const scope = { blocks, values, next: start, end: start + r.count(), depth: depth + 1 };
    for (const block of blocks) this.readBlock(r, block, scope);
    if (scope.next < scope.end) r.fail('this region defines fewer values than it says');
    values.fill(undefined, start, scope.end);
  }

  private readBlock(r: BytecodeReader, block: Block, scope: Scope): void {
    const flagged = r.number();
    if (flagIn(flagged)) this.readArguments(r, block, scope);
    for (let left = r.count(valueIn(flagged)); left > 0; left--) this.readOp(r, block, scope);
  }

  private readArguments(r: BytecodeReader, block: Block, scope: Scope): void {
    const args = roomFor<Value>(r.count());
    for (let i = 0; i < args.length; i++) {
      const flagged = r.version >= Since.optionalArgumentLocations ? r.number() : r.number() * 2 + 1;
      const type = r.type(valueIn(flagged));
      args[i] = new Value(type, undefined, block, i, flagIn(flagged) ? r.location() : UNKNOWN_LOCATION);
    }
    block.args = listOf(args);
    define(r, args, scope);
    if (r.version >= Since.useOrders && r.byte() !== 0) skipUseOrders(r, args.length);
  }

  private readOp(r: BytecodeReader, block: Block, scope: Scope): void {
    const kind = this.readKind(r);
    const mask = r.byte();
    const loc = r.location();
    const { props, attrs } = kind.readFields(r, (mask & Has.attrs) !== 0, (mask & Has.properties) !== 0);
    const types = roomFor<Type>(mask & Has.results ? r.count() : 0);
    for (let i = 0; i < types.length; i++) types[i] = r.type();
    const operands = roomFor<Value>(mask & Has.operands ? r.count() : 0);
    for (let i = 0; i < operands.length; i++) operands[i] = readOperand(r, scope);
    const successors = mask & Has.successors ? r.list(() => r.pick(scope.blocks, 'block')) : NONE;
    if (mask & Has.useOrders) skipUseOrders(r, types.length);
    const flagged = mask & Has.regions ? r.number() : 0;
    const regions = flagged > 1 ? Array.from({ length: r.count(valueIn(flagged)) }, () => new Region()) : NONE;

    const op = new Operation(kind.def, loc, operands, props, attrs, regions);
    op.createResults(types);
    if (successors.length > 0) op.setSuccessors(successors);
    block.insert(op);
    if (scope.depth > 0) define(r, op.results, scope);
    if (regions.length > 0) this.readRegions(r, op, flagIn(flagged), scope);
    if (kind.mayBeOld) this.mayBeOld.push(op);
  }

  private readKind(r: BytecodeReader): OpKind {
    const index = r.number();
    const name = r.pick(this.entries.tables.opNames, 'op name', index);
    this.kinds[index] ??= new OpKind(name, this.entries, this.options);
    return this.kinds[index];
  }

  /** Regions that use no value from outside number theirs from zero, and are a section that a reader could skip. */
  private readRegions(outer: BytecodeReader, op: Operation, isIsolated: boolean, around: Scope): void {
    const [id, contents] = isIsolated && outer.version >= Since.isolatedSections ? outer.section() : [];
    if (contents && id !== Section.ops) contents.fail(`a section #${id} cannot stand here`);
    const r = contents ? this.open(contents) : outer;
    const scope = isIsolated ? { ...around, values: [], end: 0 } : around;
    const outerBatch = UseBatch.open;
    if (op.has(IsolatedFromAbove)) UseBatch.open = new UseBatch();
    for (const region of op.regions) this.readRegion(r, region, scope);
    UseBatch.open = outerBatch;
    if (contents) r.expectEnd('this region');
  }
}

function readOperand(r: Cursor, { values, end }: Scope): Value {
  const number = r.number();
  if (number >= end) r.fail(`there is no value #${number}`);
  values[number] ??= new Value(NoneType.instance, undefined, undefined, 0, undefined);
  return values[number];
}

function define(r: Cursor, defined: readonly Value[], scope: Scope): void {
  if (scope.next + defined.length > scope.end) r.fail('this region defines more values than it says');
  for (let i = 0; i < defined.length; i++) {
    scope.values[scope.next]?.replaceUsesWith(defined[i]);
    scope.values[scope.next++] = defined[i];
  }
}

/** The order of a value's uses has no meaning, and text does not keep it either. */
function skipUseOrders(r: Cursor, valueCount: number): void {
  for (let left = valueCount > 1 ? r.count() : 1; left > 0; left--) {
    if (valueCount > 1) r.number();
    for (let indices = r.count(valueIn(r.number())); indices > 0; indices--) r.number();
  }
}
