/** All that calls need to know of a module. It leads to none of its ops, so it can be stored with compiled code. */
import { FunctionLike, type ModuleOp, parseTypeText, Type, visibilityOf } from '../../ir/index.ts';
import { ownedResults } from './ownership.ts';
import { requirementsOf } from './requirements.ts';
import { type Entry, type Signature, signatureOf } from './signature.ts';

/** In both lists, a string says why JavaScript cannot meet the function of that name. */
export interface Surface {
  readonly entries: readonly (readonly [name: string, entry: Entry | string])[];
  /** The functions that have no body. */
  readonly declared: readonly (readonly [name: string, signature: Signature | string])[];
}

export function surfaceOf(module: ModuleOp): Surface {
  const functions = module.body.entry.ops.flatMap((op) => {
    const view = FunctionLike.of(op);
    return view ? [{ op, view }] : [];
  });
  const entryOf = ({ op, view }: (typeof functions)[number]): Entry | string => {
    if (view.body.isEmpty) return `@${view.name} has no body`;
    if (visibilityOf(op) !== 'public') return `@${view.name} is not public`;
    const signature = signatureOf(view);
    if (typeof signature === 'string') return signature;
    return { ...signature, requirements: requirementsOf(view.body.entry), owned: ownedResults(op, view.results) };
  };
  return {
    entries: functions.map((fn) => [fn.view.name, entryOf(fn)]),
    declared: functions.filter(({ view }) => view.body.isEmpty).map(({ view }) => [view.name, signatureOf(view)]),
  };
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
