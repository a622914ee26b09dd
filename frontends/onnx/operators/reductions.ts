/** Operators that combine the elements along some axes. */
import * as math from '../../../api/dialects/math.ts';
import { range } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { unsqueeze } from '../arrays/layout.ts';
import { type Body, cast, counter, nest, reduce } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { type DataType, FLOAT64, INT64, workingType } from '../file/data-types.ts';
import { type Node, NUMBERS, type Operators, type Translate } from '../node.ts';

/** The result lacks the axes. */
type Reduction = (x: Operand, axes: readonly number[]) => Operand;

const limitsOf = ({ code, type }: Operand): Scalars['limits'] => new Scalars(code.builder, type).limits;

const sumOf =
  (term: Body): Reduction =>
  (x, axes) =>
    reduce(x, axes, 0, (f, a, total) => f.add(total, term(f, a)));

export const sum = sumOf((_, a) => a);
const sumOfSquares = sumOf((f, a) => f.mul(a, a));
export const greatest: Reduction = (x, axes) => reduce(x, axes, limitsOf(x)[0], (f, a, most) => f.max(most, a));

export function mean(x: Operand, axes: readonly number[]): Operand {
  const { code, type } = x;
  const count = code.mul(...axes.map((axis) => x.sizes[axis]));
  // A mean of no integers is 0, where one of no floats is NaN.
  const divisor = type.kind === 'float' ? count : code.max(count, 1);
  return map([sum(x, axes)], (f, total) => f.div(total, f.ofSize(divisor)));
}

/** The greatest element is taken out first, so that no power overflows. */
function logSumExp(x: Operand, axes: readonly number[]): Operand {
  const shift = map([greatest(x, axes)], (f, most) => f.select(f.is(f.abs(most), '<', Infinity), most, 0));
  const powers = map([x, unsqueeze(shift, axes)], (f, a, most) => f.apply(math.Exp, f.sub(a, most)));
  return map([sum(powers, axes), shift], (f, total, most) => f.add(f.apply(math.Log, total), most));
}

const inFloats = (type: DataType): DataType => (type.kind === 'float' ? workingType(type) : FLOAT64);
const inWideIntegers = (type: DataType): DataType => (type.kind === 'signed' ? INT64 : workingType(type));

const reducing =
  (reduction: Reduction, typeFor = workingType): Translate =>
  (node) => {
    const [x, listed] = [node.input(0), node.listed(1, 'axes') ?? []];
    const axes = listed.length > 0 || node.flag('noop_with_empty_axes') ? node.axes(listed, x.rank) : range(x.rank);
    const result = cast(reduction(cast(x, typeFor(x.type)), axes), x.type);
    return node.flag('keepdims', true) ? unsqueeze(result, axes) : result;
  };

/** As in NumPy, NaN beats every number. */
function positionOfBest(node: Node, relation: '<' | '>'): Operand {
  const [{ code }, [given]] = [node, node.alike(1, NUMBERS)];
  const x = cast(given, workingType(given.type));
  const axis = node.axis(node.int('axis', 0), x.rank);
  code.require(code.compare(x.sizes[axis], '>', 0), `axis ${axis} of ${given} is empty`);
  const kept = range(x.rank).filter((dim) => dim !== axis);
  const sizes = kept.map((dim) => x.sizes[dim]);
  const worst = limitsOf(x)[relation === '>' ? 0 : 1];
  const outputs = [filled(code, x.type, sizes, worst), filled(code, INT64, sizes, 0)];
  const [, positions] = nest(
    [[x, range(x.rank)]],
    outputs.map((output) => [output, kept]),
    (f, a, best, at) => {
      const wins = node.flag('select_last_index') ? f.not(f.exceeds(best, a, relation)) : f.exceeds(a, best, relation);
      return [f.select(wins, a, best), f.select(wins, code.integer(counter(code, axis)), at)];
    },
  );
  return node.flag('keepdims', true) ? unsqueeze(positions, [axis]) : positions;
}

export const REDUCTIONS: Operators = {
  ArgMax: (node) => positionOfBest(node, '>'),
  ArgMin: (node) => positionOfBest(node, '<'),
  ReduceL1: reducing(sumOf((f, a) => f.abs(a))),
  ReduceL2: reducing((x, axes) => map([sumOfSquares(x, axes)], (f, a) => f.apply(math.Sqrt, a)), inFloats),
  ReduceLogSum: reducing((x, axes) => map([sum(x, axes)], (f, a) => f.apply(math.Log, a)), inFloats),
  ReduceLogSumExp: reducing(logSumExp, inFloats),
  ReduceMax: reducing(greatest),
  ReduceMean: reducing(mean, inWideIntegers),
  ReduceMin: reducing((x, axes) => reduce(x, axes, limitsOf(x)[1], (f, a, least) => f.min(least, a))),
  ReduceProd: reducing((x, axes) => reduce(x, axes, 1, (f, a, total) => f.mul(total, a))),
  ReduceSum: reducing(sum),
  ReduceSumSquare: reducing(sumOfSquares),
};
