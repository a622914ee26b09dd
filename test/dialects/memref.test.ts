import { describe, expect, test } from 'vitest';
import '../../dialects/index.ts';
import * as func from '../../dialects/func/index.ts';
import { areTrailingDimsContiguous, isCollapsible, mayAlias } from '../../dialects/memref/index.ts';
import { parseModule, parseTypeText, rankedMemRef } from '../../ir/index.ts';

function memrefType(text) {
  const type = parseTypeText(`memref<${text}>`);
  if (!rankedMemRef.test(type)) throw new Error(`${type} is no ranked memref`);
  return type;
}

describe('contiguity', () => {
  test.each([
    ['?x?xf32', 2, true],
    ['?x4xf32, strided<[4, 1], offset: ?>', 2, true],
    ['2x4xf32, strided<[8, 1]>', 1, true],
    ['2x4xf32, strided<[8, 1]>', 2, false],
    ['2x?xf32, strided<[?, 1]>', 2, false],
    ['1x?xf32, strided<[?, 1]>', 2, true],
    ['2x1x4xf32, strided<[4, 99, 1]>', 3, true],
    ['4x1xf32, strided<[2, 1]>', 2, false],
    ['4xf32, strided<[2]>', 1, false],
    ['4x4xf32, affine_map<(i, j) -> (j, i)>', 1, false],
    ['4xf32', 2, false],
  ])('memref<%s> in its last %i dimensions: %s', (type, count, expected) => {
    expect(areTrailingDimsContiguous(memrefType(type), count)).toBe(expected);
  });

  test('a group may be collapsible without being contiguous', () => {
    expect(isCollapsible(memrefType('2x3xf32, strided<[6, 2]>'), [[0, 1]])).toBe(true);
    expect(isCollapsible(memrefType('2x3xf32, strided<[?, 1]>'), [[0, 1]])).toBe(false);
  });
});

describe('aliasing', () => {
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
    return [mayAlias(a, b), mayAlias(b, a)];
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
  ])('%s may alias', (pair) => expect(answers(pair)).toEqual([true, true]));

  test.each(['a b', 'a p', 'a g', 'g h', 'only p', 'either b', 'either h', 'carried g', 'd0 d1', 'd0 a', 'joined a'])(
    '%s do not',
    (pair) => expect(answers(pair)).toEqual([false, false]),
  );
});
