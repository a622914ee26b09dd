import { expect, test } from 'vitest';
import { evaluateKind, identityOf } from '../../../dialects/arith/index.ts';
import { f32, IntegerType, range } from '../../../ir/index.ts';

test.each(['addi', 'andi', 'maxs', 'maxu', 'mins', 'minu', 'muli', 'ori', 'xori'] as const)(
  'the identity of %s changes no i4',
  (kind) => {
    const i4 = IntegerType.get(4);
    const values = range(-8, 8).map(BigInt);
    expect(values.map((value) => evaluateKind(kind, i4, identityOf(kind, i4) ?? NaN, value))).toEqual(values);
  },
);

test.each(['addf', 'mulf', 'maximumf', 'minimumf', 'maxnumf', 'minnumf'] as const)(
  'the identity of %s changes no f32',
  (kind) => {
    const values = [0, 1.5, -3, Infinity, -Infinity, NaN];
    expect(values.map((value) => evaluateKind(kind, f32, identityOf(kind, f32) ?? 0n, value))).toEqual(values);
  },
);
