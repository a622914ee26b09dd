import * as Arrow from 'apache-arrow';
import type { DataType } from '../types.ts';
import { Column, isNumbers } from './column.ts';

function arrowType(type: DataType): Arrow.DataType {
  const field = (name: string, of: DataType): Arrow.Field => new Arrow.Field(name, arrowType(of), true);
  const makers: Record<DataType['kind'], () => Arrow.DataType> = {
    null: () => new Arrow.Null(),
    bool: () => new Arrow.Bool(),
    int: () => new Arrow.Int(type.isSigned, ([8, 16, 32] as const).find((bits) => bits === type.bits) ?? 64),
    float: () => (type.bits === 32 ? new Arrow.Float32() : new Arrow.Float64()),
    string: () => new Arrow.Utf8(),
    date: () => new Arrow.DateDay(),
    timestamp: () => new Arrow.TimestampMillisecond('UTC'),
    list: () => new Arrow.List(field('item', type.element)),
    struct: () => new Arrow.Struct(type.fields.map((each) => field(each.name, each.type))),
  };
  return makers[type.kind]();
}

function dataOf(column: Column): Arrow.Data {
  const { type, length, values, validity, bitOffset } = column;
  const target = arrowType(type);
  if (type.kind === 'null') return new Arrow.Data(target, 0, length, length);
  if (bitOffset > 0) return dataOf(Column.from(column.toArray(), type));
  const make = (offsets?: Int32Array, data?: unknown, children: Arrow.Data[] = []): Arrow.Data =>
    new Arrow.Data(target, 0, length, validity ? -1 : 0, [offsets, data, validity], children);
  if (isNumbers(values)) return make(undefined, values);
  if (type.kind === 'struct')
    return make(
      undefined,
      undefined,
      column.fields().map(([, field]) => dataOf(field)),
    );
  const offsets = new Int32Array(length + 1);
  for (const [row, item] of values.entries())
    offsets[row + 1] =
      offsets[row] + (typeof item === 'string' ? Buffer.byteLength(item) : Array.isArray(item) ? item.length : 0);
  if (type.kind === 'list')
    return make(offsets, undefined, [
      dataOf(
        Column.from(
          values.flatMap((item) => item ?? []),
          type.element,
        ),
      ),
    ]);
  const bytes = Buffer.alloc(offsets[length]);
  for (const [row, item] of values.entries()) if (typeof item === 'string') bytes.write(item, offsets[row]);
  return make(offsets, new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length));
}

/** Numbers, bools and times stay in the column's memory. */
export function toArrowVector(column: Column): Arrow.Vector {
  return new Arrow.Vector([dataOf(column)]);
}

/** Takes columns of one length, or a column of structs. */
export function toArrowTable(columns: Column | Readonly<Record<string, Column>>): Arrow.Table {
  const named = columns instanceof Column ? columns.fields() : Object.entries(columns);
  const children = named.map(([, column]) => dataOf(column));
  const length = named[0]?.[1].length ?? 0;
  if (children.some((child) => child.length !== length))
    throw new RangeError('the columns of a table must have one length');
  const fields = named.map(([name], i) => new Arrow.Field(name, children[i].type, true));
  const data = Arrow.makeData({ type: new Arrow.Struct(fields), length, children });
  return new Arrow.Table(new Arrow.RecordBatch(new Arrow.Schema(fields), data));
}
