/** Finds a formula's inputs in the data of one call. */
import type { Input, Kernel } from '../emit/kernel.ts';
import { reject } from '../errors.ts';
import { type Data, isColumnLike, namesIn, naming, piecesOf, rowCountOf, valueIn } from './inputs.ts';
import type { Piece } from './pieces.ts';

/** The lists go by the positions of the kernel's inputs. */
export interface Binding {
  readonly rows: number;
  readonly scalars: readonly unknown[];
  /** A scalar has no pieces. */
  readonly columns: readonly (readonly Piece[])[];
}

const NO_PIECES: readonly Piece[] = [];

function checkScalar(value: unknown, { type, isNullable }: Input): void {
  if (value === undefined) reject(undefined, 'it has no value');
  if (value === null && !isNullable) reject(undefined, `it is NULL; declare it as '${type}?'`);
}

export function bind(
  { inputs, unit }: Kernel,
  data: Data,
  parameters: readonly unknown[],
  givenRows?: number,
): Binding {
  const scalars = new Array<unknown>(inputs.length);
  const columns = new Array<readonly Piece[]>(inputs.length);
  let rows = givenRows ?? rowCountOf(data);
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i];
    const value = input.parameter === undefined ? valueIn(data, input.name) : parameters[input.parameter];
    try {
      if (input.isColumn) {
        columns[i] = piecesOf(value, input);
        let length = 0;
        for (const piece of columns[i]) length += piece.length;
        rows ??= length;
        if (length !== rows) reject(undefined, `it has ${length} rows, but the others have ${rows}`);
      } else {
        checkScalar(value, input);
        scalars[i] = value;
        columns[i] = NO_PIECES;
      }
    } catch (error) {
      throw naming(input.name, error);
    }
  }
  // count(*) reads no column, so any of them tells the number of rows.
  if (unit.inputLoops > 0)
    rows ??= namesIn(data)
      .map((name) => valueIn(data, name))
      .find(isColumnLike)?.length;
  return { rows: rows ?? 0, scalars, columns };
}
