/** All that calls need to know of a module. It leads to none of its ops, so it can be stored with compiled code. */
import { parseTypeText, Type } from '../../ir/index.ts';
import type { Entry, Signature } from './signature.ts';

/** In both lists, a string says why JavaScript cannot meet the function of that name. */
export interface Surface {
  readonly entries: readonly (readonly [name: string, entry: Entry | string])[];
  /** The functions that have no body. */
  readonly declared: readonly (readonly [name: string, signature: Signature | string])[];
}

export const callableEntries = ({ entries }: Surface): Entry[] =>
  entries.flatMap(([, entry]) => (typeof entry === 'string' ? [] : [entry]));

/** As JSON, in which a type is `{ "type": text }`. */
export function spellSurface(surface: Surface): string {
  return JSON.stringify(surface, (_, value) => (value instanceof Type ? { type: `${value}` } : value));
}

export function parseSurface(text: string): Surface {
  return JSON.parse(text, (_, value) => (typeof value?.type === 'string' ? parseTypeText(value.type) : value));
}
