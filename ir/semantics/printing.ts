/** The text of a printed float, shared by the interpreter and native code so that both print the same. */

const significantDigits = 6;

/** C's `%g`. A JavaScript NaN has no dependable sign, so a caller that knows the bits says whether it is negative. */
export function formatFloat(value: number, negativeNan = false): string {
  if (Number.isNaN(value)) return negativeNan ? '-nan' : 'nan';
  if (value < 0 || Object.is(value, -0)) return `-${formatFloat(-value)}`;
  if (value === Infinity) return 'inf';
  if (Number.isInteger(value) && value < 10 ** significantDigits) return String(value);
  const [mantissa, power] = roundToEven(value).split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < significantDigits) return String(Number(`${mantissa}e${power}`));
  return `${Number(mantissa)}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

/** `toExponential` rounds an exact tie up, where C rounds it to even. */
function roundToEven(value: number): string {
  const tie = /^(\d\.\d{4}[02468])50*(e.*)$/.exec(value.toExponential(40));
  return tie ? tie[1] + tie[2] : value.toExponential(significantDigits - 1);
}
