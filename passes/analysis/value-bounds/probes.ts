/** Answers the questions that ops of the test dialect ask. */

import * as affine from '../../../dialects/affine/index.ts';
import * as test from '../../../dialects/test/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  definePass,
  dimExpr,
  FunctionLike,
  fail,
  isArrayType,
  NONE,
  option,
  type Relation,
  Rewriter,
  report,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { defineBounds, type Formula, type Quantity, sizeAlong, subjectOf } from './interface.ts';
import {
  type BoundKind,
  constantDifference,
  decide,
  type SymbolicBound,
  scalableBound,
  symbolicBound,
} from './queries.ts';
import { appliedBound, buildBound } from './reify.ts';

defineBounds(test.ValueWithBounds, {
  integer(op, result, facts) {
    facts.add(result, '>=', op.min);
    facts.add(result, '<=', op.max);
  },
});

const KINDS: Readonly<Record<string, BoundKind>> = { EQ: 'equal', LB: 'lower', UB: 'upper' };
const RELATIONS: Readonly<Record<string, Relation>> = { EQ: '==', LT: '<', LE: '<=', GT: '>', GE: '>=' };

function answerComparison({ operands, lhsMap, rhsMap, cmp, compose, loc }: test.CompareOp): void {
  const [left, right] = [lhsMap, rhsMap].map((map) => map ?? AffineMap.identity(1));
  if (left.numResults !== 1 || right.numResults !== 1) fail(loc, `'test.compare' needs maps with one result`);
  const lhs: Formula = { map: left, operands: operands.slice(0, left.numInputs) };
  const rhs: Formula = { map: right, operands: operands.slice(left.numInputs) };
  const answer = compose ? constantDifference(lhs, rhs) : decide(lhs, RELATIONS[cmp], rhs);
  if (answer === undefined) report('error', loc, 'unknown');
  else report('remark', loc, compose ? (answer === 0 ? 'equal' : 'different') : String(answer));
}

function askedQuantity(op: test.ReifyBoundOp): Quantity {
  const { var: value, dim } = op;
  if (dim === undefined) return value;
  const rank = isArrayType(value.type) || value.type instanceof VectorType ? value.type.rank : 0;
  return dim >= 0 && dim < rank ? sizeAlong(value, dim) : fail(op, `${value.type} has no dimension ${dim}`);
}

function findBound(builder: Builder, op: test.ReifyBoundOp, toArguments: boolean): SymbolicBound | undefined {
  const [quantity, kind] = [askedQuantity(op), KINDS[op.type]];
  if (op.vscaleMin !== undefined && op.vscaleMax !== undefined) {
    const expr = scalableBound(quantity, kind, { min: op.vscaleMin, max: op.vscaleMax });
    const operands = expr?.usesSymbol(0) ? [builder.emit(vector.VectorScale, {})] : [];
    return expr && { map: AffineMap.get(operands.length, 0, [expr.replace(NONE, [dimExpr(0)])]), operands };
  }
  const mayUse = (value: Value): boolean =>
    toArguments ? FunctionLike.of(value.argumentOf?.parentOp) !== undefined : value !== op.var;
  const bound = symbolicBound(quantity, kind, (other) => !op.constant && mayUse(subjectOf(other)));
  if (!bound || kind !== 'upper') return bound;
  return { ...bound, map: bound.map.withResults([bound.map.results[0].add(1)]) };
}

definePass('answer-bounds-probes', {
  summary: 'Replaces each test.reify_bound with its bound, and remarks on each test.compare whether it holds.',
  options: {
    reifyToFuncArgs: option.boolean(`Builds bounds from the function's arguments, not from the nearest values.`),
    useArithOps: option.boolean('Builds bounds with arith ops, not with affine.apply.'),
  },
  run(root, { reifyToFuncArgs, useArithOps }) {
    const rw = new Rewriter();
    for (const op of root.findAll(test.Compare)) answerComparison(op);
    for (const op of root.findAll(test.ReifyBound)) {
      const bound = findBound(rw.focus(op), op, reifyToFuncArgs) ?? fail(op, 'no such bound is known');
      rw.replace(op, useArithOps ? affine.expandMap(rw, appliedBound(rw, bound)) : rw.index(buildBound(rw, bound)));
    }
  },
});
