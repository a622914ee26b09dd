import { expect, test } from 'vitest';
import { parseModule, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';
import { Progress } from '../../tools/opt/progress.ts';

test.each([
  [true, '\x1b[K3 s: canonicalize\r\x1b[K'],
  [false, ''],
])('a slow pipeline shows progress only on a terminal (%s)', (stderrIsTerminal, wanted) => {
  const [written, clock] = [[], [0, 1000, 3000]];
  const progress = new Progress({ stderrIsTerminal, stderr: (text) => written.push(text) }, () => clock.shift());
  runPasses(parseModule(''), 'cse,canonicalize', { instruments: [progress.instrument] });
  expect(written.join('')).toBe(wanted);
});

test('a long input shows its first step', () => {
  const written = [];
  const progress = new Progress({ stderrIsTerminal: true, stderr: (text) => written.push(text) }, () => 0);
  progress.step('small', () => {});
  progress.expectInput(50_000_000);
  progress.step('large', () => {});
  expect(written.join('')).toBe('\x1b[K0 s: large\r\x1b[K');
});
