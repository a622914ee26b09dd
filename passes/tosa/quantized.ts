/** The ops that take integers from one quantization to another. */
import * as arith from '../../dialects/arith/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import { elementTypeOf, i8, i16, i32, i64, index, isTensorType, type Pattern, type Value } from '../../ir/index.ts';
import { applyScale, applyScaleInHalves, saturate } from './scalars.ts';
import { isSigned, plainElement, translation } from './translator.ts';

/** rescale x  =>  saturate(((x - input_zp) * multiplier + half) >> shift + output_zp) */
const rescale = translation(tosa.Rescale, (op, t) => {
  const [signedIn, signedOut] = [!op.inputUnsigned && isSigned(op.input), !op.outputUnsigned && isSigned(op.output)];
  const inputZp = t.convert(t.scalar(op.inputZp), i64, signedIn);
  const outputZp = t.convert(t.scalar(op.outputZp), i64, signedOut);
  const element = plainElement(op.output);
  const roundsTwice = op.scale32 && op.roundingMode === 'DOUBLE_ROUND';
  const scale = ([x, multiplier, shift]: readonly Value[]): Value => {
    const scaled = applyScale(t, t.sub(t.convert(x, i64, signedIn), inputZp), multiplier, shift, roundsTwice);
    return saturate(t, t.add(scaled, outputZp), element, signedOut);
  };
  if (op.perChannel) return t.map(t.plain(op.input), element, scale, [t.plain(op.multiplier), t.plain(op.shift)]);
  const factor = [t.scalar(op.multiplier), t.scalar(op.shift)];
  return t.map(t.plain(op.input), element, ([x]) => scale([x, ...factor]));
});

/** The bits of an i16 that say where it lies between two entries of a table. */
const FRACTION_BITS = 7;

/** table(x : i8)  =>  table[x + 128];  table(x : i16)  =>  the line between the two nearest of 513 entries, times 128 */
const table = translation(
  tosa.Table,
  (op, t) => {
    const [input, entries, element] = [t.plain(op.input1), t.plain(op.table), plainElement(op.output)];
    const entry = (at: Value): Value => t.convert(t.element(entries, [t.convert(at, index)]), element);
    return t.map(input, element, ([x]) => {
      const position = t.add(t.convert(x, i32), 2 ** (arith.widthOf(x.type) - 1));
      if (x.type === i8) return entry(position);
      const at = t.shiftRight(position, FRACTION_BITS);
      const [base, next] = [entry(at), entry(t.add(at, 1))];
      return t.add(t.shiftLeft(base, FRACTION_BITS), t.mul(t.sub(next, base), t.and(position, 2 ** FRACTION_BITS - 1)));
    });
  },
  (op) => {
    const [input, entries, output] = [op.input1, op.table, op.output].map(plainElement);
    const isKnown = input === entries && (input === i8 ? output === i8 : input === i16 && output === i32);
    return isKnown ? undefined : 'it is defined only from i8 to i8, and from i16 to i32';
  },
);

export const quantizedLowerings: readonly Pattern[] = [rescale, table];

/** apply_scale(x, multiplier, shift)  =>  (x * multiplier + half) >> shift, in 64 bits or in two halves */
export const applyScaleLowering = (use32Bit: boolean): Pattern =>
  translation(
    tosa.ApplyScale,
    (op, t) => {
      const [element, roundsTwice] = [plainElement(op.output), op.roundingMode === 'DOUBLE_ROUND'];
      const scale = ([x, multiplier, shift]: readonly Value[]): Value => {
        const isNarrow = use32Bit && [x, multiplier, op.output].every(({ type }) => arith.widthOf(type) <= 32);
        const scaled = isNarrow
          ? applyScaleInHalves(t, t.convert(x, i32), t.convert(multiplier, i32), shift, roundsTwice)
          : applyScale(t, x, multiplier, shift, roundsTwice);
        return t.convert(scaled, element);
      };
      if (!isTensorType(op.output.type)) return scale(op.operands);
      return t.map(t.plain(op.value), element, scale, [t.plain(op.multiplier), t.plain(op.shift)]);
    },
    (op) =>
      [...op.operands, op.output].every(
        ({ type }) => isTensorType(type) || plainElement({ type }) === elementTypeOf(type),
      )
        ? undefined
        : 'arith takes only signless integers',
  );
