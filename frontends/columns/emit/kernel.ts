/** Builds the module for some formulas: one loop for all the columns that they give. */
import { type ModuleOp, memo, type OpOf, type Value } from '../../../api/index.ts';
import { Checker } from '../check/checker.ts';
import { struct } from '../check/references.ts';
import { collect } from '../check/tables.ts';
import { type Builtin, INPUT_ROWS, type Term, term } from '../check/terms.ts';
import { isAlways } from '../dialect/code.ts';
import { HEADER, Lookup, Read, ReadBit, Write, WriteBit } from '../dialect/ops.ts';
import { reject } from '../errors.ts';
import { type InputType, parseInputType } from '../host/inputs.ts';
import { BAD_CODE } from '../host/pieces.ts';
import { parseProgram } from '../syntax/parser.ts';
import { BOOL, type DataType, U8 } from '../types.ts';
import { irType, type Val } from './arena.ts';
import { bufferOf, type Emitter, Unit } from './emitter.ts';
import { runTotals, type Staged, stagesOf, startOf, typesKept } from './totals.ts';

export const ENTRY = 'formula';

/** A scalar has a slot in the call's record, and a column has buffers. */
export interface Input extends InputType {
  readonly name: string;
  readonly slot: number;
  /** For a `?` mark, its position among them. */
  readonly parameter: number | undefined;
  /** For a column that is read through a dictionary, the type of its codes. */
  readonly codes: DataType | undefined;
}

/** `rows` has one value for each row of the input. `picked` has other rows, and comes as a list of one-field structs if it is itself a list. */
export interface Output {
  readonly type: DataType;
  readonly shape: 'scalar' | 'rows' | 'picked';
  readonly slot: number;
  /** The type of what the slot holds. */
  readonly stored: DataType;
  isNullable: boolean;
}

export type BufferPart = 'values' | 'validity' | 'entries' | 'entry validity';

/** An argument of the entry, after the arena. */
export interface BufferRole {
  readonly isInput: boolean;
  /** Among the inputs, or among the outputs. */
  readonly position: number;
  readonly part: BufferPart;
}

/** The stage that a call asks for when it has all rows at once. */
export const EVERY_STAGE = -1;

export class Kernel {
  readonly unit = new Unit();
  readonly inputs: Input[] = [];
  readonly outputs: readonly Output[];
  readonly buffers: BufferRole[] = [];
  slots = 0;
  /** The loops of totals, which come in order before the stage that gives the results. */
  readonly stages: number;
  /** Each stage can be run on one chunk after another, since the totals in the record are all that it carries. */
  readonly takesChunks: boolean;
  private readonly arguments = new Map<string, Value>();

  constructor(
    sources: readonly string[],
    types: Readonly<Record<string, string>>,
    functions: ReadonlyMap<string, Builtin>,
    encodings: ReadonlyMap<string, DataType> = new Map(),
  ) {
    const known = new Map<string, Term>();
    const input = (name: string): Term =>
      memo(known, name, () => {
        const parameter = name.startsWith('?') ? Number(name.slice(1)) - 1 : undefined;
        return this.inputTerm({
          name,
          slot: this.slots++,
          parameter,
          codes: encodings.get(name),
          ...parseInputType(types[name]),
        });
      });
    const checker = new Checker({ inputNames: Object.keys(types), input, functions });
    const terms = sources.map((source) => checker.program(parseProgram(source)));
    const stored = terms.map((each) =>
      each.rows?.list ? collect(each.type.kind === 'list' ? struct([each], ['item']) : each) : each,
    );
    this.outputs = terms.map(({ type, rows }, i) => {
      const shape = rows === INPUT_ROWS ? 'rows' : rows ? 'picked' : 'scalar';
      return { type, shape, slot: this.slots++, stored: stored[i].type, isNullable: true };
    });
    const stages = stagesOf(stored);
    this.stages = stages.length;
    this.unit.define(ENTRY, [], true, (e) => {
      for (const [stage, totals] of stages.entries()) this.buildTotals(e, totals, this.isAsked(e, stage));
      this.buildResults(e, stored, stages.length > 0 ? this.isAsked(e, stages.length) : e.bool(true));
      return [];
    });
    const hasRows = this.outputs.some(({ shape }) => shape === 'rows');
    const repeatsEffects = hasRows && stored.some(({ rows, isImpure }) => rows !== INPUT_ROWS && isImpure);
    this.takesChunks = this.unit.inputLoops === stages.length + Number(hasRows) && !repeatsEffects;
  }

  get module(): ModuleOp {
    return this.unit.module;
  }

  private record(e: Emitter): Value {
    return e.load(e.words, HEADER.record);
  }

  private isAsked(e: Emitter, stage: number): Value {
    const asked = e.load(e.words, HEADER.stage);
    return e.or(e.compare(asked, 'eq', stage), e.compare(asked, 'eq', EVERY_STAGE));
  }

  private buffer(e: Emitter, of: Input | Output, part: BufferPart, type = of.type): Value {
    return memo(this.arguments, `${of.slot} ${part}`, () => {
      const isInput = 'name' in of;
      this.buffers.push({ isInput, position: isInput ? this.inputs.indexOf(of) : this.outputs.indexOf(of), part });
      const entry = e.bytes.block ?? reject(undefined, 'a column cannot be used here');
      return entry.addArgument(bufferOf(irType(part.endsWith('validity') || type === BOOL ? U8 : type)));
    });
  }

  private lookUp(e: Emitter, input: Input, code: Val): Val {
    const find = (part: BufferPart): OpOf<typeof Lookup> =>
      e.b.create(Lookup, { dictionary: this.buffer(e, input, part), code: code.data });
    const { value, isFound } = find('entries');
    e.check(e.and(code.valid, e.not(isFound)), `input '${input.name}': ${BAD_CODE}`);
    return {
      data: input.type === BOOL ? e.resize(value, 1) : value,
      valid: input.isNullable ? e.and(code.valid, e.resize(find('entry validity').value, 1)) : code.valid,
    };
  }

  private inputTerm(input: Input): Term {
    const { type, isNullable, isColumn, slot, codes } = input;
    this.inputs.push(input);
    const readScalar = (e: Emitter): Val => {
      const val = e.get(this.record(e), slot, type);
      return isNullable ? val : e.present(val.data);
    };
    const readRow = (e: Emitter): Val => {
      const [column, row] = [this.buffer(e, input, 'values', codes), e.position(INPUT_ROWS)];
      const data = (codes ?? type) === BOOL ? e.b.emit(ReadBit, { column, row }) : e.b.emit(Read, { column, row });
      const valid = isNullable ? e.b.emit(ReadBit, { column: this.buffer(e, input, 'validity'), row }) : e.bool(true);
      return codes ? this.lookUp(e, input, { data: e.resize(data, 64, codes.isSigned), valid }) : { data, valid };
    };
    return isColumn ? term(type, [], readRow, { rows: INPUT_ROWS }) : term(type, [], readScalar, { isHoisted: true });
  }

  /** The totals stay in the record from chunk to chunk. A slot that is still NULL starts afresh. */
  private buildTotals(e: Emitter, totals: readonly Staged[], runs: Value): void {
    const kept = totals.flatMap(({ total }) => {
      const fresh = startOf(e, total);
      return typesKept(total).map((type, i) => ({ type, slot: this.slots++, fresh: fresh[i] }));
    });
    const record = this.record(e);
    const starts = kept.map(({ type, slot, fresh }) => {
      const { data, valid } = e.get(record, slot, type);
      return e.select(valid, data, fresh);
    });
    const results = runTotals(e, INPUT_ROWS, totals, starts, runs);
    for (const [i, { type, slot }] of kept.entries()) e.set(record, slot, type, e.present(results[i]));
    for (const [i, { term, total }] of totals.entries())
      e.know(term, total.finish(e, results[2 * i], results[2 * i + 1]));
  }

  private buildResults(e: Emitter, terms: readonly Term[], runs: Value): void {
    const results = this.outputs.map((output, i) => ({ output, value: terms[i] }));
    const columns = results.filter(({ output }) => output.shape === 'rows');
    const setScalars = (): [] => {
      for (const { output, value } of results)
        if (output.shape !== 'rows') e.set(this.record(e), output.slot, value.type, e.value(value));
      return [];
    };
    if (isAlways(runs)) setScalars();
    else if (columns.length < results.length) e.branch(runs, setScalars, () => []);
    if (columns.length === 0) return;
    const writeRow = (): void => {
      const row = e.position(INPUT_ROWS);
      for (const { output, value } of columns) {
        const [{ data, valid }, column] = [e.value(value), this.buffer(e, output, 'values')];
        if (value.type === BOOL) e.b.create(WriteBit, { value: data, column, row });
        else e.b.create(Write, { value: data, column, row });
        output.isNullable = !isAlways(valid);
        if (output.isNullable) e.b.create(WriteBit, { value: valid, column: this.buffer(e, output, 'validity'), row });
      }
    };
    e.forRows(
      INPUT_ROWS,
      columns.map(({ value }) => value),
      () => [],
      () => {
        if (columns.some(({ value }) => value.type.isReference)) writeRow();
        else e.temporarily(writeRow);
        return [];
      },
      runs,
    );
  }
}
