import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  anyOp,
  elementTypeOf,
  isNumberType,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  type Value,
} from '../../../ir/index.ts';
import { planConvolution } from './convolution.ts';
import { planCopy, planInsertSlice, planPad, planRelayout } from './moves.ts';
import type { VectorizeOptions } from './space.ts';
import { type Plan, planStructured } from './structured.ts';

function plan(op: Operation, options: VectorizeOptions): Plan | string {
  const view = linalg.Structured.of(op);
  if (view) {
    const roles = linalg.inferConvolutionDims(view);
    return roles ? planConvolution(view, roles, options) : planStructured(view, options);
  }
  if (!op.operands.every(({ type }) => isNumberType(elementTypeOf(type)))) return 'the elements are not numbers';
  if (op.is(tensor.Pad)) return planPad(op, options);
  if (op.is(linalg.Relayout)) return planRelayout(op, options);
  if (op.is(tensor.InsertSlice)) return planInsertSlice(op, options);
  return op.is(memref.Copy) ? planCopy(op, options) : `'${op.name}' has no form on vectors`;
}

/** Replaces a structured op, pad, pack, unpack, insert_slice or copy with ops on vectors, and gives the new results. */
export function vectorize(rw: Rewriter, op: Operation, options: VectorizeOptions = {}): readonly Value[] | string {
  const build = plan(op, options);
  if (typeof build === 'string') return build;
  const results = build(rw.focus(op));
  rw.replace(op, results);
  return results;
}

export function vectorizationPattern(options: VectorizeOptions): Pattern {
  return pattern('vectorize', anyOp(linalg.Structured, memref.Copy), {
    match: (op) => plan(op, options),
    rewrite: (build, rw) => build(rw),
  });
}
