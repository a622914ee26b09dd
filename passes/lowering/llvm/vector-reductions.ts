import * as vector from '../../../dialects/vector/index.ts';
import {
  type ConversionPattern,
  type ConversionRewriter,
  FloatType,
  fail,
  type Operation,
  type OpOf,
  pattern,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { combine } from './arith.ts';
import { packedType, toLlvm, whyNoArithmetic } from './types.ts';
import { callIntrinsic, number, select } from './values.ts';

const REDUCERS: Readonly<Record<string, string>> = {
  addi: 'add',
  muli: 'mul',
  andi: 'and',
  ori: 'or',
  xori: 'xor',
  maxs: 'smax',
  mins: 'smin',
  maxu: 'umax',
  minu: 'umin',
  addf: 'fadd',
  mulf: 'fmul',
  maxnumf: 'fmax',
  minnumf: 'fmin',
  maximumf: 'fmaximum',
  minimumf: 'fminimum',
};

function lowerReduction(
  op: OpOf<typeof vector.Reduction>,
  rw: ConversionRewriter,
  reassociate: boolean,
  mask?: Value,
): Value {
  const kind = vector.arithKindOf(op.kind, op.dest.type) ?? fail(op, `'${op.kind}' does not apply to ${op.dest.type}`);
  const type = packedType(op.dest.type);
  const identity = (of: Type): Value => number(rw, vector.identityOf(op.kind, type), of);
  const all = rw.converted(op.vector);
  const lanes = mask ? select(rw, mask, all, identity(all.type)) : all;
  const acc = op.acc && rw.converted(op.acc);
  const name = `vector.reduce.${REDUCERS[kind]}`;
  const props =
    type instanceof FloatType ? { fastmathFlags: reassociate ? [...op.fastmath, 'reassoc'] : op.fastmath } : undefined;
  if (kind === 'addf' || kind === 'mulf') return callIntrinsic(rw, name, [acc ?? identity(type), lanes], type, props);
  const reduced = callIntrinsic(rw, name, [lanes], type, props);
  return acc ? combine(rw, kind, reduced, acc) : reduced;
}

export function whyMasked(op: Operation): string | undefined {
  return vector.maskingOpOf(op) && `it stands in a 'vector.mask'`;
}

export function reductionPatterns(reassociate: boolean): ConversionPattern[] {
  return [
    toLlvm(
      vector.Reduction,
      (op, rw) => lowerReduction(op, rw, reassociate),
      (op) => whyMasked(op) ?? whyNoArithmetic(op),
    ),
    pattern('masked-reduction-to-llvm', vector.Mask, {
      match(op) {
        const masked = vector.maskedOpOf(op);
        return masked?.is(vector.Reduction) ? (whyNoArithmetic(masked) ?? masked) : 'it masks no reduction';
      },
      rewrite: (reduction, rw: ConversionRewriter, op) => lowerReduction(reduction, rw, reassociate, op.mask),
    }),
  ];
}
