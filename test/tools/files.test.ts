import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSource, writeOutput } from '../../tools/files.ts';
import { folderWith, memoryIo } from '../support/commands.ts';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const read = (input: string | Uint8Array) => readSource('-', memoryIo({ input }).io).text;

describe('readSource', () => {
  const text = 'module { // é 漢 😀\n}\n';
  test.each([
    ['UTF-8', text],
    ['UTF-8 with a mark', `\ufeff${text}`],
    ['two marked files joined', `\ufeff${text.replace('\n', '\n\ufeff')}`],
    ['UTF-16', Buffer.from(text, 'utf16le')],
    ['UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(text, 'utf16le').swap16()],
    ['big-endian UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['Latin-1 amid UTF-8', Buffer.concat([bytes('module { // é'), Buffer.from(' 漢 😀\n}\n')])],
  ])('reads %s', (_, input) => {
    expect(read(input)).toBe(text);
  });

  test("reads Windows' curly quotes as what they are", () => {
    expect(read(bytes('\x93a\x94'))).toBe('“a”');
  });

  test.each([
    ['ML\xefR\x0d', 'MLIR bytecode'],
    ['\x1f\x8b\x08', 'gzip'],
    ['\0\0\x01\x02\x03\0\0\x04', 'a binary file'],
    ['\xff\xfea\0b', 'half a character'],
  ])('names what is not text: %j', (input, message) => {
    expect(() => read(bytes(input))).toThrow(message);
  });

  test('names a path that cannot be read', () => {
    const cwd = folderWith({ 'folder/a': '', huge: '' });
    truncateSync(join(cwd, 'huge'), 500_000_001);
    const { io } = memoryIo({ cwd });
    expect(() => readSource('absent', io)).toThrow("cannot read 'absent': no such file or folder");
    expect(() => readSource('folder', io)).toThrow("cannot read 'folder': it is a folder");
    expect(() => readSource('huge', io)).toThrow('limit of 500 MB');
  });
});

describe('writeOutput', () => {
  test("keeps a file's mode and the links to it", () => {
    const cwd = folderWith({ real: 'old' });
    chmodSync(join(cwd, 'real'), 0o640);
    symlinkSync('real', join(cwd, 'link'));
    writeOutput('link', 'new', memoryIo({ cwd }).io);
    expect(readFileSync(join(cwd, 'real'), 'utf8')).toBe('new');
    expect(statSync(join(cwd, 'real')).mode & 0o777).toBe(0o640);
    expect(lstatSync(join(cwd, 'link')).isSymbolicLink()).toBe(true);
    expect(readdirSync(cwd).sort()).toEqual(['link', 'real']);
  });

  test('follows a link to a file that is not there yet', () => {
    const cwd = folderWith();
    symlinkSync('real', join(cwd, 'link'));
    writeOutput('link', 'new', memoryIo({ cwd }).io);
    expect(readFileSync(join(cwd, 'real'), 'utf8')).toBe('new');
  });

  test('names a path that cannot be written, and leaves nothing behind', () => {
    const cwd = folderWith({ 'folder/a': '' });
    const { io } = memoryIo({ cwd });
    expect(() => writeOutput('folder', 'x', io)).toThrow("cannot write 'folder': it is a folder");
    expect(() => writeOutput('absent/a', 'x', io)).toThrow('no such file or folder');
    expect(readdirSync(cwd)).toEqual(['folder']);
  });
});
