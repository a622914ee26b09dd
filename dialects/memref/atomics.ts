import {
  anyFloat,
  anyOf,
  anyType,
  defineOp,
  elementOf,
  FloatType,
  index,
  isEffectFree,
  like,
  type OpOf,
  of,
  Pure,
  ReturnLike,
  rankedMemRef,
  reads,
  SingleBlock,
  signlessInteger,
  variadic,
  writes,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { foldCastOperands } from './casts.ts';
import { checkIndexCount } from './checks.ts';

const elementOperands = { memref: of(rankedMemRef, anyOf(signlessInteger, anyFloat)), indices: variadic(index) };

export const AtomicRMW = defineOp('memref.atomic_rmw', {
  summary: 'Combines an element with a value in one indivisible step, and gives the element as it was.',
  operands: { value: elementOf('memref'), ...elementOperands },
  results: { result: like('value') },
  props: { kind: arith.AtomicKind },
  format:
    '$kind $value `,` $memref `[` $indices `]` attr-dict `:` `(` type($value) `,` type($memref) `)` `->` type($result)',
  verify({ kind, value: { type }, memref, indices }) {
    const takesFloats = arith.isFloatKind(kind);
    if (kind === 'assign' || takesFloats === type instanceof FloatType) return checkIndexCount(memref.type, indices);
    return `needs ${takesFloats ? 'floats' : 'integers'} for '${kind}', not ${type}`;
  },
  effects: (op) => [reads(op.memref), writes(op.memref)],
  fold: (op) => foldCastOperands(op),
  evaluate({ value, memref, indices }, { kind }) {
    const old = memref.at(indices);
    memref.store(indices, arith.evaluateKind(kind, memref.element, old, value));
    return old;
  },
});
export type AtomicRMWOp = OpOf<typeof AtomicRMW>;

export const AtomicYield = defineOp('memref.atomic_yield', {
  summary: 'Gives the new value of the element in an atomic update.',
  operands: { value: anyType },
  traits: ReturnLike | Pure,
  parents: ['memref.generic_atomic_rmw'],
  format: '$value attr-dict `:` type($value)',
  verify({ value: { type }, parentOp }) {
    const element = parentOp?.results[0]?.type;
    return type === element ? undefined : `gives a value of type ${type} for an element of type ${element}`;
  },
});

export const GenericAtomicRMW = defineOp('memref.generic_atomic_rmw', {
  summary:
    'Replaces an element with what its body makes of it in one indivisible step, and gives the element as it was.',
  operands: elementOperands,
  results: { result: elementOf('memref') },
  regions: { atomic_body: 'any' },
  traits: SingleBlock,
  endsWith: AtomicYield,
  format: '$memref `[` $indices `]` `:` type($memref) custom<body>() attr-dict',
  directives: {
    body: {
      parse: (p, draft) => draft.set({ atomicBody: p.region() }),
      print: (out, op) => out.region(op.atomicBody),
    },
  },
  verify({ atomicBody: body, result, memref, indices }) {
    if (body.isEmpty || body.args.length !== 1 || body.args[0].type !== result.type)
      return `needs a body with one argument, of type ${result.type}`;
    const at = body.entry.ops.find((op) => !isEffectFree(op));
    if (at) return { at, message: `may run its body many times, so '${at.name}', which has effects, cannot be in it` };
    return checkIndexCount(memref.type, indices);
  },
  effects: (op) => [reads(op.memref), writes(op.memref)],
  evaluate({ memref, indices }, op, machine) {
    const old = memref.at(indices);
    memref.store(indices, machine.run(op.atomicBody, [old])[0]);
    return old;
  },
});
