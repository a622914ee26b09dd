// Turns the ES modules that esbuild splits the command into, into scripts that load synchronously from a code cache.
// esbuild's own CommonJS would reach each import through a getter; here they stay plain variables, which V8 folds.

/** Gives the short names that keep each rewritten statement within its old length. */
export const PRELUDE = 'var $r=require,$i=path=>Promise.resolve(require(path));';

const NAMES = String.raw`\{[\w$,\s]*\}`;
const IMPORT = new RegExp(String.raw`\bimport\s*(?:(\*\s*as\s+)?([\w$]+|${NAMES})\s*from\s*)?("[^"]+");`, 'g');
const LAZY_IMPORT = /\bimport\(("[^"]+")\)/g;
const EXPORT = new RegExp(String.raw`\bexport\s*(${NAMES});\s*$`);

/** The source map stays right as long as nothing moves. */
function inPlaceOf(old, text) {
  const lastLine = old.lastIndexOf('\n') + 1;
  const lineBreaks = old.replace(/[^\n]/g, '');
  return lineBreaks ? text + lineBreaks + ' '.repeat(old.length - lastLine) : text.padEnd(old.length);
}

/** `imported` holds the paths that the chunk imports. Anything else that looks like an import is inside a string. */
export function toScript(code, imported) {
  const isImported = (literal) => imported.has(JSON.parse(literal).replace(/^\.\//, ''));
  const script = code
    .replace(IMPORT, (old, _, names, path) => {
      const pattern = names?.replace(/\s+as\s+/g, ':').replace(/\s/g, '');
      return isImported(path) ? inPlaceOf(old, `${pattern ? `var ${pattern}=` : ''}$r(${path});`) : old;
    })
    .replace(LAZY_IMPORT, (old, path) => (isImported(path) ? inPlaceOf(old, `$i(${path})`) : old))
    .replace(EXPORT, (_, names) => `module.exports=${names.replace(/([\w$]+)\s+as\s+([\w$]+)/g, '$2:$1')};\n`);
  // The loader reads Latin-1, which is quickest. esbuild escapes other characters only in strings.
  return script.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** One script for several chunks, since each file that is opened costs more than a small chunk does. */
export function packOf(chunks) {
  const members = chunks.map(
    ([name, script]) =>
      `"./${name}"(module, require, __dirname, __filename) {${script.replace(/^\/\/# sourceMappingURL.*/m, '')}}`,
  );
  return `({${members.join(',\n')}})`;
}
