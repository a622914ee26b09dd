import { expect, onTestFinished, test, vi } from 'vitest';
import { consoleWriter } from '../../runtime/console-lines.ts';

test('whole lines are logged at once, and an unfinished one when the program has returned', async () => {
  const logged = [];
  const log = vi.spyOn(console, 'log').mockImplementation((line) => logged.push(line));
  onTestFinished(() => log.mockRestore());
  const write = consoleWriter();
  for (const text of ['a', 'b\nc\n', 'd', 'e']) write(text);
  expect(logged).toEqual(['ab', 'c']);
  await Promise.resolve();
  expect(logged).toEqual(['ab', 'c', 'de']);
});
