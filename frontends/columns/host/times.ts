/** Instants to the nanosecond, and the clocks of time zones. */
import { memo } from '../../../api/index.ts';
import type { TimeUnit } from '../types.ts';

export const DAY = 86_400_000;
/** The years 1 to 9999, in milliseconds. */
export const [EARLIEST, LATEST] = [-62_135_596_800_000, 253_402_300_799_999];
export const NANOSECONDS_IN: Readonly<Record<TimeUnit, bigint>> = { ms: 1_000_000n, us: 1000n, ns: 1n };

/** A time that lies between two milliseconds. */
export class PreciseDate extends Date {
  constructor(
    milliseconds: number,
    /** How far it lies after `getTime()`: 1 to 999,999. */
    readonly nanoseconds: number,
  ) {
    super(milliseconds);
  }

  override toISOString(): string {
    return super.toISOString().replace('Z', `${`${this.nanoseconds}`.padStart(6, '0').replace(/000$/, '')}Z`);
  }
}

export const nanosecondsOf = (time: Date): number => (time instanceof PreciseDate ? time.nanoseconds : 0);

export const timeAt = (milliseconds: number, nanoseconds: number): Date =>
  nanoseconds === 0 ? new Date(milliseconds) : new PreciseDate(milliseconds, nanoseconds);

export function timeOfTicks(ticks: bigint, unit: TimeUnit): Date {
  const total = ticks * NANOSECONDS_IN[unit];
  const rest = ((total % NANOSECONDS_IN.ms) + NANOSECONDS_IN.ms) % NANOSECONDS_IN.ms;
  return timeAt(Number((total - rest) / NANOSECONDS_IN.ms), Number(rest));
}

/** Undefined if the time lies between two ticks. */
export function ticksOf(time: Date, unit: TimeUnit): bigint | undefined {
  const total = BigInt(time.getTime()) * NANOSECONDS_IN.ms + BigInt(nanosecondsOf(time));
  return total % NANOSECONDS_IN[unit] === 0n ? total / NANOSECONDS_IN[unit] : undefined;
}

/** The coarsest unit that keeps all digits. */
export function unitOf(time: Date): TimeUnit {
  const nanoseconds = nanosecondsOf(time);
  return nanoseconds === 0 ? 'ms' : nanoseconds % 1000 === 0 ? 'us' : 'ns';
}

/** The milliseconds that `UTC` or `+09:00` is ahead of UTC. A zone with a name has no one offset. */
export function fixedOffset(zone: string): number | undefined {
  if (/^(Etc\/)?(UTC|GMT)$|^Z$/i.test(zone)) return 0;
  const match = /^(?:GMT)?([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?$/.exec(zone);
  if (!match) return undefined;
  const [hours, minutes, seconds] = match.slice(2).map((digits) => Number(digits ?? 0));
  return Number(`${match[1]}1000`) * (3600 * hours + 60 * minutes + seconds);
}

const clocks = new Map<string, (instant: number) => number>();
const REMEMBERED_DAYS = 100_000;

/** Asking Intl takes microseconds, so only a day in which the offset changes is asked about more than once. */
function namedClock(timeZone: string): (instant: number) => number {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const ask = (instant: number): number => fixedOffset(format.format(instant).replace(/.* /, '')) ?? 0;
  const days = new Map<number, number>();
  const atStartOf = (day: number): number => memo(days, day, () => ask(day * DAY));
  return (instant) => {
    if (days.size > REMEMBERED_DAYS) days.clear();
    const day = Math.floor(instant / DAY);
    return atStartOf(day) === atStartOf(day + 1) ? atStartOf(day) : ask(instant);
  };
}

/** The milliseconds that a zone's clocks are ahead of UTC at an instant. */
export function offsetAt(zone: string, instant: number): number {
  const clock = memo(clocks, zone, () => {
    const offset = fixedOffset(zone);
    return offset === undefined ? namedClock(zone) : () => offset;
  });
  return clock(instant);
}

export function isZone(zone: string): boolean {
  try {
    offsetAt(zone, 0);
    return true;
  } catch {
    return false;
  }
}

/** When a zone's clocks show this reading: the first time if they show it twice, and after the jump if they skip it. */
export function instantAt(zone: string, reading: number): number {
  const [before, after] = [-DAY, DAY].map((step) => reading - offsetAt(zone, reading + step));
  const shows = (instant: number): boolean => instant + offsetAt(zone, instant) === reading;
  return shows(after) && !shows(before) ? after : before;
}
