import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as F from '@uwdata/flechette';
import * as Arrow from 'apache-arrow';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { Schema } from 'apache-arrow/fb/schema';
import { Builder } from 'flatbuffers';
import { compressFrameSync } from 'lz4-napi';
import { expect, test } from 'vitest';
import { toJson } from '../../frontends/columns/host/text.ts';
import { Column, compile, evaluate, inputTypes, PreciseDate } from '../../frontends/columns/index.ts';
import { folderWith, terrace } from '../support/commands.ts';

const RAW = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const fileOf = (columns, options = {}) => F.tableToIPC(F.tableFromColumns(columns), { format: 'file', ...options });
const onFile = (bytes, ...args) =>
  terrace(['eval', '--engine=interpret', '--input=a', ...args], { cwd: folderWith({ a: bytes }) });

/** A column with exactly these units or ticks. */
function raw(type, numbers) {
  const column = F.columnFromArray(Array(numbers.length).fill(0), { ...type, scale: 0 }, RAW);
  // The builder refuses a negative scale.
  Object.assign(column.type, type);
  const { values } = column.data[0];
  const bits = 8 * values.BYTES_PER_ELEMENT;
  const stride = (type.bitWidth ?? 64) / bits;
  for (let i = 0; i < stride * numbers.length; i++) {
    const word = BigInt.asIntN(bits, numbers[Math.floor(i / stride)] >> BigInt(bits * (i % stride)));
    values[i] = bits === 64 ? word : Number(word);
  }
  return column;
}

const LONG = 10n ** 30n + 1n;
const NEW_YEAR = BigInt(Date.UTC(2025, 0, 1));

test.for([
  ...[32, 64, 128, 256].map((bits) => [F.decimal(9, 2, bits), [-150n, 7n], 'x', '[-1.5,0.07]']),
  [F.decimal(9, -2, 64), [-3n], 'x', '[-300]'],
  [F.decimal(18, 0, 64), [2n ** 53n + 1n, 2n ** 53n], '[distinct_count(x), max(x)]', '[2,9007199254740993]'],
  [F.decimal(38, 2, 128), [-LONG, 5n], 'x', '[-10000000000000000000000000000.01,0.05]'],
  [F.decimal(76, 0, 256), [LONG * LONG, -LONG * LONG, 1n], 'sum(x)', '1'],
  [F.timestamp(F.TimeUnit.SECOND, 'America/Lima'), [NEW_YEAR / 1000n], 'date(x)', '["2024-12-31"]'],
  [F.timestamp(F.TimeUnit.MILLISECOND, '-00:30'), [NEW_YEAR], 'minute(x)', '[30]'],
  [
    F.timestamp(F.TimeUnit.MICROSECOND),
    [253402300799999999n, -1n],
    'x',
    '["9999-12-31T23:59:59.999999Z","1969-12-31T23:59:59.999999Z"]',
  ],
  [
    F.timestamp(F.TimeUnit.NANOSECOND),
    [NEW_YEAR * 1000000n - 1n, NEW_YEAR * 1000000n - 2n],
    '[max(year(x)), distinct_count(x)]',
    '[2024,2]',
  ],
])('no digit is lost, from a file or from a table: %#', async ([type, numbers, formula, expected]) => {
  const bytes = fileOf({ x: raw(type, numbers) });
  expect((await onFile(bytes, formula)).stdout).toBe(`${expected}\n`);
  const table = Arrow.tableFromIPC(bytes);
  const nested = new Arrow.Table({ s: new Arrow.Vector([table.batches[0].data]) });
  for (const [data, source] of [
    [table, formula],
    [nested, formula.replaceAll(/\bx\b/g, 's.x')],
  ]) {
    const compiled = compile(source, inputTypes(source, data), { engine: 'interpret' });
    const result = compiled.run(data);
    const json = (value) => toJson(value, compiled.type);
    expect(result instanceof Column ? `[${result.toArray().map(json)}]` : json(result)).toBe(expected);
  }
});

test('a declared type is followed if it keeps the digits of a time', () => {
  const tableOf = (ticks) =>
    Arrow.tableFromIPC(fileOf({ t: raw(F.timestamp(F.TimeUnit.MICROSECOND, 'Asia/Tokyo'), [ticks]) }));
  const formula = compile('hour(t)', { t: 'timestamp[]' }, { engine: 'interpret' });
  expect(formula.run(tableOf(1000n)).toArray()).toEqual([0n]);
  expect(() => formula.run(tableOf(1001n))).toThrow("'1970-01-01T00:00:00.001001Z' is not a valid timestamp");
  expect(evaluate('t', tableOf(1001n), { engine: 'interpret' }).get(0)).toStrictEqual(new PreciseDate(1, 1000));
});

test('numbers beside long bigints do not round them', () => {
  expect(evaluate('x', { x: [1, 2n ** 53n + 1n] }, { engine: 'interpret' }).toArray()).toEqual([1n, 2n ** 53n + 1n]);
  expect(evaluate('x', { x: [0.5, 2n ** 53n + 1n] }, { engine: 'interpret' }).toArray()).toEqual([
    '0.5',
    '9007199254740993',
  ]);
});

test('digits, units and zones are written back', async () => {
  const columns = {
    d: raw(F.decimal(76, 3, 256), [-LONG * LONG]),
    t: raw(F.timestamp(F.TimeUnit.NANOSECOND, 'Asia/Tokyo'), [1n]),
  };
  const cwd = folderWith({ a: fileOf(columns) });
  await terrace(['eval', '--engine=interpret', '--input=a', '-o', 'b.arrow', 'table'], { cwd });
  const written = F.tableFromIPC(readFileSync(join(cwd, 'b.arrow')), RAW);
  expect(written.toArray()).toEqual([{ d: -LONG * LONG, t: 1n }]);
  expect(written.schema.fields.map(({ type }) => type)).toMatchObject([{ scale: 3 }, { timezone: 'Asia/Tokyo' }]);
});

/** A zstd frame of one block that repeats a byte. Other data is left as it is, so the writer stores it plainly. */
const zstdRun = (bytes) =>
  bytes.length < 32 || bytes.some((byte) => byte !== bytes[0])
    ? bytes
    : Uint8Array.of(
        0x28,
        0xb5,
        0x2f,
        0xfd,
        0x20,
        bytes.length,
        (bytes.length << 3) | 3,
        bytes.length >> 5,
        0,
        bytes[0],
      );

test.for([
  [F.CompressionType.LZ4_FRAME, (bytes) => compressFrameSync(Buffer.from(bytes))],
  [F.CompressionType.ZSTD, zstdRun],
])('a compressed file opens: codec %#', async ([codec, encode]) => {
  F.setCompressionCodec(codec, { encode });
  const columns = { x: F.columnFromArray(Array(96).fill(257), F.int16()) };
  const bytes = fileOf(columns, { codec });
  expect(bytes.length).toBeLessThan(fileOf(columns).length);
  expect((await onFile(bytes, 'sum(x)')).stdout).toBe(`${96 * 257}\n`);
});

test('runs are read, and an unread column matters only when it is used', async () => {
  const bytes = fileOf({
    b: F.columnFromArray(
      [1, 2, 3].map((byte) => Uint8Array.of(byte)),
      F.binary(),
    ),
    r: F.columnFromArray(['a', 'a', null], F.runEndEncoded(F.int32(), F.utf8())),
  });
  expect((await onFile(bytes, 'r')).stdout).toBe('["a","a",null]\n');
  expect((await onFile(bytes, 'count(*)')).stdout).toBe('3\n');
  expect((await onFile(bytes, 'b')).stderr).toBe(
    "terrace eval: error: input 'b': the Arrow type 'binary' is not supported\n",
  );
  expect((await onFile(bytes.subarray(0, -20), 'r')).stderr).toContain('cut short');
});

test('a big-endian file is refused as such', async () => {
  const b = new Builder();
  const schema = Schema.createSchema(b, F.Endianness.Big, 0, 0, 0);
  b.finish(Message.createMessage(b, F.Version.V5, MessageHeader.Schema, schema, 0n, 0));
  const message = b.asUint8Array();
  const { stderr } = await onFile(Buffer.concat([Buffer.from(Int32Array.of(-1, message.length).buffer), message]), '1');
  expect(stderr).toBe("terrace eval: error: cannot read 'a' as Arrow: it is big-endian, which is not supported\n");
});
