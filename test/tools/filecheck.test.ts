import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { folderWith, requireTools, terrace } from '../support/commands.ts';

/** What is tested, the checks, the input, the exit status and any flags. */
type Case = [string, string, string, number, ...string[]];

const CASES: Case[] = [
  ['checks match in order', 'CHECK: a\nCHECK: b', 'a\nb', 0],
  ['checks out of order', 'CHECK: b\nCHECK: a', 'a\nb', 1],
  ['NEXT', 'CHECK: a\nCHECK-NEXT: b', 'a\nb', 0],
  ['NEXT a line late', 'CHECK: a\nCHECK-NEXT: b', 'a\n\nb', 1],
  ['NEXT judges only the first match', 'CHECK: a\nCHECK-NEXT: b', 'a b\nb', 1],
  ['NEXT with nothing before it', 'CHECK-DAG: a\nCHECK-NEXT: b', 'a\nb', 2],
  ['SAME', 'CHECK: a\nCHECK-SAME: b', 'a b', 0],
  ['SAME on the next line', 'CHECK: a\nCHECK-SAME: b', 'a\nb', 1],
  ['EMPTY', 'CHECK: a\nCHECK-EMPTY:\nCHECK-NEXT: b', 'a\n\nb', 0],
  ['EMPTY on a line of blanks', 'CHECK: a\nCHECK-EMPTY:\n', 'a\n \nb', 1],
  ['NOT outside its range', 'CHECK: a\nCHECK-NOT: x\nCHECK: b', 'x a b x', 0],
  ['NOT inside its range', 'CHECK: a\nCHECK-NOT: x\nCHECK: b', 'a x b', 1],
  ['NOT at the end', 'CHECK: a\nCHECK-NOT: x', 'a\nx', 1],
  ['NOT sees what the next check defines', 'CHECK-NOT: [[X]]\nCHECK: =[[X:.]]', 'a =a', 1],
  ['COUNT', 'CHECK-COUNT-3: a\nCHECK-NOT: a', 'a a\na', 0],
  ['COUNT short by one', 'CHECK-COUNT-3: a', 'a a', 1],
  ['COUNT of zero', 'CHECK-COUNT-0: a', 'a', 2],
  ['DAG in any order', 'CHECK-DAG: b\nCHECK-DAG: a\nCHECK: c', 'a b c', 0],
  ['DAG matches may not overlap', 'CHECK-DAG: ab\nCHECK-DAG: bc', 'abc', 1],
  ['DAG overlap allowed', 'CHECK-DAG: ab\nCHECK-DAG: bc', 'abc', 0, '--allow-deprecated-dag-overlap'],
  ['DAG skips a taken match', 'CHECK-DAG: a\nCHECK-DAG: a\nCHECK-NOT: a', 'a a', 0],
  ['NOT orders DAG groups', 'CHECK-DAG: b\nCHECK-NOT: x\nCHECK-DAG: a', 'a b', 1],
  ['a label ends the section', 'CHECK-LABEL: f\nCHECK: x\nCHECK-LABEL: g', 'f g x g', 1],
  ['a label with a variable', 'CHECK-LABEL: [[X:a]]', 'a', 2],
  ['LITERAL', 'CHECK{LITERAL}: [[1]] {{a}}', '[[1]] {{a}}', 0],
  ['a third bracket is text', 'CHECK: [[[X:a]]]', '[a]', 0],
  ['the longest alternative wins', 'CHECK: {{a|ab}}\nCHECK-NOT: b', 'ab', 0],
  ['earlier captures are longest', 'CHECK: [[X:a|ab]]{{b?}}\nCHECK: <[[X]]>', 'ab <ab>', 0],
  ['a variable recurs in its own check', 'CHECK: [[X:[a-z]+]]-[[X]];', 'abc-bc;', 0],
  ['a variable does not recur', 'CHECK: <[[X:[a-z]+]]-[[X]];', '<abc-bc;', 1],
  ["a variable's value is no regex", 'CHECK: [[X]]', 'ab', 1, '-DX=a.'],
  ['an undefined variable', 'CHECK-NOT: [[X]]', 'a', 1],
  ['a negated set stays on its line', 'CHECK: a{{[^x]*}}b', 'a\nb', 1],
  ['the space class crosses lines', 'CHECK: a{{[[:space:]]+}}b', 'a\n\nb', 0],
  ['a backslash makes no class', 'CHECK: {{\\d}}', '1', 1],
  ['a lazy repetition', 'CHECK: {{a*?}}', 'a', 2],
  ['a line of many wildcards', `CHECK: ${'{{.*}}, '.repeat(40)}{{x}}`, `${'a, '.repeat(80)}y`, 1],
  ['numbers', 'CHECK: r[[#N:]]\nCHECK: r[[#N+1]] [[#max(mul(N, 2), 3) - 1]]', 'r7 r8 13', 0],
  ['number formats', 'CHECK: [[#%#.4x,A:]]\nCHECK: [[#A+1]] [[#%X,A]] [[#%d,0-A]]', '0x00ff 0x0100 FF -255', 0],
  ['numbers past 64 bits', 'CHECK: [[#N+1]]', '18446744073709551617', 0, '-D#N=0x10000000000000000'],
  ['a negative unsigned number', 'CHECK: [[#1-2]]', '-1', 1],
  ['mixed formats', 'CHECK: [[#A+B]]', '2', 2, '-D#%x,A=1', '-D#B=1'],
  ['a number used where it is defined', 'CHECK: [[#N:]] [[#N]]', '1 1', 2],
  ['@LINE', '\nCHECK: [[@LINE+1]] [[#@LINE]]', '3 2', 0],
  ['scoped variables', 'CHECK: [[X:a]]\nCHECK-LABEL: f\nCHECK: [[X]]', 'a f a', 1, '--enable-var-scope'],
  ['global variables', 'CHECK: [[$X:a]]\nCHECK-LABEL: f\nCHECK: [[$X]]', 'a f a', 0, '--enable-var-scope'],
  ['blanks are alike', 'CHECK: a  b', 'a\tb', 0],
  ['strict blanks', 'CHECK: a b', 'a\tb', 1, '--strict-whitespace'],
  ['full lines', 'CHECK: a', 'a b', 1, '--match-full-lines'],
  ['ignored case', 'CHECK: a{{[B-C]}}', 'Ab', 0, '--ignore-case'],
  ['implicit NOT', 'CHECK: a\nCHECK: b', 'a x b', 1, '--implicit-check-not=x'],
  ['comments and longer words', 'COM: CHECK: x\nMY-CHECK: y\nCHECK: a', 'a', 0],
  ['prefixes', 'A: a\nA-B: b', 'a b', 0, '--check-prefixes=A,A-B'],
  ['a list for one prefix', 'A: a\nB: b', 'a b', 2, '--check-prefix=A,B'],
  ['an unused prefix', 'A: a', 'a', 2, '--check-prefixes=A,B'],
  ['an unused prefix allowed', 'A: a', 'a', 0, '--check-prefixes=A,B', '--allow-unused-prefixes'],
  ['a misspelt directive', 'CHECK: a\nCHECK_NEXT: b', 'a', 2],
  ['no checks', 'a', 'a', 2],
  ['empty input', 'CHECK-NOT: a', '', 2],
  ['empty input allowed', 'CHECK-NOT: a', '', 0, '--allow-empty'],
];

const filecheck = (checks: string, input: string, ...flags: string[]) =>
  terrace(['filecheck', 'checks', ...flags], { input, cwd: folderWith({ checks }) });

describe('exit status', () => {
  test.each(CASES)('%s', async (_, checks, input, status, ...flags) => {
    expect((await filecheck(checks, input, ...flags)).status).toBe(status);
  });

  test("LLVM's FileCheck agrees on every case", (context) => {
    requireTools(context, 'FileCheck-22');
    for (const [name, checks, input, status, ...flags] of CASES) {
      const cwd = folderWith({ checks });
      expect(spawnSync('FileCheck-22', ['checks', ...flags], { input, cwd }).status, name).toBe(status);
    }
  });
});

describe('reports', () => {
  test('a failure shows the variables and marks the nearest miss', async () => {
    const input = '%0 = load\n%1 = subi %0, %0\n%2 = addi %1, %1\n';
    const { stderr } = await filecheck('// CHECK: [[X:%.]] = load\n// CHECK: addi [[X]]', input);
    expect(stderr).toBe(`checks:2:4: error: CHECK: no match in the input
  CHECK: addi [[X]]
  with X = '%0'
  in <stdin>:
     1 | %0 = load
       |          ^ the search starts here
     2 | %1 = subi %0, %0
     3 | %2 = addi %1, %1
       | ^~~~~~~~~~~~~~~~ the nearest miss
`);
  });

  test('each label reports its own failure', async () => {
    const { stderr } = await filecheck('CHECK-LABEL: f\nCHECK: x\nCHECK-LABEL: g\nCHECK: y', 'f g');
    expect(stderr.match(/^checks:\d/gm)).toEqual(['checks:2', 'checks:4']);
  });

  test('a misspelt variable gets a suggestion', async () => {
    const { stderr } = await filecheck('CHECK: [[VALUE:a]]\nCHECK: [[VALEU]]', 'a a');
    expect(stderr).toContain("did you mean 'VALUE'?");
  });
});
