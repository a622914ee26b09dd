import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSource, writeOutput } from '../../tools/files.ts';
import { folderWith, memoryIo, terrace } from '../support/commands.ts';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const read = (input: string | Uint8Array) => readSource('-', memoryIo({ input }).io).text;

describe('readSource', () => {
  const text = 'module { // é 漢 😀\n}\n';
  test.each([
    ['UTF-8', text],
    ['UTF-8 with a mark', `\ufeff${text}`],
    ['two marked files joined', `\ufeff${text.replace('\n', '\n\ufeff')}`],
    ['UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
  ])('reads %s', (_, input) => {
    expect(read(input)).toBe(text);
  });

  test('a byte that is not UTF-8 may stand in a comment, but is never taken for a character', async () => {
    expect((await terrace(['opt'], { input: bytes('// caf\xe9\nmodule {}') })).status).toBe(0);
    const { stderr } = await terrace(['opt'], { input: bytes('module @"caf\xe9" {}') });
    expect(stderr).toMatch(/<stdin>:1:13: .*save the file as UTF-8/);
    const cwd = folderWith({ checks: bytes('CHECK: caf\xe9') });
    expect((await terrace(['filecheck', 'checks'], { cwd, input: bytes('caf\xe8') })).stderr).toContain('not UTF-8');
  });

  test.each([
    ['ML\xefR\x0d', 'MLIR bytecode'],
    ['\x1f\x8b\x08', 'gzip'],
    ['\0\0\x01\x02\x03\0\0\x04', 'a binary file'],
    ['m\0o\0d\0', 'UTF-16 without a byte-order mark'],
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
