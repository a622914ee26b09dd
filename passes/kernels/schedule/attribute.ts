/** A schedule, or a part of one, as a dictionary on a kernel's main op. Users write it, and the emitters read it. */
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  ArrayAttr,
  type Attribute,
  alternatives,
  DictionaryAttr,
  didYouMean,
  FloatAttr,
  fail,
  IntegerAttr,
  i1,
  type Operation,
  type Pattern,
  StringAttr,
} from '../../../ir/index.ts';
import type { LoopChoice, Schedule } from './schedule.ts';

const SCHEDULE_ATTR = 'terrace.schedule';

type FieldValue = Schedule[keyof Schedule];

interface Field<Value> {
  readonly expected: string;
  read(attr: Attribute): Value | undefined;
}

const count: Field<number> = {
  expected: 'a whole number that is not negative',
  read: (attr) =>
    attr instanceof IntegerAttr && attr.type !== i1 && attr.value >= 0n ? Number(attr.value) : undefined,
};

const flag: Field<boolean> = {
  expected: 'true or false',
  read: (attr) => (attr instanceof IntegerAttr && attr.type === i1 ? attr.value !== 0n : undefined),
};

const oneOf = <Word extends string>(...words: Word[]): Field<Word> => ({
  expected: alternatives(words.map((word) => `"${word}"`)),
  read: (attr) => words.find((word) => attr === StringAttr.get(word)),
});

const loop: Field<LoopChoice> = {
  expected: 'the number of a loop, or "none"',
  read: (attr) => count.read(attr) ?? oneOf('none').read(attr),
};

const listOf = <Item>(item: Field<Item>): Field<Item[]> => ({
  expected: `a list in which each item is ${item.expected}`,
  read(attr) {
    const items = attr instanceof ArrayAttr ? attr.items.map(item.read) : [undefined];
    return items.every((each) => each !== undefined) ? items : undefined;
  },
});

const FIELDS: { readonly [Name in keyof Schedule]: Field<Schedule[Name]> } = {
  fuse: listOf(oneOf('fill', 'epilogue')),
  threadLoop: loop,
  order: listOf(count),
  blocks: listOf(count),
  pack: listOf(count),
  prefetch: flag,
  vectorLoop: loop,
  lanes: count,
  scalable: flag,
  vectors: count,
  rowLoop: loop,
  rows: count,
  spreadRows: flag,
  transpose: oneOf('none', 'segments', 'lines', 'interleave'),
  tail: oneOf('masked', 'pieces', 'scalar'),
};

const isFieldName = (name: string): name is keyof Schedule => Object.hasOwn(FIELDS, name);

function toAttribute(value: FieldValue | string): Attribute {
  if (typeof value === 'object') return ArrayAttr.get(value.map(toAttribute));
  if (typeof value === 'string') return StringAttr.get(value);
  if (typeof value === 'boolean') return IntegerAttr.bool(value);
  return Number.isSafeInteger(value) ? IntegerAttr.get(value) : FloatAttr.get(value);
}

export const hasSchedule = (op: Operation): boolean => op.attrs.has(SCHEDULE_ATTR);

/** The fields of its schedule that an op states: some that a user gave, or all once `schedule-kernels` has run. */
export function scheduleOf(op: Operation): Partial<Schedule> {
  const attr = op.attrs.get(SCHEDULE_ATTR) ?? DictionaryAttr.empty;
  if (!(attr instanceof DictionaryAttr)) return fail(op, `${SCHEDULE_ATTR} must be a dictionary, not ${attr}`);
  const fields = attr.entries.map(([name, value]) => {
    if (!isFieldName(name))
      return fail(op, `a schedule has no field '${name}'${didYouMean(name, Object.keys(FIELDS))}`);
    const { read, expected } = FIELDS[name];
    return [name, read(value) ?? fail(op, `the schedule's '${name}' must be ${expected}, not ${value}`)];
  });
  return Object.fromEntries(fields);
}

/** Fixes some fields of a structured op's schedule. `-O2` and `-O3` choose the others around them. */
export function setSchedule(op: Operation, fields: Partial<Schedule>): void {
  const entries = Object.entries({ ...scheduleOf(op), ...fields }).filter(([, value]) => value !== undefined);
  op.setAttr(SCHEDULE_ATTR, DictionaryAttr.get(entries.map(([name, value]) => [name, toAttribute(value)])));
}

/** For an op that takes the place of another, or of a part of it. */
export function inheritSchedule(heir: Operation, old: Operation): void {
  const attr = old.attrs.get(SCHEDULE_ATTR);
  if (attr) heir.setAttr(SCHEDULE_ATTR, attr);
}

/** A pattern that rebuilds a structured op, and now hands that op's schedule to the last one that it builds. */
export function keepingSchedule(inner: Pattern): Pattern {
  const attempt: Pattern['attempt'] = (op) => {
    const rewrite = inner.attempt(op);
    if (typeof rewrite === 'string' || !hasSchedule(op)) return rewrite;
    return (rewriter) => {
      const heir = rewriter.track(() => rewrite(rewriter)).findLast((built) => linalg.Structured.of(built));
      if (heir && op.isErased) inheritSchedule(heir, op);
    };
  };
  return { ...inner, attempt };
}
