/** Whether what a function does after a pass is among the things that it was allowed to do before. */
import {
  Aggregate,
  ComplexType,
  delinearize,
  elementTypeOf,
  FloatType,
  Grid,
  MemRef,
  NaNBits,
  Operation,
  Pointer,
  Poison,
  type RuntimeValue,
  sameElements,
  type Type,
  withoutBits,
} from '../../ir/index.ts';
import type { Finished, Observation, Outcome } from './observe.ts';

export interface Difference {
  readonly kind: 'different';
  readonly label: string;
  readonly before: string;
  readonly after: string;
}

export type Verdict = { readonly kind: 'same' } | { readonly kind: 'unknown'; readonly why: string } | Difference;

const MOST_ELEMENTS_SHOWN = 24;

export function spellValue(value: RuntimeValue | string): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 400 ? `${value.slice(0, 400)}...` : value);
  if (typeof value !== 'object') return Object.is(value, -0) ? '-0' : `${value}`;
  if (value instanceof NaNBits) return 'NaN';
  if (value instanceof Poison) return value.description;
  if (value instanceof Aggregate) return `(${value.members.map(spellValue).join(', ')})`;
  if (!(value instanceof Grid)) return 'an address';
  const shown = value.data.slice(0, MOST_ELEMENTS_SHOWN).map(spellValue);
  return `${value.shape.join('x')} [${shown.join(', ')}${value.data.length > shown.length ? ', ...' : ''}]`.trim();
}

/** An approximate result must keep half of the bits of its type, and no more than an f32 would. */
function toleranceOf(type: Type | undefined): number {
  const element = type && elementTypeOf(elementTypeOf(type));
  const scalar = element instanceof ComplexType ? element.part : element;
  return 2 ** (-Math.min(scalar instanceof FloatType ? scalar.format.precision : 24, 24) / 2);
}

function floatRefines(before: number, after: number, tolerance: number): boolean {
  if (tolerance === 0) return Object.is(before, after);
  return !Number.isFinite(before) || Math.abs(before - after) <= tolerance * Math.max(1, Math.abs(before));
}

/** Anything refines poison. Addresses are not compared, since a pass may move memory. */
function refines(before: RuntimeValue, after: RuntimeValue, tolerance: number): boolean {
  if (before instanceof Poison || before instanceof Pointer || before instanceof MemRef || before instanceof Operation)
    return true;
  // Which NaN an op gives is left open.
  if (before instanceof NaNBits || after instanceof NaNBits) return Object.is(withoutBits(before), withoutBits(after));
  if (typeof before === 'number') return typeof after === 'number' && floatRefines(before, after, tolerance);
  if (before instanceof Aggregate)
    return (
      after instanceof Aggregate && before.members.every((member, i) => refines(member, after.members[i], tolerance))
    );
  if (!(before instanceof Grid)) return before === after;
  if (!(after instanceof Grid)) return before.data.every((element) => element instanceof Poison);
  return (
    sameElements(before.shape, after.shape) &&
    before.data.every((element, i) => refines(element, after.data[i], tolerance))
  );
}

function textRefines(before: string, after: string, tolerance: number): boolean {
  const [wanted, given] = [before, after].map((text) =>
    text
      .replace(/base@ = 0x\w+/g, '')
      .replaceAll('-nan', 'nan')
      .split(/(-?(?:\d[\d.]*(?:e[+-]\d+)?|nan|inf))/),
  );
  const agrees = (piece: string, i: number): boolean =>
    piece === given[i] || (tolerance > 0 && i % 2 === 1 && floatRefines(Number(piece), Number(given[i]), tolerance));
  return wanted.length === given.length && wanted.every(agrees);
}

function differenceOf(
  { label, value, type }: Observation,
  after: Observation['value'],
  isApproximate: boolean,
): Difference | undefined {
  const tolerance = isApproximate ? toleranceOf(type) : 0;
  let place = '';
  if (typeof value === 'string' || typeof after === 'string') {
    if (typeof value === 'string' && typeof after === 'string' && textRefines(value, after, tolerance))
      return undefined;
  } else if (refines(value, after, tolerance)) return undefined;
  else if (value instanceof Grid && after instanceof Grid && sameElements(value.shape, after.shape)) {
    const first = value.data.findIndex((element, i) => !refines(element, after.data[i], tolerance));
    place = `, first at [${delinearize(first, value.shape).join(', ')}]`;
  }
  return { kind: 'different', label: label + place, before: spellValue(value), after: spellValue(after) };
}

const elementOf = ({ type }: Observation): Type | undefined => type && elementTypeOf(type);

export function compare(before: Finished, after: Outcome, isApproximate: boolean): Verdict {
  if (after.kind !== 'finished') {
    if (after.kind === 'unknown') return { kind: 'unknown', why: `afterwards, ${after.why}` };
    return { kind: 'different', label: 'how it ends', before: 'it returns', after: after.why };
  }
  const end = { label: 'the next call', value: 'none' };
  for (const [i, call] of [...before.calls, end].entries()) {
    const other: Observation = after.calls[i] ?? end;
    if (elementOf(call) !== elementOf(other))
      return { kind: 'unknown', why: 'a call outwards has other types afterwards' };
    const difference = differenceOf(call, other.value, isApproximate);
    if (difference) return difference;
  }
  for (const seen of before.seen) {
    // A private global may be gone, or have another type.
    const other = after.seen.find(({ label, type }) => label === seen.label && type === seen.type);
    const difference = other && differenceOf(seen, other.value, isApproximate);
    if (difference) return difference;
  }
  return { kind: 'same' };
}
