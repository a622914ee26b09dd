import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { didYouMean } from '../../ir/support/suggest.ts';
import { readSource } from '../files.ts';
import { attempt, type Io, UserError } from '../io.ts';

export const CONFIG_FILE = 'lit.json';

/** The settings of `lit.json`. Each key comes from the nearest file above the test that has it. */
export interface Config {
  readonly suffixes: readonly string[];
  /** Names of files and folders that hold no tests. */
  readonly excludes: readonly string[];
  readonly features: readonly string[];
  /** Passed to every `terrace opt`, under any of its names. */
  readonly optFlags: readonly string[];
  readonly substitutions: Readonly<Record<string, string>>;
  readonly environment: Readonly<Record<string, string>>;
}

export interface Test {
  readonly path: string;
  /** The path as it is shown and filtered. */
  readonly name: string;
  readonly config: Config;
}

const DEFAULTS: Config = {
  suffixes: ['.mlir', '.test'],
  excludes: ['Inputs', 'Output', 'node_modules'],
  features: [],
  optFlags: [],
  substitutions: {},
  environment: {},
};

const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parseJson(path: string, io: Io): unknown {
  try {
    return JSON.parse(readSource(path, io).text);
  } catch (error) {
    throw error instanceof SyntaxError ? new UserError(`${path}: ${error.message}`) : error;
  }
}

function withConfigOf(folder: string, outer: Config, io: Io): Config {
  const path = join(folder, CONFIG_FILE);
  if (!existsSync(path)) return outer;
  const settings = parseJson(path, io);
  if (!isRecord(settings)) throw new UserError(`${path}: expected an object of settings`);
  const defaults = new Map(Object.entries(DEFAULTS));
  for (const [key, value] of Object.entries(settings)) {
    if (!defaults.has(key)) throw new UserError(`${path}: unknown setting '${key}'${didYouMean(key, defaults.keys())}`);
    const wantsList = Array.isArray(defaults.get(key));
    const hasShape = wantsList ? Array.isArray(value) : isRecord(value);
    if (!hasShape || Object.values(value).some((item) => typeof item !== 'string')) {
      throw new UserError(`${path}: '${key}' must be ${wantsList ? 'a list' : 'an object'} of strings`);
    }
  }
  return { ...outer, ...settings };
}

function configOf(folder: string, io: Io): Config {
  const parent = dirname(folder);
  return withConfigOf(folder, parent === folder ? DEFAULTS : configOf(parent, io), io);
}

/** The files named, and the tests in and below the folders named, each once and in a fixed order. */
export function findTests(paths: readonly string[], io: Io): Test[] {
  const tests = new Map<string, Test>();
  const seenFolders = new Set<string>();
  const addFile = (path: string, config: Config): void => {
    const name = relative(io.cwd, path);
    tests.set(path, { path, name: name.startsWith('..') ? path : name, config });
  };
  const addFolder = (folder: string, config: Config): void => {
    const real = realpathSync(folder);
    if (seenFolders.has(real)) return;
    seenFolders.add(real);
    for (const name of readdirSync(folder).sort()) {
      if (name.startsWith('.') || config.excludes.includes(name)) continue;
      const path = join(folder, name);
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) addFolder(path, withConfigOf(path, config, io));
      else if (config.suffixes.some((suffix) => name.endsWith(suffix))) addFile(path, config);
    }
  };
  for (const given of paths) {
    const path = resolve(io.cwd, given);
    attempt(`look for tests in '${given}'`, () => {
      if (statSync(path).isDirectory()) addFolder(path, configOf(path, io));
      else addFile(path, configOf(dirname(path), io));
    });
  }
  return [...tests.values()];
}
