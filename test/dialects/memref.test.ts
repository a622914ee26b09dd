import { describe, expect, test } from 'vitest';
import '../../dialects/index.ts';
import { areTrailingDimsContiguous, isCollapsible } from '../../dialects/memref/index.ts';
import { parseTypeText, rankedMemRef } from '../../ir/index.ts';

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
