/** What a function needs of its arguments' sizes, as JSON, so that it can be kept with compiled code. */
import { type AffineExpr, AffineMap, AffineMapAttr, NONE, parseAttributeText, symbolExpr } from '../../ir/index.ts';
import type { Checked } from './values.ts';

/** A number that follows from the arguments of a call: a constant, an argument or its size, or an affine map of others. */
export type Measure =
  | number
  | { readonly argument: number; readonly dim?: number }
  | { readonly map: string; readonly inputs: readonly Measure[] };

/** `expr` names the inputs as dims. They become symbols, which the text of a map may multiply. */
export function applied(expr: AffineExpr, inputs: readonly Measure[]): Measure {
  const map = (): AffineMap => AffineMap.get(0, inputs.length, [expr.replace(inputs.map((_, i) => symbolExpr(i)))]);
  return inputs[expr.asDim() ?? -1] ?? { map: `${AffineMapAttr.get(map())}`, inputs };
}

/** The numbers from `lower` up to `upper`, exclusive. */
export interface Span {
  readonly lower: Measure;
  readonly upper: Measure;
}

export interface Requirement {
  /** It holds anyway if one of these is empty, as the iterations of a loop may be. */
  readonly spans: readonly Span[];
  /** That the two measures are equal, or that the first is an index below the second. */
  readonly kind: 'equal' | 'within';
  readonly measures: readonly [Measure, Measure];
  /** The text of the error before, between and after the two numbers. */
  readonly message: readonly string[];
}

type Evaluate = (args: readonly Checked[]) => bigint | undefined;

function evaluator(measure: Measure): Evaluate {
  if (typeof measure === 'number') {
    const constant = BigInt(measure);
    return () => constant;
  }
  if ('argument' in measure) {
    const { argument, dim = 0 } = measure;
    return (args) => {
      const arg = args[argument];
      return BigInt(typeof arg === 'object' ? arg.shape[dim] : arg);
    };
  }
  const [map, inputs] = [parseAttributeText(measure.map), measure.inputs.map(evaluator)];
  if (!(map instanceof AffineMapAttr)) throw new TypeError(`${map} is no affine map`);
  return (args) =>
    map.value.results[0].evaluate(
      NONE,
      inputs.map((input) => input(args)),
    );
}

/** Gives the error for arguments that break a requirement. */
export type RequirementCheck = (args: readonly Checked[]) => string | undefined;

export function checkOf({ spans, kind, measures, message }: Requirement): RequirementCheck {
  const [first, second] = measures.map(evaluator);
  const ends = spans.map(({ lower, upper }) => [lower, upper].map(evaluator));
  return (args) => {
    const [a, b] = [first(args), second(args)];
    if (a === undefined || b === undefined || (kind === 'equal' ? a === b : a >= 0n && a < b)) return undefined;
    const runs = ends.every(([lower, upper]) => {
      const [from, to] = [lower(args), upper(args)];
      return from !== undefined && to !== undefined && from < to;
    });
    return runs ? `${message[0]}${a}${message[1]}${b}${message[2]}` : undefined;
  };
}
