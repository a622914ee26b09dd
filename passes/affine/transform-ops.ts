import * as affine from '../../dialects/affine/index.ts';
import { defineTransformOp, onTarget, opHandle } from '../../dialects/transform/index.ts';
import { counted, index, intArrayProp, variadic } from '../../ir/index.ts';
import { ValueBounds } from '../analysis/value-bounds/index.ts';
import { simplifyExtremes } from './simplify-min-max.ts';

defineTransformOp('transform.affine.simplify_min_max_affine_ops', {
  summary: 'Drops the results of affine.min and affine.max that the bounds of their operands rule out.',
  ...onTarget,
  format: '$target attr-dict `:` type($target)',
  apply(op, state) {
    const targets = state.ops(op.target);
    const other = targets.find((target) => !target.is(affine.MinOrMax) && !target.is(affine.Apply));
    if (other) return `takes affine.min, affine.max and affine.apply, not '${other.name}'`;
    simplifyExtremes(state.rewriter, targets);
    return undefined;
  },
});

defineTransformOp('transform.affine.simplify_bounded_affine_ops', {
  summary: 'Simplifies affine.min and affine.max, given that the results of some ops lie within inclusive bounds.',
  operands: { target: opHandle, bounded_values: variadic(opHandle) },
  props: { lower_bounds: intArrayProp(), upper_bounds: intArrayProp() },
  format:
    '$target `with` `[` ($bounded_values^ `:` type($bounded_values))? `]` `within` $lower_bounds `and` $upper_bounds attr-dict `:` type($target)',
  consumes: ['target'],
  verify({ boundedValues: { length }, lowerBounds, upperBounds }) {
    if (lowerBounds.length === length && upperBounds.length === length) return undefined;
    return `has ${counted(length, 'bounded value')}, but ${lowerBounds.length} lower and ${upperBounds.length} upper bounds`;
  },
  apply(op, state) {
    const bounds = new ValueBounds();
    for (const [i, handle] of op.boundedValues.entries()) {
      for (const { name, results } of state.ops(handle)) {
        if (results.length !== 1 || results[0].type !== index)
          return `can only bound an op that gives one index, not '${name}'`;
        bounds.add(results[0], '>=', op.lowerBounds[i]);
        bounds.add(results[0], '<=', op.upperBounds[i]);
      }
    }
    const targets = state.ops(op.target);
    const other = targets.find((target) => !target.is(affine.MinOrMax));
    if (other) return `takes affine.min and affine.max, not '${other.name}'`;
    simplifyExtremes(state.rewriter, targets, bounds);
    return undefined;
  },
});
