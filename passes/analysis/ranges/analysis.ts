import {
  type Attribute,
  DenseAttr,
  defineInterface,
  IntegerAttr,
  isIntType,
  numberAttr,
  type Operation,
  type OpMatcher,
  TensorType,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { type Domain, defineDataflow, type FactLookup } from '../dataflow/index.ts';
import { hullOf, IntRange, integerWidthOf } from './int-range.ts';

/** Gives the range of an operand. */
export type RangeLookup = FactLookup<IntRange>;

/** What an op does to ranges. It may only ask about its operands. Whatever it leaves out can have any value. */
export interface RangeRuleSpec<O> {
  results?(op: O, rangeOf: RangeLookup): IntRange | readonly (IntRange | undefined)[] | undefined;
  /** For an argument of one of its regions that no edge of its `RegionFlow` passes. */
  argument?(op: O, arg: Value, rangeOf: RangeLookup): IntRange | undefined;
}

interface RangeRuleView {
  results(rangeOf: RangeLookup): readonly (IntRange | undefined)[] | undefined;
  argument(arg: Value, rangeOf: RangeLookup): IntRange | undefined;
}

const RangeRule = defineInterface<RangeRuleView>('RangeRule');

/** Makes a kind of op part of the range analysis. */
export function defineRanges<O>(kind: OpMatcher<O>, spec: RangeRuleSpec<O & Operation>): void {
  RangeRule.implement(kind, (op) => ({
    results(rangeOf) {
      const ranges = spec.results?.(op, rangeOf);
      return ranges instanceof IntRange ? [ranges] : ranges;
    },
    argument: (arg, rangeOf) => spec.argument?.(op, arg, rangeOf),
  }));
}

export function rangeOfConstant({ constant, type }: Value): IntRange | undefined {
  const width = integerWidthOf(type);
  if (constant instanceof IntegerAttr) return IntRange.exactly(width, constant.value);
  if (!(constant instanceof DenseAttr) || constant.isLarge || width === 0 || constant.count === 0) return undefined;
  const elements = (constant.isSplat ? [constant.at(0)] : constant.values()).map(BigInt);
  const hull = (wrap: typeof BigInt.asIntN): IntRange['signed'] => hullOf(elements.map((item) => wrap(width, item)));
  return new IntRange(width, hull(BigInt.asIntN), hull(BigInt.asUintN));
}

/** The constant of this type, if the range has only one value. */
export function constantInRange({ constant, width }: IntRange, type: Type): Attribute | undefined {
  const canHold = isIntType(type) || type instanceof VectorType || (type instanceof TensorType && type.isStatic);
  return constant !== undefined && width > 0 && canHold ? numberAttr(constant, type) : undefined;
}

const holdsIntegers = ({ type }: Value): boolean => integerWidthOf(type) > 0;

export const rangeDomain: Domain<IntRange> = {
  unknown: ({ type }) => IntRange.full(integerWidthOf(type)),
  join: (known, next) => known.union(next),
  widen: (known, next) => known.widenedTo(next),
  results(op, rangeOf) {
    if (op.def.spec.constant) return op.results.map(rangeOfConstant);
    return op.results.some(holdsIntegers) ? RangeRule.of(op)?.results(rangeOf) : undefined;
  },
  argument: (arg, rangeOf) => RangeRule.of(arg.argumentOf?.parentOp)?.argument(arg, rangeOf),
  constantOf: (range, { type }) => constantInRange(range, type),
};

/** The range of each integer value. Values of other types get a range of no bits. */
export const integerRanges = defineDataflow('integer-ranges', rangeDomain);
