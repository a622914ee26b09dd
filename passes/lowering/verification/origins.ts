/** A failed check names the op that the user wrote, though it is made on what that op was lowered to. */
import {
  definePass,
  diagnostic,
  formatDiagnostic,
  IsolatedFromAbove,
  NamedLocation,
  type Operation,
} from '../../../ir/index.ts';

class Origin extends NamedLocation {}

export const recordOrigins = definePass('record-op-names', {
  summary: "Puts each op's name into its location, for the messages of checks that are added after it is lowered.",
  preserves: 'all',
  run(root) {
    root.walk((op) => {
      if (!op.has(IsolatedFromAbove) && !(op.loc instanceof Origin)) op.loc = new Origin(op.name, op.loc);
    });
  },
});

/** The name and location of the op that the user wrote, where `record-op-names` has run. */
export function originOf({ loc, name }: Pick<Operation, 'name' | 'loc'>): Pick<Operation, 'name' | 'loc'> {
  return loc instanceof Origin ? { name: loc.name, loc: loc.child } : { name, loc };
}

/** As the interpreter would say it: the place, the op, the problem and the line. */
export function failureMessage(op: Pick<Operation, 'name' | 'loc'>, problem: string): string {
  const { name, loc } = originOf(op);
  return formatDiagnostic(diagnostic('error', loc, `'${name}': ${problem}`)).trimEnd();
}
