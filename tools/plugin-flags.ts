/** The flags that every command takes to load plugins. They are read first, since a plugin's passes become flags. */
import { delimiter, resolve } from 'node:path';
import { helpTable } from './flags.ts';
import { type Io, UserError } from './io.ts';

const PLUGIN_FLAG = /^--?load-(?:dialect|pass)-plugin(?:=(.*))?$/s;

export const PLUGIN_HELP = helpTable([
  ['--load-dialect-plugin=<file>', "Load a .js or .ts file that imports 'terrace-ir'; may be repeated"],
  ['--load-pass-plugin=<file>', 'The same. TERRACE_PLUGINS lists files too'],
]);

export function namesPlugin(args: readonly string[]): boolean {
  return args.some((arg) => PLUGIN_FLAG.test(arg));
}

/** Moves the plugins from the arguments to the environment, where the commands that this one starts find them too. */
export function takePlugins(args: readonly string[], io: Io): { rest: string[]; paths: string[]; io: Io } {
  const rest: string[] = [];
  const named = io.env.TERRACE_PLUGINS?.split(delimiter).filter((path) => path !== '') ?? [];
  for (let i = 0; i < args.length; i++) {
    const match = rest.includes('--') ? null : PLUGIN_FLAG.exec(args[i]);
    if (!match) rest.push(args[i]);
    else {
      const path = match[1] ?? args[++i];
      if (!path) throw new UserError(`${match[0].replace('=', '')} needs a file`);
      named.push(path);
    }
  }
  const paths = [...new Set(named.map((path) => resolve(io.cwd, path)))];
  if (paths.length === 0) return { rest, paths, io };
  return { rest, paths, io: { ...io, env: { ...io.env, TERRACE_PLUGINS: paths.join(delimiter) } } };
}
