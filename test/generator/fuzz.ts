/** The long run behind `scripts/fuzz`. */
import { parseArgs } from 'node:util';
import { canonicalPatterns, range } from '../../ir/index.ts';
import { Campaign } from './campaign.ts';
import { programText } from './programs.ts';

const PROGRAMS_PER_MODULE = 24;
const text = (initial) => ({ type: 'string', default: initial });
const { values } = parseArgs({
  options: {
    first: text('0'),
    count: text('20000'),
    seconds: text('Infinity'),
    show: { type: 'string' },
    patterns: { type: 'boolean' },
  },
});

function fuzz(first, count, seconds) {
  const campaign = new Campaign();
  let [done, shown] = [0, 0];
  while (done < count && process.uptime() < seconds) {
    const seeds = range(first + done, first + Math.min(count, done + PROGRAMS_PER_MODULE));
    campaign.run(seeds);
    done += seeds.length;
    for (const { seed, vscale, stage, problem } of campaign.failures.slice(shown))
      console.log(`seed ${seed}, vscale ${vscale}, ${stage}: ${problem.split('\n')[0]}`);
    shown = campaign.failures.length;
  }
  const { fired } = campaign;
  if (values.patterns) {
    for (const name of [...new Set([...fired.keys(), ...canonicalPatterns.map(({ name }) => name)])].sort())
      console.log(`${`${fired.get(name) ?? 0}`.padStart(8)} ${name}`);
  }
  const cpuSeconds = Math.round(process.cpuUsage().user / 1e6);
  console.log(`${done} programs, ${shown} failures, ${fired.size} patterns fired, ${cpuSeconds} s of CPU`);
  process.exitCode = shown > 0 ? 1 : 0;
}

if (values.show === undefined) fuzz(Number(values.first), Number(values.count), Number(values.seconds));
else console.log(programText(Number(values.show)));
