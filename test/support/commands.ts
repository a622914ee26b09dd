import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, type TestContext } from 'vitest';
import { hasTool, toolsAreRequired } from '../../tools/lit/features.ts';
import { Capture } from '../../tools/lit/shell.ts';
import { main } from '../../tools/main.ts';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const executable = join(root, 'dist/terrace.cjs');

/** Skips the test unless `libllvm` or the programs named are installed. Under TERRACE_REQUIRE_TOOLS=1 it fails. */
export function requireTools(context: TestContext, ...tools: string[]) {
  const missing = tools.filter((tool) => !hasTool(tool, process.env)).join(', ');
  if (!missing) return;
  if (toolsAreRequired(process.env)) throw new Error(`requires ${missing}, and TERRACE_REQUIRE_TOOLS is set`);
  context.skip(`requires ${missing}`);
}

/** A temporary folder with these files, which lasts until the test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'terrace-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export interface Surroundings {
  input?: string | Uint8Array;
  cwd?: string;
  env?: Record<string, string>;
}

/** An `Io` in memory, and a way to read what was written to it. */
export function memoryIo({ input = '', cwd = root, env = {} }: Surroundings = {}) {
  const [out, err] = [new Capture(), new Capture()];
  const readStdin = () => Buffer.from(input);
  return {
    io: {
      cwd,
      env: { ...process.env, ...env },
      stderrIsTerminal: false,
      readStdin,
      stdout: out.write,
      stderr: err.write,
    },
    written: () => ({ stdout: out.bytes().toString(), stderr: err.bytes().toString() }),
  };
}

/** Runs `terrace` from source, in this process. */
export async function terrace(args: string[], surroundings: Surroundings = {}) {
  const { io, written } = memoryIo(surroundings);
  return { status: await main(args, io), ...written() };
}

/** Runs the built `terrace` as a process. */
export function spawnTerrace(args: string[], { env, ...options }: Surroundings = {}) {
  return spawnSync(process.execPath, [executable, ...args], {
    ...options,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}
