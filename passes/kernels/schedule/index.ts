/** Decides how each kernel is to be built, and writes that on its main op for the emitters. */
import * as linalg from '../../../dialects/linalg/index.ts';
import { explain, fail, type Operation } from '../../../ir/index.ts';
import { kernelsIn } from '../kernel.ts';
import { Nest } from '../nest.ts';
import { hasSchedule, scheduleOf, setSchedule } from './attribute.ts';
import { chooseSchedule, type Decision } from './choose.ts';
import { ASPECTS, type Schedule, type ScheduleOptions } from './schedule.ts';

/** What `--explain` knows these decisions by. */
const SUBJECT = { name: 'schedule' };

/** Each aspect as it would be written in the attribute, with its reason below. */
function describe(nest: Nest, { schedule, reasons }: Decision, given: Partial<Schedule>): string[] {
  const spell = (field: keyof Schedule): string =>
    `${field} = ${JSON.stringify(schedule[field]).replaceAll(',', ', ')}`;
  const aspects = Object.entries(ASPECTS).flatMap(([aspect, fields]) => {
    const why = [...reasons].find(([known]) => known === aspect)?.[1];
    const stated = fields.filter((field) => field in given);
    const reason = stated.length > 0 ? `given: ${stated.join(', ')}` : why;
    return why === undefined
      ? []
      : [`${aspect.padEnd(9)} ${fields.map(spell).join(', ')}`, `${''.padEnd(11)} ${reason}`];
  });
  return [`loops     ${nest.sizesText}: ${nest.view.iterators.join(', ')}`, ...aspects];
}

export function scheduleKernels(root: Operation, options: ScheduleOptions): void {
  for (const op of root.findAll(linalg.Structured)) {
    const problem = Nest.of(op);
    if (typeof problem !== 'string') continue;
    if (hasSchedule(op) && !linalg.structured(op).knownLoopRanges.includes(0))
      fail(op, `the schedule cannot be followed: ${problem}`);
    explain(SUBJECT, op, () => [`no kernel: ${problem}`]);
  }
  for (const kernel of kernelsIn(root)) {
    const { nest } = kernel.main;
    const { op } = nest.view;
    const decision = chooseSchedule(kernel, options);
    explain(SUBJECT, op, () => describe(nest, decision, scheduleOf(op)));
    setSchedule(op, decision.schedule);
  }
}
