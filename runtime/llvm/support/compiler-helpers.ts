import { byName, type Definitions } from './definitions.ts';
import { divisions } from './division.ts';

/**
 * Rounds a double to the nearest 16-bit float, ties to even, and returns the bits as a `half`, which is passed in the
 * same register as a `bfloat`. A subnormal result is rounded by adding a power of two whose last place is its unit.
 */
function narrowing(name: string, fractionBits: number): string {
  const bias = 2 ** (14 - fractionBits) - 1;
  const dropped = BigInt(52 - fractionBits);
  const powerOfTwo = (exponent: number): bigint => BigInt(1023 + exponent) << 52n;
  const aligner = powerOfTwo(53 - bias - fractionBits);
  const infinity = (2 * bias + 1) << fractionBits;
  return `half @${name}(double %x) {
  %bits = bitcast double %x to i64
  %magnitude = and i64 %bits, ${2n ** 63n - 1n}
  %kept = lshr i64 %magnitude, ${dropped}
  %odd = and i64 %kept, 1
  %rebiased = add i64 %magnitude, ${(1n << (dropped - 1n)) - 1n - powerOfTwo(-bias)}
  %rounded = add i64 %rebiased, %odd
  %normal = lshr i64 %rounded, ${dropped}
  %absolute = bitcast i64 %magnitude to double
  %aligned = fadd double %absolute, 0x${aligner.toString(16)}
  %aligned.bits = bitcast double %aligned to i64
  %subnormal = sub i64 %aligned.bits, ${aligner}
  %is.small = icmp ult i64 %magnitude, ${powerOfTwo(1 - bias)}
  %finite = select i1 %is.small, i64 %subnormal, i64 %normal
  %is.large = icmp uge i64 %magnitude, ${powerOfTwo(bias + 1)}
  %number = select i1 %is.large, i64 ${infinity}, i64 %finite
  %is.nan = fcmp uno double %x, %x
  %unsigned = select i1 %is.nan, i64 ${infinity | (1 << (fractionBits - 1))}, i64 %number
  %top = lshr i64 %bits, 48
  %sign = and i64 %top, 32768
  %signed = or i64 %unsigned, %sign
  %narrow = trunc i64 %signed to i16
  %result = bitcast i16 %narrow to half
  ret half %result
}`;
}

function narrowingFromFloat(name: string, fromDouble: string): string {
  return `half @${name}(float %x) {
  %wide = fpext float %x to double
  %result = call half @${fromDouble}(double %wide)
  ret half %result
}`;
}

/** Multiplying by 2^112 corrects the exponent's bias, of subnormals too. */
const extendHalf = `float @__extendhfsf2(half %x) {
  %narrow = bitcast half %x to i16
  %bits = zext i16 %narrow to i32
  %magnitude = and i32 %bits, 32767
  %shifted = shl i32 %magnitude, 13
  %tiny = bitcast i32 %shifted to float
  %scaled = fmul float %tiny, 0x46F0000000000000
  %finite = bitcast float %scaled to i32
  %special = or i32 %shifted, 2139095040
  %is.special = icmp uge i32 %magnitude, 31744
  %unsigned = select i1 %is.special, i32 %special, i32 %finite
  %low.sign = and i32 %bits, 32768
  %sign = shl i32 %low.sign, 16
  %signed = or i32 %unsigned, %sign
  %result = bitcast i32 %signed to float
  ret float %result
}`;

const extendHalfFurther = (name: string, type: string): string => `${type} @${name}(half %x) {
  %single = call float @__extendhfsf2(half %x)
  %result = fpext float %single to ${type}
  ret ${type} %result
}`;

/** Every finite f16 fits in an i64. */
const halfToInteger = (name: string): string => `i128 @${name}(half %x) {
  %single = call float @__extendhfsf2(half %x)
  %whole = fptosi float %single to i64
  %result = sext i64 %whole to i128
  ret i128 %result
}`;

function integerPower(name: string, type: string): string {
  return `${type} @${name}(${type} %x, i32 %n) {
entry:
  %negative = icmp slt i32 %n, 0
  %negated = sub i32 0, %n
  %count = select i1 %negative, i32 %negated, i32 %n
  br label %step
step:
  %bits = phi i32 [%count, %entry], [%rest, %step]
  %base = phi ${type} [%x, %entry], [%square, %step]
  %product = phi ${type} [1.0, %entry], [%power, %step]
  %odd = trunc i32 %bits to i1
  %factor = select i1 %odd, ${type} %base, ${type} 1.0
  %power = fmul ${type} %product, %factor
  %square = fmul ${type} %base, %base
  %rest = lshr i32 %bits, 1
  %more = icmp ne i32 %rest, 0
  br i1 %more, label %step, label %done
done:
  %reciprocal = fdiv ${type} 1.0, %power
  %result = select i1 %negative, ${type} %reciprocal, ${type} %power
  ret ${type} %result
}`;
}

/** Functions that LLVM's code generator calls for what the processor cannot do, and that libgcc may lack. */
export function compilerHelperDefinitions(): Definitions {
  return byName([
    narrowing('__truncdfhf2', 10),
    narrowing('__truncdfbf2', 7),
    narrowingFromFloat('__truncsfhf2', '__truncdfhf2'),
    narrowingFromFloat('__truncsfbf2', '__truncdfbf2'),
    extendHalf,
    halfToInteger('__fixhfti'),
    halfToInteger('__fixunshfti'),
    extendHalfFurther('__extendhfdf2', 'double'),
    extendHalfFurther('__extendhfxf2', 'x86_fp80'),
    extendHalfFurther('__extendhftf2', 'fp128'),
    ...divisions(128, { udiv: '__udivti3', sdiv: '__divti3', urem: '__umodti3', srem: '__modti3' }),
    integerPower('__powisf2', 'float'),
    integerPower('__powidf2', 'double'),
  ]);
}
