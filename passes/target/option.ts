import { alternatives, type PassOption } from '../../ir/index.ts';
import { isTargetName, type Target, targets } from './target.ts';

/** A preset by name on a command line; any description from TypeScript. */
export const targetOption: PassOption<Target> = {
  help: 'The machine to tune for',
  initial: targets.avx2,
  summary: alternatives(Object.keys(targets)),
  read: (name) => (isTargetName(name) ? targets[name] : undefined),
  spell: (target) => Object.entries(targets).find(([, preset]) => preset === target)?.[0] ?? target.cpu,
};
