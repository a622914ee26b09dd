import { expect, test } from 'vitest';
import { flag, parseFlags } from '../../tools/flags.ts';
import { memoryIo } from '../support/commands.ts';

const flags = {
  o: flag.string('Output', { valueName: 'file' }),
  O: flag.choice('Level', ['0', '3'], { joined: true }),
  D: flag.list('Definition', { joined: true }),
  libs: flag.list('Libraries', { commas: true }),
  verify: flag.boolean('Verify', { initial: true }),
  split: flag.optionalString('Marker', '---'),
  threads: flag.integer('Threads', { min: 1 }),
};
const line = { usage: 'demo [file]', summary: 'A demo.', flags };
const parse = (args: string) => parseFlags(line, args.split(' '), memoryIo().io);

test('every spelling of a value', () => {
  expect(parse('-o out -O3 -DX=y -D Z=1 --libs=a,b -libs c -verify=0 --split - --threads=2')).toEqual({
    flags: { o: 'out', O: '3', D: ['X=y', 'Z=1'], libs: ['a', 'b', 'c'], verify: false, split: '---', threads: 2 },
    positionals: ['-'],
  });
  expect(parse('-- -o')).toMatchObject({ flags: { o: undefined, verify: true }, positionals: ['-o'] });
});

test.each([
  ['--verfy', "unknown flag '--verfy'; did you mean '--verify'?"],
  ['--verify=maybe', 'takes true or false'],
  ['--threads=0', '1 or more'],
  ['-O7', 'one of 0, 3'],
  ['-o', '-o needs a value'],
  ['a b', "unexpected argument 'b'"],
])('%s is refused', (args, message) => {
  expect(() => parse(args)).toThrow(message);
});

test('undeclared flags reach the hook in order', () => {
  const seen: unknown[] = [];
  const other = { take: (name, value) => seen.push([name, value]) > 0 };
  parseFlags({ ...line, other }, ['--cse', '-o', 'x', '-tile=size=4', '--cse'], memoryIo().io);
  expect(seen).toEqual([
    ['cse', undefined],
    ['tile', 'size=4'],
    ['cse', undefined],
  ]);
});

test('--help is answered', () => {
  const { io, written } = memoryIo();
  expect(parseFlags(line, ['--help'], io)).toBeUndefined();
  expect(written().stdout).toMatch(/^usage: demo.*\n {2}-o <file> +Output\n/s);
});
