import { isAscii, isUtf8 } from 'node:buffer';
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
  ['\xff\xfe\0\0', 'UTF-32 text; save it as UTF-8'],
  ['\0\0\xfe\xff', 'UTF-32 text; save it as UTF-8'],
];

/** How much of a file is looked at to tell its kind. */
const SAMPLE_BYTES = 4096;

/** Without a mark, UTF-16 shows as zeros in the high bytes of its ASCII characters, and hardly any in the low bytes. */
function utf16Order(sample: Buffer): 'little' | 'big' | undefined {
  if (sample[0] === 0xff && sample[1] === 0xfe) return 'little';
  if (sample[0] === 0xfe && sample[1] === 0xff) return 'big';
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0];
  for (let index = 0; index < sample.length; index++) if (sample[index] === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) > Math.max(even, odd) / 8) return undefined;
  return odd > even ? 'little' : 'big';
}

/** Text may hold a stray NUL, which its reader can point at; a binary file is full of control characters. */
function looksBinary(sample: Buffer): boolean {
  if (!sample.includes(0)) return false;
  const controls = sample.filter((byte) => byte < 9 || (byte > 13 && byte < 27));
  return controls.length > Math.max(2, sample.length / 50);
}

/** Windows-1252 for the bytes 0x80 to 0x9f, where it differs from Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Decodes what is valid UTF-8 as such, and each other byte as Latin-1. */
function decodeMixed(bytes: Buffer): string {
  const sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\x9f]/g;
  return bytes.toString('latin1').replace(sequence, (found: string, offset: number) => {
    if (found.length === 1) return WINDOWS_1252[found.charCodeAt(0) - 0x80];
    const encoded = bytes.subarray(offset, offset + found.length);
    return isUtf8(encoded) ? encoded.toString('utf8') : found;
  });
}

function decodeCharacters(bytes: Buffer, name: string): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const start = sample.toString('latin1', 0, 8);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw new UserError(`cannot read '${name}': it is ${known[1]}`);
  const order = utf16Order(sample);
  if (order) {
    if (bytes.length % 2 !== 0)
      throw new UserError(`cannot read '${name}': it is UTF-16 text that ends in half a character`);
    return (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  }
  if (looksBinary(sample)) throw new UserError(`cannot read '${name}': it is a binary file, not text`);
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes) ? bytes.toString('utf8') : decodeMixed(bytes);
}

/** The text of a file however it was saved, with `\n` for line ends and no byte-order marks. `name` is for messages. */
export function decodeText(bytes: Uint8Array, name: string): string {
  let text = decodeCharacters(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), name);
  if (text.includes('\r')) text = text.replace(/\r{1,2}\n|\r/g, '\n');
  // Files joined with `cat` have marks at the start of later lines too.
  return text.includes('\ufeff') ? text.replace(/^\ufeff+/gm, '') : text;
}
