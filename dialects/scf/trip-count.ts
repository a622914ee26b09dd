import { type ConstantLookup, ceilDiv, IntegerAttr, type Mixed } from '../../ir/index.ts';
import * as arith from '../arith/index.ts';

export interface CountedRange {
  readonly lowerBound: Mixed;
  readonly upperBound: Mixed;
  readonly step: Mixed;
  readonly unsignedCmp?: boolean;
}

const ownConstant: ConstantLookup = (value) => value.constant;

/** How many iterations a range has, if that is known. A step that is not positive is undefined behaviour, and gives none. */
export function tripCountOf(range: CountedRange, constantOf: ConstantLookup = ownConstant): bigint | undefined {
  const { lowerBound, upperBound, unsignedCmp } = range;
  function read(bound: Mixed): bigint | undefined {
    if (typeof bound === 'number') return BigInt(bound);
    const attr = constantOf(bound);
    if (!(attr instanceof IntegerAttr)) return undefined;
    return unsignedCmp ? BigInt.asUintN(attr.type.width, attr.value) : attr.value;
  }
  function distance(): bigint | undefined {
    if (lowerBound === upperBound) return 0n;
    const [lower, upper] = [read(lowerBound), read(upperBound)];
    if (lower !== undefined && upper !== undefined) return upper - lower;
    const sum = typeof upperBound === 'number' ? undefined : upperBound.producer(arith.AddI);
    const cannotWrap = sum?.overflowFlags.includes(unsignedCmp ? 'nuw' : 'nsw');
    return cannotWrap && sum?.lhs === lowerBound ? read(sum.rhs) : undefined;
  }
  const [length, step] = [distance(), read(range.step)];
  if (length !== undefined && length <= 0n) return 0n;
  if (length === undefined || step === undefined) return undefined;
  return step > 0n ? ceilDiv(length, step) : 0n;
}
