/** The element types of generated programs, and their hard values. */

export const INTEGERS = ['i1', 'i3', 'i4', 'i8', 'i16', 'i24', 'i32', 'i64', 'index'];

/** For each float, its bits of exponent and of fraction. */
export const FLOATS = {
  f8E5M2: [5, 2],
  f8E4M3: [4, 3],
  f16: [5, 10],
  bf16: [8, 7],
  f32: [8, 23],
  f64: [11, 52],
  f80: [15, 63],
  f128: [15, 112],
};

export const isFloat = (element) => element in FLOATS;

/** An `f80` also stores the bit before its point. */
export const widthOf = (element) => (element === 'index' ? 64 : Number(/\d+/.exec(element)[0]));

/** A whole number as a constant of the type, wrapped if it does not fit. */
export function literal(number, element) {
  if (isFloat(element)) return `${number}.0`;
  const wrapped = BigInt.asIntN(widthOf(element), BigInt(number));
  return element === 'i1' ? `${wrapped !== 0n}` : `${wrapped}`;
}

export const constant = (text, type) => `arith.constant ${text}${type === 'i1' ? '' : ` : ${type}`}`;

/** The bits of floats that code tends to forget, by name. Not for `f80`. */
export function specialBits(element, isNegative) {
  const [exponent, fraction] = FLOATS[element].map(BigInt);
  const infinity = (2n ** exponent - 1n) << fraction;
  const one = (2n ** (exponent - 1n) - 1n) << fraction;
  const sign = isNegative ? 1n << (exponent + fraction) : 0n;
  const magnitudes = {
    zero: 0n,
    infinity,
    nan: infinity | (1n << (fraction - 1n)),
    smallest: 1n,
    smallestNormal: 1n << fraction,
    largest: infinity - 1n,
    half: one - (1n << fraction),
    belowHalf: one - (1n << fraction) - 1n,
    one,
    aboveOne: one + 1n,
    twoAndAHalf: one + (1n << fraction) + (1n << (fraction - 2n)),
  };
  return Object.fromEntries(
    Object.entries(magnitudes).map(([name, bits]) => [name, `0x${(sign | bits).toString(16)}`]),
  );
}

/** Prints a number of any type, through one that `vector.print` has. */
export function show(value, element) {
  if (!isFloat(element) || element === 'f32' || element === 'f64') return `vector.print ${value} : ${element}`;
  const wide = widthOf(element) > 64;
  const [cast, shown] = wide ? ['truncf', 'f64'] : ['extf', 'f32'];
  return `${value}_shown = arith.${cast} ${value} : ${element} to ${shown}\nvector.print ${value}_shown : ${shown}`;
}
