import { readdirSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { isDarwin } from './libc.ts';

export const oldestVersion = 15;
export const newestVersion = 23;

export interface LibraryFile {
  readonly path: string;
  /** The major version that the path gives, if it gives one. */
  readonly version: number | undefined;
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The `lib` folders of the packages in `parent` whose names match. */
export function packageFolders(parent: string, name: RegExp): string[] {
  return entriesOf(parent)
    .filter((entry) => name.test(entry))
    .flatMap((entry) => [join(parent, entry, 'lib'), join(parent, entry, 'lib64')]);
}

/** Where package managers put LLVM's libraries. */
export function libraryFolders(): string[] {
  const named = (process.env[isDarwin ? 'DYLD_LIBRARY_PATH' : 'LD_LIBRARY_PATH'] ?? '')
    .split(delimiter)
    .filter(Boolean);
  const parents = isDarwin ? ['/opt/homebrew/opt', '/usr/local/opt', '/opt/local/libexec'] : ['/usr/lib', '/usr/lib64'];
  const multiarch = `/usr/lib/${process.arch === 'x64' ? 'x86_64' : process.arch.replace('arm64', 'aarch64')}-linux-gnu`;
  const packages = parents.flatMap((parent) => packageFolders(parent, /^(llvm[-@]?\d*|libomp)$/));
  return [...named, '/usr/local/lib', multiarch, '/usr/lib64', '/usr/lib', ...packages];
}

/** Reads `libLLVM-15.so.1`, `libLLVM.so.22.1` and `Cellar/llvm/20.1.2/lib/libLLVM.dylib` alike. */
export function describeLibrary(path: string): LibraryFile {
  let real = path;
  try {
    real = realpathSync.native(path);
  } catch {
    // A bare name is for the system's loader to find.
  }
  const digits = (/libLLVM(?:-|\.so\.)(\d\d)[^/]*$/.exec(real) ?? /llvm[-@/]?(\d\d)\b/.exec(real))?.[1];
  return { path: real, version: digits ? Number(digits) : undefined };
}

/** Every libLLVM in `folders`, the newest first. */
export function findLibraries(folders: readonly string[] = libraryFolders()): LibraryFile[] {
  const found = new Map<string, LibraryFile>();
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      if (!/^libLLVM(-[\d.]+)?\.(so|dylib)[.\d]*$/.test(entry)) continue;
      const file = describeLibrary(join(folder, entry));
      found.set(file.path, file);
    }
  }
  return [...found.values()].sort((a, b) => (b.version ?? 0) - (a.version ?? 0));
}
