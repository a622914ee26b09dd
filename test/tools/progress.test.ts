import { expect, test } from 'vitest';
import { parseModule, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';
import { showingProgress } from '../../tools/opt/progress.ts';

test.each([
  [true, '\x1b[K3 s: canonicalize\r\x1b[K'],
  [false, ''],
])('a slow pipeline shows progress only on a terminal (%s)', (stderrIsTerminal, wanted) => {
  const [written, clock] = [[], [0, 1000, 3000]];
  const progress = showingProgress({ stderrIsTerminal, stderr: (text) => written.push(text) }, () => clock.shift());
  runPasses(parseModule(''), 'cse,canonicalize', { instruments: [progress] });
  expect(written.join('')).toBe(wanted);
});
