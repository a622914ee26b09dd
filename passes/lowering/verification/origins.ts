/** A failed check names the op that the user wrote, though it is made on what that op was lowered to. */
import {
  definePass,
  diagnostic,
  formatDiagnostic,
  IsolatedFromAbove,
  type Location,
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

/** As the interpreter would say it: the place, the op, the problem and the line. */
export function failureMessage({ loc, name }: Pick<Operation, 'name'> & { loc: Location }, problem: string): string {
  const origin = loc instanceof Origin ? loc.name : name;
  return formatDiagnostic(diagnostic('error', loc, `'${origin}': ${problem}`)).trimEnd();
}
