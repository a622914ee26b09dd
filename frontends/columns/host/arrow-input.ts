/** Reads Arrow vectors by their shape alone, so that this loads no library and any copy of apache-arrow will do. */
import type * as Arrow from 'apache-arrow';
import { memo } from '../../../api/index.ts';
import { reject } from '../errors.ts';
import { BOOL, DATE, DataType, F32, F64, NULL, STRING, TIMESTAMP, TYPE_NAMES } from '../types.ts';
import { Column, type Datum, isNumbers } from './column.ts';
import { Encoded, type Piece } from './pieces.ts';

/** The numbers that the Arrow format gives its types. */
const ID = { dictionary: -1, null: 1, int: 2, float: 3, bool: 6, decimal: 7, date: 8, timestamp: 10, struct: 13 };
const [STRING_IDS, LIST_IDS] = [
  [5, 20, 24],
  [12, 16, 21],
];
const [HALF, SINGLE, DAYS, MILLISECONDS] = [0, 1, 0, 1];

interface ArrowType {
  readonly typeId: number;
  readonly isSigned?: boolean;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly dictionary?: ArrowType;
  readonly indices?: ArrowType;
  readonly children: readonly { readonly name: string; readonly type: ArrowType }[] | null;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
export const isArrowTable = (value: unknown): value is Arrow.Table =>
  isObject(value) && 'getChild' in value && typeof value.getChild === 'function' && 'schema' in value;
export const isArrowVector = (value: unknown): value is Arrow.Vector =>
  isObject(value) && 'getChildAt' in value && typeof value.getChildAt === 'function' && !isArrowTable(value);

export function typeFromArrow(type: ArrowType): DataType {
  const { typeId, dictionary } = type;
  const children = (type.children ?? []).map((child) => ({ name: child.name, type: typeFromArrow(child.type) }));
  if (dictionary) return typeFromArrow(dictionary);
  if (STRING_IDS.includes(typeId)) return STRING;
  if (LIST_IDS.includes(typeId) && children[0].type.kind !== 'list') return DataType.list(children[0].type);
  const known = {
    [ID.null]: NULL,
    [ID.int]: TYPE_NAMES.get(`${type.isSigned ? 'i' : 'u'}${type.bitWidth}`),
    [ID.float]: type.precision === HALF || type.precision === SINGLE ? F32 : F64,
    [ID.bool]: BOOL,
    [ID.decimal]: F64,
    [ID.date]: DATE,
    [ID.timestamp]: TIMESTAMP,
  }[typeId];
  return typeId === ID.struct
    ? DataType.struct(children)
    : (known ?? reject(undefined, `the Arrow type ${type} is not supported`));
}

function hasOurLayout({ typeId, precision, unit }: ArrowType): boolean {
  if (typeId === ID.float) return precision !== HALF;
  return (
    typeId === ID.int ||
    typeId === ID.bool ||
    (typeId === ID.date && unit === DAYS) ||
    (typeId === ID.timestamp && unit === MILLISECONDS)
  );
}

function plain(value: unknown, type: ArrowType): Datum {
  if (value === null || value === undefined) return null;
  if (type.dictionary) return plain(value, type.dictionary);
  if (type.typeId === ID.decimal) return Number(`${value}e${-(type.scale ?? 0)}`);
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return value;
  const children = type.children ?? [];
  if (isArrowVector(value)) return Array.from(value, (item) => plain(item, children[0].type));
  return Object.fromEntries(
    children.map((child) => [child.name, plain(Reflect.get(Object(value), child.name), child.type)]),
  );
}

function inPlace(type: DataType, { length, values, nullCount, nullBitmap, offset }: Arrow.Data): Column {
  if (!isNumbers(values)) return Column.from([], type);
  const validity = nullCount > 0 ? nullBitmap : undefined;
  return new Column(type, length, type === BOOL ? values : values.subarray(0, length), validity, offset);
}

function columnsFrom(vector: Arrow.Vector): Column[] {
  const type = typeFromArrow(vector.type);
  if (hasOurLayout(vector.type)) return vector.data.map((data) => inPlace(type, data));
  return [
    Column.from(
      Array.from(vector, (item) => plain(item, vector.type)),
      type,
    ),
  ];
}

/** The chunks of a vector. Numbers, bools, days, milliseconds and the codes of a dictionary share its memory. */
export function piecesFromArrow(vector: Arrow.Vector): Piece[] {
  const { indices }: ArrowType = vector.type;
  if (!indices) return columnsFrom(vector);
  const type = typeFromArrow(vector.type);
  const dictionaries = new Map<Arrow.Vector | undefined, Column>();
  return vector.data.map((data) => {
    const { dictionary } = data;
    const entries = memo(dictionaries, dictionary, () => Column.join(type, dictionary ? columnsFrom(dictionary) : []));
    return new Encoded(inPlace(typeFromArrow(indices), data), entries);
  });
}
