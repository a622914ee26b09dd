import './structure-rules.ts';

export {
  constantInRange,
  defineRanges,
  integerRanges,
  type RangeLookup,
  type RangeRuleSpec,
  rangeOfConstant,
} from './analysis.ts';
export { compareRanges, rangeRules } from './arithmetic.ts';
export * from './int-range.ts';
export { overflowFlagsOf } from './integer-rules.ts';
