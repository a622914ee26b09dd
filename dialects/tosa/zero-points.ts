/** A zero point is the integer that stands for the real number 0. */
import { asFloat, asInt, fitToType, IntegerType, numberIn, toDense } from '../../ir/index.ts';
import { asNumber, type Num } from './numbers.ts';
import type { Running } from './operator.ts';
import { checkSame, object, type Tensor } from './shapes.ts';
import { arithmeticType, storedType } from './types.ts';

/** The number in a constant tensor of one element. */
export const soleConstant = ({ constant }: Tensor): Num | undefined => numberIn(toDense(constant));

/** A number that goes with a tensor has the type of its elements, or of the integers that store them. */
export function checkGoesWith(name: string, number: Tensor, tensor: Tensor): void {
  if (storedType(number) !== storedType(tensor))
    checkSame(`'${name}' and its tensor`, arithmeticType(tensor), arithmeticType(number));
}

/** Only tensors of bytes may have a zero point other than 0. */
export function checkZeroPoint(name: string, zeroPoint: Tensor, tensor: Tensor): void {
  const type = storedType(tensor);
  checkGoesWith(name, zeroPoint, tensor);
  const value = soleConstant(zeroPoint) ?? 0;
  if (Number(value) !== 0 && !(type instanceof IntegerType && type.width === 8))
    object(`needs '${name}' to be 0 for elements of ${type}, but it is ${value}`);
}

/** A zero point has the signedness of its tensor. */
export function zeroPointOf(run: Running, zeroPoint: Tensor, tensor: Tensor): Num {
  return asNumber(fitToType(run.grid(zeroPoint).at([0]), arithmeticType(tensor)));
}

/** The elements of a tensor, less its zero point. */
export function centered(run: Running, tensor: Tensor, zeroPoint: Tensor): Num[] {
  const zero = zeroPointOf(run, zeroPoint, tensor);
  return run.grid(tensor).data.map((value) => (typeof zero === 'bigint' ? asInt(value) - zero : asFloat(value) - zero));
}
