/** Code that moves times between units, and between instants and the readings of a zone's clocks. */
import * as arith from '../../../api/dialects/arith.ts';
import type { Value } from '../../../api/index.ts';
import type { Val } from '../emit/arena.ts';
import type { Emitter } from '../emit/emitter.ts';
import { DAY, fixedOffset, instantAt, NANOSECONDS_IN, offsetAt } from '../host/times.ts';
import { DATE, type DataType, I64 } from '../types.ts';

export const ticksPerMillisecond = ({ unit }: DataType): bigint => NANOSECONDS_IN.ms / NANOSECONDS_IN[unit];

/** Of the millisecond that a timestamp lies in. */
export function millisecondsOf(e: Emitter, ticks: Value, type: DataType): Value {
  return type.unit === 'ms' ? ticks : e.binary(arith.FloorDivSI, ticks, ticksPerMillisecond(type));
}

function askZone(e: Emitter, ask: (time: number) => number, { data, valid }: Val): Value {
  const host = {
    name: 'the time zone',
    parameters: [I64],
    result: I64,
    call: ([time]: unknown[]) => ask(Number(time)),
  };
  return e.when(valid, I64, () => e.callHost(host, [e.present(data)])).data;
}

/** What the clocks of its zone show at a time, as milliseconds since they showed 1970. */
export function readingOf(e: Emitter, { data, valid }: Val, type: DataType): Value {
  if (type === DATE) return e.mul(e.resize(data, 64, true), DAY);
  const instant = millisecondsOf(e, data, type);
  return e.add(
    instant,
    fixedOffset(type.zone) ?? askZone(e, (time) => offsetAt(type.zone, time), { data: instant, valid }),
  );
}

/** The inverse of `readingOf`, in milliseconds. */
export function instantOf(e: Emitter, reading: Val, zone: string): Value {
  const offset = fixedOffset(zone);
  return offset === undefined ? askZone(e, (time) => instantAt(zone, time), reading) : e.sub(reading.data, offset);
}

/** A date or timestamp as another, which must keep its digits and hold its year. */
export function convertTime(e: Emitter, val: Val, from: DataType, to: DataType): { data: Value; fits?: Value } {
  if (to === DATE) return { data: e.resize(e.binary(arith.FloorDivSI, readingOf(e, val, from), DAY), 32) };
  const ticks = from === DATE ? instantOf(e, { ...val, data: readingOf(e, val, from) }, to.zone) : val.data;
  const [own, wanted] = [NANOSECONDS_IN[from.unit], NANOSECONDS_IN[to.unit]];
  if (own === wanted) return { data: ticks };
  if (own < wanted) {
    const data = e.binary(arith.DivSI, ticks, wanted / own);
    return { data, fits: e.compare(e.mul(data, wanted / own), 'eq', ticks) };
  }
  const most = I64.max / (own / wanted);
  return {
    data: e.mul(ticks, own / wanted),
    fits: e.and(e.compare(ticks, 'sle', most), e.compare(ticks, 'sge', -most)),
  };
}
