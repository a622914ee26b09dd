import { describe, expect, test } from 'vitest';
import '../../dialects/index.ts';
import * as func from '../../dialects/func/index.ts';
import { parseModule } from '../../ir/index.ts';
import { Callers, mayOverlap } from '../../passes/analysis/memory/index.ts';

describe('whoever calls', () => {
  const names = 'p q only a b g g2 h view either carried d0 d1 called joined'.split(' ');
  const module = parseModule(`
    !m = memref<4xf32>
    memref.global @g : !m
    memref.global @h : !m
    func.func private @pass(!m) -> !m
    func.func @f(%p: !m, %q: !m, %only: !m {llvm.noalias}, %c: i1, %n: index) -> (${names.map(() => '!m')}) {
      %a = memref.alloc() : !m
      %b = memref.alloca() : !m
      %g = memref.get_global @g : !m
      %g2 = memref.get_global @g : !m
      %h = memref.get_global @h : !m
      %view = memref.subview %a[0] [4] [1] : !m to !m
      %either = arith.select %c, %view, %g : !m
      %carried, %other = scf.for %i = %n to %n step %n iter_args(%x = %a, %y = %h) -> (!m, !m) {
        scf.yield %y, %x : !m, !m
      }
      %d0, %d1 = memref.distinct_objects %p, %q : !m, !m
      %called = func.call @pass(%a) : (!m) -> !m
      cf.cond_br %c, ^end(%b : !m), ^end(%h : !m)
    ^end(%joined: !m):
      return ${names.map((name) => `%${name}`)} : ${names.map(() => '!m')}
    }`);
  const [{ operands }] = module.findAll(func.Return);

  function answers(pair) {
    const [a, b] = pair.split(' ').map((name) => operands[names.indexOf(name)]);
    return [mayOverlap(a, b), mayOverlap(b, a)];
  }

  test.each([
    'p q',
    'p g',
    'g g2',
    'view a',
    'either a',
    'either g2',
    'carried h',
    'carried view',
    'd0 p',
    'called a',
    'joined b',
    'joined carried',
  ])('%s may overlap', (pair) => expect(answers(pair)).toEqual([true, true]));

  test.each(['a b', 'a p', 'a g', 'g h', 'only p', 'either b', 'either h', 'carried g', 'd0 d1', 'd0 a', 'joined a'])(
    '%s do not',
    (pair) => expect(answers(pair)).toEqual([false, false]),
  );
});

describe('within a module', () => {
  const call = (args, callee = 'f') => `func.call @${callee}(${args}) : (!m, !m) -> ()`;
  /** Whether `%p` overlaps `%q`, and whether it overlaps the global, given what `@main` does. */
  function answers(main) {
    const module = parseModule(`
      !m = memref<4xf32>
      memref.global @g : !m
      func.func private @unknown() -> !m
      func.func @f(%p: !m, %q: !m) {
        %g = memref.get_global @g : !m
        return
      }
      func.func @again(%p: !m, %q: !m) {
        ${call('%q, %p', 'again')}
        ${call('%p, %q')}
        return
      }
      func.func @main(%x: !m, %y: !m) {
        %a = memref.alloca() : !m
        %view = memref.subview %a[0] [4] [1] : !m to !m
        %g = memref.get_global @g : !m
        %unknown = func.call @unknown() : () -> !m
        ${main}
        return
      }`);
    const { body } = module.findAll(func.Func)[1];
    const [[p, q], [global]] = [body.args, body.entry.first.results];
    return [q, global].map((other) => mayOverlap(p, other, new Callers(module)));
  }

  test.each([
    ['', false, false],
    [call('%x, %y'), false, false],
    [call('%a, %g'), false, false],
    [call('%a, %view'), true, false],
    [call('%g, %a'), false, true],
    [call('%a, %x', 'again'), false, false],
    [call('%x, %x', 'again'), true, false],
    [call('%a, %g', 'again'), false, true],
    [call('%unknown, %a'), true, true],
    ['%f = func.constant @f : (!m, !m) -> ()', true, true],
  ])('%s', (main, ...expected) => expect(answers(main)).toEqual(expected));
});
