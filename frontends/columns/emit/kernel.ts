/** Builds the module for some formulas: one loop for all the columns that they give. */
import { type ModuleOp, memo, type Value } from '../../../api/index.ts';
import { Checker } from '../check/checker.ts';
import { struct } from '../check/references.ts';
import { collect } from '../check/tables.ts';
import { type Builtin, INPUT_ROWS, type Term, term } from '../check/terms.ts';
import { isAlways } from '../dialect/code.ts';
import { HEADER, Read, ReadBit, Write, WriteBit } from '../dialect/ops.ts';
import { reject } from '../errors.ts';
import { type InputType, parseInputType } from '../host/inputs.ts';
import { parseProgram } from '../syntax/parser.ts';
import { BOOL, type DataType, U8 } from '../types.ts';
import { irType, type Val } from './arena.ts';
import { bufferOf, type Emitter, Unit } from './emitter.ts';

export const ENTRY = 'formula';

/** A scalar has a slot in the call's record, and a column has buffers. */
export interface Input extends InputType {
  readonly name: string;
  readonly slot: number;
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

/** An argument of the entry, after the arena. */
export interface BufferRole {
  readonly of: Input | Output;
  readonly isValidity: boolean;
}

export class Kernel {
  readonly unit = new Unit();
  readonly inputs: Input[] = [];
  readonly outputs: readonly Output[];
  readonly buffers: BufferRole[] = [];
  slots = 0;
  /** Each row depends on its own inputs alone, so chunks can be run one by one. */
  readonly isRowWise: boolean;
  private readonly arguments = new Map<string, Value>();

  constructor(
    sources: readonly string[],
    types: Readonly<Record<string, string>>,
    functions: ReadonlyMap<string, Builtin>,
  ) {
    const known = new Map<string, Term>();
    const input = (name: string): Term =>
      memo(known, name, () => this.inputTerm({ name, slot: this.slots++, ...parseInputType(types[name]) }));
    const checker = new Checker({ inputNames: Object.keys(types), input, functions });
    const terms = sources.map((source) => checker.program(parseProgram(source)));
    const stored = terms.map((each) =>
      each.rows?.list ? collect(each.type.kind === 'list' ? struct([each], ['item']) : each) : each,
    );
    this.outputs = terms.map(({ type, rows }, i) => {
      const shape = rows === INPUT_ROWS ? 'rows' : rows ? 'picked' : 'scalar';
      return { type, shape, slot: this.slots++, stored: stored[i].type, isNullable: true };
    });
    this.unit.define(ENTRY, [], true, (e) => {
      this.build(e, stored);
      return [];
    });
    this.isRowWise = this.unit.inputLoops === 1 && this.outputs.every(({ shape }) => shape === 'rows');
  }

  get module(): ModuleOp {
    return this.unit.module;
  }

  private record(e: Emitter): Value {
    return e.load(e.words, HEADER.record);
  }

  private buffer(e: Emitter, of: Input | Output, isValidity: boolean): Value {
    return memo(this.arguments, `${of.slot} ${isValidity}`, () => {
      this.buffers.push({ of, isValidity });
      const entry = e.bytes.block ?? reject(undefined, 'a column cannot be used here');
      return entry.addArgument(bufferOf(irType(isValidity || of.type === BOOL ? U8 : of.type)));
    });
  }

  private inputTerm(input: Input): Term {
    const { type, isNullable, isColumn, slot } = input;
    this.inputs.push(input);
    const readScalar = (e: Emitter): Val => {
      const val = e.get(this.record(e), slot, type);
      return isNullable ? val : e.present(val.data);
    };
    const readRow = (e: Emitter): Val => {
      const [column, row] = [this.buffer(e, input, false), e.position(INPUT_ROWS)];
      const data = type === BOOL ? e.b.emit(ReadBit, { column, row }) : e.b.emit(Read, { column, row });
      return isNullable
        ? { data, valid: e.b.emit(ReadBit, { column: this.buffer(e, input, true), row }) }
        : e.present(data);
    };
    return isColumn ? term(type, [], readRow, { rows: INPUT_ROWS }) : term(type, [], readScalar, { isHoisted: true });
  }

  private build(e: Emitter, terms: readonly Term[]): void {
    const results = this.outputs.map((output, i) => ({ output, value: terms[i] }));
    const columns = results.filter(({ output }) => output.shape === 'rows');
    for (const { output, value } of results)
      if (output.shape !== 'rows') e.set(this.record(e), output.slot, value.type, e.value(value));
    if (columns.length === 0) return;
    const writeRow = (): void => {
      const row = e.position(INPUT_ROWS);
      for (const { output, value } of columns) {
        const [{ data, valid }, column] = [e.value(value), this.buffer(e, output, false)];
        if (value.type === BOOL) e.b.create(WriteBit, { value: data, column, row });
        else e.b.create(Write, { value: data, column, row });
        output.isNullable = !isAlways(valid);
        if (output.isNullable) e.b.create(WriteBit, { value: valid, column: this.buffer(e, output, true), row });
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
    );
  }
}
