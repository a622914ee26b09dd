import { expect, test } from 'vitest';
import { range } from '../../ir/index.ts';
import { requireTools } from '../support/commands.ts';
import { Campaign } from './campaign.ts';
import { silentPatterns, vectorPatterns } from './passes.ts';

const BATCH = 24;
const batch = (number) => range(number * BATCH, (number + 1) * BATCH);

test('generated programs print the same on every engine', { timeout: 300_000 }, (context) => {
  requireTools(context, 'libllvm');
  const campaign = new Campaign({ pipelines: 1 });
  for (const number of [1000, 1001]) campaign.run(batch(number));
  expect(campaign.failures).toEqual([]);
});

test('every vector pattern fires, and changes nothing that a program prints', { timeout: 600_000 }, () => {
  const campaign = new Campaign({ optLevels: [] });
  const patterns = vectorPatterns();
  // It goes on until all have fired, so that a change to the generator need not find a lucky seed.
  for (let number = 0; number < 200 && silentPatterns(campaign.fired, patterns).length > 0; number++)
    campaign.run(batch(number).map((seed) => 2 * seed));
  expect(campaign.failures).toEqual([]);
  expect(silentPatterns(campaign.fired, patterns)).toEqual([]);
  expect(patterns.flatMap(([, names]) => names)).toEqual(
    expect.arrayContaining(['merge-transposes', 'contraction-to-dot', 'take-words', 'hoist-read', 'gather-to-rows']),
  );
});
