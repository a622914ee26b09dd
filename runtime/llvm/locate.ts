import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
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
  const { CONDA_PREFIX, HOMEBREW_PREFIX } = process.env;
  const brews = isDarwin
    ? ['/opt/homebrew', '/usr/local']
    : ['/home/linuxbrew/.linuxbrew', join(homedir(), '.linuxbrew')];
  const parents = [
    ...(isDarwin ? ['/opt/local/libexec'] : ['/usr/lib', '/usr/lib64']),
    ...[HOMEBREW_PREFIX ?? [], brews].flat().map((prefix) => join(prefix, 'opt')),
  ];
  const multiarch = `/usr/lib/${process.arch === 'x64' ? 'x86_64' : process.arch.replace('arm64', 'aarch64')}-linux-gnu`;
  const packages = parents.flatMap((parent) => packageFolders(parent, /^(llvm[-@]?\d*|libomp)$/));
  return [
    ...named,
    '/usr/local/lib',
    multiarch,
    '/usr/lib64',
    '/usr/lib',
    ...packages,
    ...(CONDA_PREFIX ? [join(CONDA_PREFIX, 'lib')] : []),
  ];
}

/** Reads `libLLVM-15.so.1`, `libLLVM.so.22.1` and `Cellar/llvm/20.1.2/lib/libLLVM.dylib` alike. */
export function describeLibrary(path: string): LibraryFile {
  let real = path;
  try {
    real = realpathSync.native(path);
  } catch {
    // A bare name is for the system's loader to find.
  }
  const digits = (/libLLVM(?:-|\.|\.so\.)(\d\d)[^/]*$/.exec(real) ?? /llvm[-@/]?(\d\d)\b/.exec(real))?.[1];
  return { path: real, version: digits ? Number(digits) : undefined };
}

/** Every libLLVM in `folders`, the newest first. */
export function findLibraries(folders: readonly string[] = libraryFolders()): LibraryFile[] {
  const found = new Map<string, LibraryFile>();
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      if (!/^libLLVM([-.][\d.]+)?\.(so|dylib)[.\d]*$/.test(entry)) continue;
      const file = describeLibrary(join(folder, entry));
      found.set(file.path, file);
    }
  }
  return [...found.values()].sort((a, b) => (b.version ?? 0) - (a.version ?? 0));
}

/** Releases whose plain `llvm` package is older than Terrace takes, each with a package that will do. */
const packagesByRelease: readonly (readonly [RegExp, string])[] = [
  [/\bbookworm\b/, 'apt install libllvm19'],
  [/\bbullseye\b/, 'apt install libllvm16'],
  [/\bjammy\b/, 'apt install libllvm15'],
  [/\bfocal\b/, 'apt install libllvm18'],
];
const packagesByFamily: readonly (readonly [RegExp, string])[] = [
  [/\b(debian|ubuntu)\b/, 'apt install llvm'],
  [/\b(fedora|rhel)\b/, 'dnf install llvm-libs'],
  [/\barch\b/, 'pacman -S llvm-libs'],
  [/\balpine\b/, 'apk add llvm'],
];

function readOsRelease(): string {
  return existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
}

/** The command that installs a libLLVM on the system that this text of `/etc/os-release` describes. */
export function installAdvice(osRelease = readOsRelease()): string {
  if (isDarwin) return 'brew install llvm';
  const names = osRelease.match(/^(ID|ID_LIKE|\w+_CODENAME)=.*/gm)?.join(' ') ?? '';
  const known = [...packagesByRelease, ...packagesByFamily].find(([system]) => system.test(names));
  return known?.[1] ?? `conda install -c conda-forge libllvm${newestVersion}`;
}
