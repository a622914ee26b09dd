import { expect, test } from 'vitest';
import * as arith from '../../dialects/arith/index.ts';
import {
  Builder,
  before,
  checkPatterns,
  definePatternPass,
  i64,
  type OpOf,
  type PatternSpec,
  parseModule,
  pattern,
  printOp,
  type Rewriter,
  rewriteOnce,
  UnitAttr,
} from '../../ir/index.ts';
import '../../passes/index.ts';
import { terrace } from '../support/commands.ts';

const SOURCE = `func.func @f(%a: i32, %b: i32) -> i32 {
  %unused = arith.muli %a, %b : i32
  %sum = arith.addi %a, %b : i32
  return %sum : i32
}`;

type Spec = PatternSpec<OpOf<typeof arith.AddI>, true, Rewriter>;

function check(spec: Partial<Spec>) {
  const module = parseModule(SOURCE);
  const planted = pattern('planted', arith.AddI, { match: (): true => true, rewrite: (_, _rw, op) => op.lhs, ...spec });
  checkPatterns(() => rewriteOnce(module, [planted]));
  return printOp(module);
}

test('a pattern that keeps the rules does its work', () => {
  expect(check({})).toContain('return %arg0');
});

test.each<[string, Partial<Spec>]>([
  ['changed the IR in its match', { match: (op) => op.setAttr('seen', UnitAttr.instance) ?? 'it declines' }],
  ['changed an op without telling', { rewrite: (_, _rw, op) => op.uses[0].set(op.rhs) }],
  ['erased an op without telling', { rewrite: (_, _rw, op) => op.previous?.erase() }],
  ['created an op without telling', { rewrite: (_, _rw, op) => new Builder(before(op)).constant(1, op.lhs.type) }],
  ['matched, but changed nothing', { rewrite: (_, rw, op) => rw.modify(op, () => undefined) }],
  ['left invalid IR', { rewrite: (_, rw) => rw.constant(1, i64) }],
])('a pattern that %s is named', (message, spec) => {
  expect(() => check(spec)).toThrow(`the pattern 'planted' ${message}`);
});

test('opt checks patterns only when asked', async () => {
  const idle = pattern('idle', arith.AddI, { match: (): true => true, rewrite: () => undefined });
  definePatternPass('run-idle', { summary: 'Does nothing.', driver: { maxRewrites: 1 }, patterns: () => [idle] });
  expect((await terrace(['opt', '--run-idle'], { input: SOURCE })).stderr).toBe('');
  const { stderr } = await terrace(['opt', '--run-idle', '--check-patterns'], { input: SOURCE });
  expect(stderr).toContain("3:10: error: the pattern 'idle' matched, but changed nothing");
});

test('the casts that a conversion makes for itself are not held against its patterns', async () => {
  const { stdout, stderr } = await terrace(['opt', '--convert-arith-to-llvm', '--check-patterns'], {
    input: SOURCE.replaceAll('i32', 'index'),
  });
  expect(stderr).toBe('');
  expect(stdout).toContain('unrealized_conversion_cast');
});
