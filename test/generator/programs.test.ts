import { expect, test } from 'vitest';
import { range } from '../../ir/index.ts';
import { whyNoLLVM } from '../../runtime/llvm/index.ts';
import { Campaign } from './campaign.ts';

test('generated programs print the same on every engine and after passes', { timeout: 300_000 }, () => {
  const campaign = new Campaign(whyNoLLVM() ? [] : [0, 3]);
  for (const first of [0, 24]) campaign.run(range(first, first + 24));
  expect(campaign.failures).toEqual([]);
  expect(campaign.fired.size).toBeGreaterThan(10);
});
