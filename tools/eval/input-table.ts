import type { Column } from '../../frontends/columns/host/column.ts';
import { memo } from '../../ir/index.ts';
import { UserError } from '../io.ts';

export interface InputTable {
  readonly data: Readonly<Record<string, Column>>;
  readonly rows: number;
  /** For each row, the line that it starts on. */
  readonly lines?: readonly number[];
}

/** A column is read when it is first used, so that what is wrong with another does not matter. */
export function lazyColumns(
  path: string,
  names: readonly string[],
  read: (name: string, position: number) => Column,
): InputTable['data'] {
  const known = new Map<string, Column>();
  const data = {};
  for (const name of new Set(names)) {
    const position = names.indexOf(name);
    const get = (): Column => {
      if (names.lastIndexOf(name) !== position) throw new UserError(`${path}: two columns are named '${name}'`);
      return memo(known, name, () => read(name, position));
    };
    Object.defineProperty(data, name, { enumerable: true, get });
  }
  return data;
}
