import { fail, type ModuleOp, type RuntimeValue, StringAttr } from '../../ir/index.ts';
import { addProfileReader, PROFILE_READER } from '../../passes/program/timing.ts';
import { lowerAndLoad } from '../back-end.ts';
import { chooseBackEnd } from '../back-ends.ts';
import { surfaceOf } from '../calling/surface-of.ts';
import { findEntry, type RunOptions } from '../execute.ts';
import { hostTarget } from '../host.ts';
import type { Profile } from './profile.ts';
import { ProfileReader } from './reader.ts';

/** Like `execute`, but the program stays loaded until its profile has been read. */
export function executeProfiled(
  module: ModuleOp,
  name: string,
  options: RunOptions,
): { results: readonly RuntimeValue[]; profile: Profile } {
  const { backEnd } = chooseBackEnd(options.engine);
  const { target = hostTarget(), threads = target.cores } = options;
  const { op } = findEntry(module, name);
  op.setAttr('sym_visibility', StringAttr.get('public'));
  addProfileReader(module, []);
  const callable = new Map(surfaceOf(module).entries);
  const entries = [name, PROFILE_READER].map((wanted) => {
    const entry = callable.get(wanted);
    return typeof entry === 'object' ? entry : fail(op, `@${name} cannot be profiled: ${entry}`);
  });
  const loaded = lowerAndLoad(backEnd, backEnd.load, module, { entries, hosts: [] }, { ...options, profile: true });
  try {
    const results = loaded.bind(entries[0]).call([]);
    const profile = new ProfileReader(loaded, entries, backEnd, { target, threads }).read();
    return { results: results.filter((result) => typeof result !== 'object'), profile };
  } finally {
    loaded.dispose();
  }
}
