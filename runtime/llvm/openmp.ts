import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findSymbol, isDarwin, tryOpenLibrary } from './libc.ts';
import { libraryFolders } from './locate.ts';

function candidates(): string[] {
  const names = isDarwin ? ['libomp.dylib', 'libgomp.1.dylib'] : ['libomp.so.5', 'libomp.so', 'libgomp.so.1'];
  const paths = libraryFolders().flatMap((folder) => names.map((name) => join(folder, name)));
  return [...names, ...paths.filter(existsSync)];
}

/** The name or path of LLVM's or GCC's OpenMP runtime, to link with. `TERRACE_OPENMP` is a path to one, or `none`. */
export function findOpenMp(): string | undefined {
  const override = process.env.TERRACE_OPENMP;
  if (override === 'none') return undefined;
  return (override ? [override] : candidates()).find((path) => {
    const library = tryOpenLibrary(path);
    return library && findSymbol('GOMP_parallel', library);
  });
}
