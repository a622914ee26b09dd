import { describe, expect, test } from 'vitest';
import * as func from '../../dialects/func/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  convert,
  i32,
  i64,
  parseModule,
  printOp,
  runPasses,
  TupleType,
  TypeConverter,
  verify,
} from '../../ir/index.ts';
import { ValueBounds } from '../../passes/analysis/value-bounds/index.ts';
import '../../passes/index.ts';
import { structuralPatterns } from '../../passes/conversion/structural.ts';
import { forPrograms, INPUTS, run } from '../support/control-flow-programs.ts';

describe('generated control flow', () => {
  test.each(['canonicalize', 'convert-scf-to-cf', 'convert-scf-to-cf,canonicalize'])(
    '%s keeps the results',
    (pipeline) => {
      forPrograms((module) => {
        const [text, expected] = [printOp(module), run(module)];
        runPasses(module, pipeline);
        expect(run(module), text).toEqual(expected);
      });
    },
  );

  test('value bounds never rule out a run', () => {
    forPrograms((module) => {
      const [returned] = module.findAll(func.Return);
      const { args } = module.findAll(func.Func)[0].body;
      for (const [i, results] of run(module).entries()) {
        const bounds = new ValueBounds();
        const actual = [...INPUTS[i], ...results.map((result) => BigInt(String(result)))];
        for (const [j, value] of [...args, ...returned.operands].entries()) bounds.add(value, '==', actual[j]);
        for (const [j, value] of [...args, ...returned.operands].entries())
          expect(bounds.proves(value, '>', actual[j]), printOp(module)).toBe(false);
      }
    });
  });
});

test('structural conversion splits a value wherever it is passed', () => {
  const module = parseModule(`!t = tuple<i32, i64>
    func.func @f(%t: !t {test.mark}, %c: i1, %n: index) -> !t {
      %0 = scf.for %i = %n to %n step %n iter_args(%a = %t) -> !t {
        %1 = scf.if %c -> !t { scf.yield %a : !t } else { scf.yield %t : !t }
        scf.yield %1 : !t
      }
      %2 = scf.while (%a = %0) : (!t) -> !t { scf.condition(%c) %a : !t } do { ^bb0(%b: !t): scf.yield %b : !t }
      cf.cond_br %c, ^next(%2 : !t), ^next(%t : !t)
    ^next(%u: !t):
      %3 = call @f(%u, %c, %n) : (!t, i1, index) -> !t
      return %3 : !t
    }`);
  const types = new TypeConverter({ convert: (type) => (type instanceof TupleType ? type.members : type) });
  convert(module, { patterns: structuralPatterns(types), types });
  verify(module);
  expect(printOp(module)).not.toMatch(/tuple|unrealized/);
  expect(printOp(module)).toContain('(%arg0: i32 {test.mark}, %arg1: i64 {test.mark}, %arg2: i1');
  expect(module.findAll(scf.For)[0].results.map(({ type }) => type)).toEqual([i32, i64]);
});
