// usage: node scripts/example.mjs NAME [arguments]
// Runs examples/NAME.ts on the built library. Node 20 does not read TypeScript by itself.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { transformSync } from 'esbuild';

const examples = new URL('../examples/', import.meta.url);
const names = readdirSync(examples).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
const [name] = process.argv.splice(2, 1);
if (!names.includes(name)) {
  console.error(`name an example: ${names.join(', ')}`);
  process.exit(1);
}

// Within the package, 'terrace-ir' names the package itself.
const script = new URL(`../dist/examples/${name}.js`, import.meta.url);
mkdirSync(new URL('.', script), { recursive: true });
writeFileSync(
  script,
  transformSync(readFileSync(new URL(`${name}.ts`, examples)), { loader: 'ts', target: 'node20' }).code,
);
await import(script);
