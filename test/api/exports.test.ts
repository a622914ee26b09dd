import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OpDef } from '../../ir/index.ts';
import { importPublic } from '../../tools/plugins.ts';
import { root } from '../support/commands.ts';

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Each module that package.json names, with its entry file. */
const entries = Object.entries(exports).flatMap(([subpath, { types }]) => {
  if (!types) return [];
  const file = types.replace('./dist/types/', '').replace('.d.ts', '.ts');
  const names = subpath.includes('*') ? readdirSync(join(root, file, '..')).map((name) => name.slice(0, -3)) : [''];
  return names.map((name) => [`terrace-ir${subpath.slice(1).replace('*', name)}`, file.replace('*', name)]);
});

function namesIn(file) {
  const lists = readFileSync(join(root, file), 'utf8').matchAll(/^export (type )?\{(.*?)\}/gms);
  return [...lists].flatMap(([, types = '', list]) =>
    list.split(',').flatMap((item) => (item.trim() ? types + item.trim().replace(/\w+ as /, '') : [])),
  );
}

test('api/exports.txt lists every export; `npm run docs` rewrites it', async () => {
  const listing = entries.flatMap(([module, file]) =>
    namesIn(file)
      .sort()
      .map((name) => `${module} ${name}\n`),
  );
  await expect(listing.join('')).toMatchFileSnapshot(join(root, 'api/exports.txt'));
});

test.for(entries)('%s exports only by name, and is offered to plugins', async ([module, file]) => {
  const values = namesIn(file).filter((name) => !name.startsWith('type '));
  const names = Object.keys(await importPublic(module)).filter((name) => name !== 'default');
  expect(names.sort()).toEqual(values.sort());
});

test.for(readdirSync(join(root, 'api/dialects')))('api/dialects/%s has every op of its dialect', async (file) => {
  const opsOf = (module) => new Set(Object.values(module).flatMap((item) => (item instanceof OpDef ? item.name : [])));
  const name = file.slice(0, -3);
  const dialect = await import(`../../dialects/${name}/index.ts`);
  expect(opsOf(await importPublic(`terrace-ir/dialects/${name}`))).toEqual(opsOf(dialect));
});
