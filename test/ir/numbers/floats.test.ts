import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  decodeFloat,
  encodeFloat,
  F32_FORMAT,
  F64_FORMAT,
  FLOAT_FORMATS,
  fusedMultiplyAdd,
  integerToFloat,
  parseFloatLiteral,
  printFloatLiteral,
  roundFloat,
  roundFloatDirected,
} from '../../../ir/numbers/floats.ts';
import { range } from '../../../ir/support/permutations.ts';

const formats = [...FLOAT_FORMATS.values()];
const readBack = (format, text) => (text.startsWith('0x') ? BigInt(text) : parseFloatLiteral(format, text));

describe.each(formats.filter(({ width }) => width <= 8))('$name', (format) => {
  const encodings = range(2 ** format.width).map(BigInt);
  const finite = encodings.map((bits) => decodeFloat(format, bits)).filter(Number.isFinite);
  const ascending = [...new Set(finite)].sort((a, b) => a - b);

  it('prints every encoding so that it reads back', () => {
    expect(encodings.map((bits) => readBack(format, printFloatLiteral(format, bits)))).toEqual(encodings);
    expect(ascending.at(-1)).toBe(format.maxValue);
  });

  it('rounds between each pair of neighbours', () => {
    for (const [index, above] of ascending.slice(1).entries()) {
      const below = ascending[index];
      const at = (fraction, mode) => roundFloatDirected(format, below + (above - below) * fraction, mode) + 0;
      const [inner, outer] = below < 0 ? [above, below] : [below, above];
      // Without fraction bits every significand is odd, and a tie goes up.
      const even = format.precision > 1 && encodeFloat(format, below) % 2n === 0n ? below : above;
      expect([0.25, 0.5, 0.75].map((fraction) => at(fraction, 'to_nearest_even'))).toEqual([below, even, above]);
      expect([at(0.75, 'downward'), at(0.25, 'upward')]).toEqual([below, above]);
      expect([at(0.5, 'toward_zero'), at(0.5, 'to_nearest_away')]).toEqual([inner, outer]);
    }
  });
});

it.each(formats.filter(({ width }) => width > 8))('prints $name so that it reads back', (format) => {
  const bits = fc.oneof(
    fc.bigInt(0n, 2n ** BigInt(format.width) - 1n),
    fc.double().map((value) => encodeFloat(format, value)),
  );
  const readsBack = (value) => readBack(format, printFloatLiteral(format, value)) === value;
  fc.assert(fc.property(bits, readsBack), { seed: 1, numRuns: 500 });
});

it.each([
  ['f32', '1.0', '1.000000e+00'],
  ['f32', '-0.0', '-0.000000e+00'],
  ['f32', '0.99999994', '0.99999994'],
  ['f32', '1.0e-5', '9.99999974E-6'],
  ['f32', '16777216.0', '0x4B800000'],
  ['f16', '65520.0', '0x7C00'],
  ['f8E4M3FN', '500.0', '0x7F'],
  ['f4E2M1FN', '100.0', '6.000000e+00'],
])('reads %s %s and prints %s', (name, text, printed) => {
  const format = FLOAT_FORMATS.get(name);
  expect(printFloatLiteral(format, parseFloatLiteral(format, text))).toBe(printed);
});

it('rounds to f32 as the hardware does', () => {
  const agrees = (value) => Object.is(roundFloatDirected(F32_FORMAT, value, 'to_nearest_even'), Math.fround(value));
  fc.assert(
    fc.property(
      fc.oneof(
        fc.double(),
        fc.float().map((value) => value * 1.1),
      ),
      agrees,
    ),
    { seed: 2, numRuns: 2000 },
  );
});

it('stops at the largest value when rounding toward zero', () => {
  const f16 = FLOAT_FORMATS.get('f16');
  expect([roundFloatDirected(f16, -1e9, 'upward'), roundFloat(f16, -1e9)]).toEqual([-65504, -Infinity]);
});

it('rounds an integer once', () => {
  expect(integerToFloat(F32_FORMAT, 2n ** 60n + 2n ** 36n + 1n)).toBe(2 ** 60 + 2 ** 37);
  const agrees = (value) => integerToFloat(F64_FORMAT, value) === Number(value);
  fc.assert(fc.property(fc.bigInt(-(2n ** 1030n), 2n ** 1030n), agrees), { seed: 3 });
});

it('rounds a fused multiply-add once', () => {
  expect(fusedMultiplyAdd(F64_FORMAT, 0.1, 10, -1)).toBe(2 ** -54);
  expect(fusedMultiplyAdd(F64_FORMAT, 1e308, 10, -Infinity)).toBe(-Infinity);
  const factor = 1 + 2 ** -12;
  expect(fusedMultiplyAdd(F32_FORMAT, factor, factor, 2 ** -100)).toBe(1 + 2 ** -11 + 2 ** -23);
  const integer = fc.maxSafeInteger();
  const agrees = (a, b, c) => fusedMultiplyAdd(F64_FORMAT, a, b, c) === Number(BigInt(a) * BigInt(b) + BigInt(c));
  fc.assert(fc.property(integer, integer, integer, agrees), { seed: 4, numRuns: 1000 });
});
