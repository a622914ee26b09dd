import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** A hash of the sources that decide compiled code, as a string literal. The cache on disk is keyed by it. */
export function buildId() {
  const sources = ['ir', 'dialects', 'passes', 'runtime', 'api', 'frontends'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of sources.filter((name) => /\.\w+$/.test(name)).sort())
    hash.update(path).update(readFileSync(join(root, path)));
  return JSON.stringify(hash.digest('hex'));
}
