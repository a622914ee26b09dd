/** One call of a kernel: lays out its inputs, and reads back its results or its failure. */
import type { ProgramFunction } from '../../../api/index.ts';
import { HEADER } from '../dialect/ops.ts';
import type { Input, Kernel, Output } from '../emit/kernel.ts';
import { FormulaError, reject } from '../errors.ts';
import { BOOL } from '../types.ts';
import {
  arrayClassOf,
  bitAt,
  Column,
  copyBits,
  type Datum,
  isNumbers,
  type Numbers,
  newBitmap,
  newValues,
} from './column.ts';
import type { Context } from './context.ts';
import { about, type Data, isColumnLike, namesIn, piecesOf, rowCountOf, valueIn } from './inputs.ts';

export type Result = Datum | Column;

const DEFAULTS = { native: { steps: 1e9, recursion: 10_000 }, interpret: { steps: 1e6, recursion: 200 } };
const STEPS_PER_ROW = 2000;
/** Most of the stack that native code runs on, and a generous bound on what one term adds to a frame. */
const [STACK_BYTES, TERM_BYTES] = [15 << 20, 32];

const halvesOf = ({ buffer }: Numbers): Uint32Array => new Uint32Array(buffer);

/** A bitmap that starts at its first bit and is padded. */
function aligned(bits: Numbers | undefined, { bitOffset, length }: Column): Numbers {
  const padded = Math.ceil(length / 64) * 8;
  if (bits && bitOffset % 8 === 0 && bits.length >= bitOffset / 8 + padded) return bits.subarray(bitOffset / 8);
  const copy = newBitmap(length);
  copyBits(bits, bitOffset, length, copy, 0);
  return copy;
}

/** Where any of the columns starts a chunk, and their end. */
function boundariesOf(columns: readonly (readonly Column[])[], count: number): number[] {
  const ends = new Set([0, count]);
  for (const pieces of columns) {
    let end = 0;
    for (const { length } of pieces) {
      end += length;
      ends.add(end);
    }
  }
  return [...ends].sort((a, b) => a - b);
}

/** Cuts a column at boundaries that include its own. */
function cut(pieces: readonly Column[], boundaries: readonly number[]): Column[] {
  let [piece, start] = [0, 0];
  return boundaries.slice(1).map((end, i) => {
    while (start + pieces[piece].length < end) start += pieces[piece++].length;
    return pieces[piece].slice(boundaries[i] - start, end - start);
  });
}

export class Invocation {
  /** What a function in JavaScript threw. */
  private thrown: unknown;
  private record = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly entry: ProgramFunction,
    private readonly engine: keyof typeof DEFAULTS,
    private readonly context: Context,
  ) {}

  run(data: Data, parameters: readonly unknown[], into: readonly (Numbers | undefined)[]): Result[] {
    const { inputs, outputs, isRowWise } = this.kernel;
    const scalars = new Map<Input, unknown>();
    const columns = new Map<Input, Column[]>();
    let count = rowCountOf(data);
    for (const input of inputs) {
      const { name, isColumn } = input;
      const value = name.startsWith('?') ? parameters[Number(name.slice(1)) - 1] : valueIn(data, name);
      about(name, () => {
        if (!isColumn) {
          if (value === undefined || (value === null && !input.isNullable))
            reject(undefined, value === null ? `it is NULL; declare it as '${input.type}?'` : 'it has no value');
          scalars.set(input, value);
          return;
        }
        const pieces = piecesOf(value, input);
        const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
        count ??= length;
        if (length !== count) reject(undefined, `it has ${length} rows, but the others have ${count}`);
        columns.set(input, pieces);
      });
    }
    if (this.kernel.unit.inputLoops > 0)
      count ??= namesIn(data)
        .map((name) => valueIn(data, name))
        .find(isColumnLike)?.length;
    const rows = count ?? 0;
    const targets = outputs.map((output, i) => this.target(output, rows, into[i]));
    const { steps = DEFAULTS[this.engine].steps + STEPS_PER_ROW * rows } = this.context.limits;
    this.context.words[HEADER.steps] = BigInt(steps);
    const isChunked = isRowWise && rows > 0 && [...columns.values()].some((pieces) => pieces.length > 1);
    if (!isChunked)
      return this.runChunk(scalars, (input) => Column.join(input.type, columns.get(input) ?? []), 0, rows, targets);

    const boundaries = boundariesOf([...columns.values()], rows);
    const chunks = new Map([...columns].map(([input, pieces]) => [input, cut(pieces, boundaries)]));
    const parts = boundaries.slice(1).map((end, i) => {
      const slices = targets.map((target) => target?.subarray(boundaries[i], end));
      return this.runChunk(
        scalars,
        (input) => chunks.get(input)?.[i] ?? Column.from([], input.type),
        boundaries[i],
        end - boundaries[i],
        slices,
      );
    });
    return outputs.map((output, i) =>
      this.joined(
        output,
        parts.map((part) => part[i]).filter((part) => part instanceof Column),
        targets[i],
      ),
    );
  }

  /** The array that all chunks write the numbers of a result to. */
  private target({ type, shape }: Output, rows: number, given: Numbers | undefined): Numbers | undefined {
    const isFlat = shape === 'rows' && type !== BOOL && !type.isReference;
    if (!given) return isFlat ? newValues(type, rows) : undefined;
    if (isFlat && given instanceof arrayClassOf(type) && given.length === rows) return given;
    return reject(
      undefined,
      isFlat
        ? `'into' must be a ${arrayClassOf(type).name} of ${rows} elements`
        : "'into' is only for a column of numbers or times",
    );
  }

  private joined({ type, isNullable }: Output, parts: readonly Column[], values: Numbers | undefined): Column {
    if (!values) return Column.join(type, parts);
    const validity = isNullable ? newBitmap(values.length) : undefined;
    let at = 0;
    for (const part of parts) {
      if (validity) copyBits(part.validity, 0, part.length, validity, at);
      at += part.length;
    }
    return new Column(type, values.length, values, validity);
  }

  private begin(count: number): void {
    const { context } = this;
    const { unit, slots } = this.kernel;
    const { recursion = DEFAULTS[this.engine].recursion, arraySize = 1e7 } = context.limits;
    const { words } = context;
    words[HEADER.site] = 0n;
    words[HEADER.row] = -1n;
    words[HEADER.top] = BigInt(HEADER.size);
    words[HEADER.end] = BigInt(words.length);
    words[HEADER.depth] = BigInt(Math.min(recursion, Math.floor(STACK_BYTES / (256 + TERM_BYTES * unit.largestFrame))));
    words[HEADER.count] = BigInt(count);
    words[HEADER.listLimit] = BigInt(arraySize);
    const start = 8 * context.allocate(Math.ceil(unit.stringBytes / 8));
    for (const [text, offset] of unit.strings) context.bytes.write(text, start + offset);
    this.record = context.allocate(2 * slots);
    words[HEADER.record] = BigInt(this.record) << 32n;
  }

  private runChunk(
    scalars: ReadonlyMap<Input, unknown>,
    columnOf: (input: Input) => Column,
    first: number,
    count: number,
    targets: readonly (Numbers | undefined)[],
  ): Result[] {
    const { context, kernel } = this;
    this.begin(count);
    for (const [{ name, slot, type }, value] of scalars)
      about(name, () => context.write(this.record + 2 * slot, type, value));
    const written = kernel.outputs.map(({ shape, type, isNullable }, i) =>
      shape === 'rows'
        ? { values: targets[i] ?? newValues(type, count), validity: isNullable ? newBitmap(count) : undefined }
        : undefined,
    );
    const buffers = kernel.buffers.map(({ of, isValidity }) => {
      if ('name' in of) return about(of.name, () => this.inputBuffer(columnOf(of), isValidity));
      return written[kernel.outputs.indexOf(of)]?.[isValidity ? 'validity' : 'values'] ?? newBitmap(0);
    });
    try {
      this.entry(context.bytes, ...buffers);
    } catch (error) {
      throw this.failure(error, first);
    }
    context.fetchedBytes = 0;
    return kernel.outputs.map((output, i) => {
      const { values, validity } = written[i] ?? {};
      if (!values) return this.stored(output);
      if (!output.type.isReference) return new Column(output.type, count, values, validity);
      const halves = halvesOf(values);
      const items = Array.from({ length: count }, (_, row) =>
        validity && !bitAt(validity, row) ? null : context.fetch(output.type, halves, row),
      );
      return new Column(output.type, count, items, validity);
    });
  }

  private inputBuffer(column: Column, isValidity: boolean): Numbers {
    const { type, values, length } = column;
    if (isValidity) return aligned(column.validity, column);
    if (isNumbers(values)) return type === BOOL ? aligned(values, column) : values;
    const references = new BigInt64Array(length);
    const halves = halvesOf(references);
    for (let row = 0; row < length; row++) if (values[row] !== null) this.context.store(values[row], type, halves, row);
    return references;
  }

  private stored({ shape, type, slot, stored }: Output): Result {
    const value = this.context.read(this.record + 2 * slot, stored);
    if (shape === 'scalar' || !Array.isArray(value)) return value;
    return Column.from(type.kind === 'list' ? value.map((wrapper) => Object(wrapper).item) : value, type);
  }

  /** Runs a function in JavaScript on the record that starts at a word, and says whether it failed. */
  callHost(id: number, record: number): boolean {
    const { parameters, result, call } = this.kernel.unit.hostFunctions[id];
    const { context } = this;
    context.fetchedBytes = 0;
    try {
      context.write(
        record + 2 * parameters.length,
        result,
        call(parameters.map((type, i) => context.read(record + 2 * i, type))),
      );
      return false;
    } catch (error) {
      this.thrown = error;
      return true;
    }
  }

  private failure(error: unknown, firstRow: number): unknown {
    const { thrown } = this;
    const [site, row] = [HEADER.site, HEADER.row].map((word) => Number(this.context.words[word]));
    const failedRow = row < 0 ? undefined : firstRow + row;
    // The interpreter's own stack may end before the limit that was asked for.
    if (site === 0)
      return /call stack size|calls are nested/.test(String(error))
        ? new FormulaError('the limit on recursion was reached', undefined, failedRow)
        : error;
    const { reason, place } = this.kernel.unit.sites[site - 1];
    if (thrown === undefined) return new FormulaError(reason, place, failedRow);
    const detail =
      thrown instanceof FormulaError
        ? thrown.reason
        : `${reason}: ${thrown instanceof Error ? thrown.message : thrown}`;
    return Object.assign(new FormulaError(detail, place, failedRow), { cause: thrown });
  }
}
