import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { UserError } from './io.ts';

/** Formats that get passed by mistake, by their first bytes read as Latin-1. */
const SIGNATURES: readonly (readonly [string, string])[] = [
  ['ML\xefR', "MLIR bytecode, which Terrace does not read; 'mlir-opt FILE -o FILE.mlir' turns it into text"],
  ['BC\xc0\xde', 'LLVM bitcode, not text'],
  ['\x7fELF', 'an executable or object file, not text'],
  ['\x1f\x8b', 'compressed with gzip; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd; unpack it first'],
  ['\xfd7zXZ', 'compressed with xz; unpack it first'],
  ['PK\x03\x04', 'a zip archive or an office document, not plain text'],
  ['%PDF-', 'a PDF document, not plain text'],
  ['{\\rtf', 'a rich text document; save it as plain text'],
  ['\x89PNG', 'a PNG image, not text'],
];

/** What a byte that is no character becomes. Each reader refuses it wherever it would matter. */
export const UNDECODED = '\ufffd';

/** The text of a file, with `\n` for line ends. A byte-order mark overrules `encoding`. `name` is for messages. */
export function decodeText(bytes: Uint8Array, name: string, encoding = 'utf-8'): string {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw new UserError(`cannot read '${name}': it is ${known[1]}`);
  const text = legacyHookDecode(bytes, encoding);
  // Text may hold a stray NUL, which its reader can point at.
  if (text.slice(0, 4096).split('\0').length > 3)
    throw new UserError(
      `cannot read '${name}': it is a binary file, UTF-32, or UTF-16 without a byte-order mark; save text as UTF-8`,
    );
  const lines = text.includes('\r') ? text.replace(/\r{1,2}\n|\r/g, '\n') : text;
  // Files joined with `cat` have marks at the start of later lines too.
  return lines.includes('\ufeff') ? lines.replace(/^\ufeff+/gm, '') : lines;
}
