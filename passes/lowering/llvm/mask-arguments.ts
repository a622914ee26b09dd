/**
 * With AVX-512, LLVM 22 aborts at a call that passes a one-lane mask. An i1 travels in the same place,
 * so code that is compiled elsewhere sees no difference.
 */
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  type Builder,
  definePass,
  i1,
  NONE,
  pattern,
  range,
  rewriteOnce,
  startOf,
  type Type,
  update,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { apply, bitcast, member, withMember } from './values.ts';

const ONE_LANE_MASK = VectorType.get([1], i1);

/** The type with i1 for its one-lane masks. */
function scalarized(type: Type): Type {
  if (llvm.FixedArrayType.test(type)) return llvm.arrayOf(type.params.length, scalarized(type.params.element));
  return type === ONE_LANE_MASK ? i1 : type;
}

type Signature = llvm.FuncOp['functionType'];
const scalarizedSignature = ({ params }: Signature): Signature =>
  llvm.SignatureType.get({ ...params, inputs: params.inputs.map(scalarized) });

const hasMask = ({ type }: Value): boolean => scalarized(type) !== type;

function castRows(b: Builder, value: Value, type: Type): Value {
  if (!llvm.FixedArrayType.test(type)) return bitcast(b, value, type);
  // The function's shared poison may come later than the casts of its arguments.
  const empty = apply(b, llvm.PoisonValue, NONE, type);
  const row = (i: number): Value => castRows(b, member(b, value, [i]), type.params.element);
  return range(type.params.length).reduce((rows, i) => withMember(b, rows, [i], row(i)), empty);
}

/** func @f(%m: vector<1xi1>)  =>  func @f(%b: i1) { %m = bitcast %b } */
const receiveMaskAsBit = pattern('receive-mask-as-bit', llvm.Func, {
  match: (op) => scalarizedSignature(op.functionType) !== op.functionType || 'it takes no one-lane mask',
  rewrite(_, rw, op) {
    rw.modify(op, () => update(op, { functionType: scalarizedSignature(op.functionType) }));
    for (const arg of op.body.first?.args.filter(hasMask) ?? []) {
      const { type, uses } = arg;
      rw.modify(op, () => arg.setType(scalarized(type)));
      const mask = rw.at(startOf(op.body.entry), () => castRows(rw, arg, type));
      for (const use of uses) rw.setOperand(use, mask);
    }
  },
});

/** call @f(%m : vector<1xi1>)  =>  call @f(bitcast %m : i1) */
const passMaskAsBit = pattern('pass-mask-as-bit', llvm.Call, {
  match: (op) => op.operands.some(hasMask) || 'it passes no one-lane mask',
  rewrite(_, rw, op) {
    for (const use of op.uses.filter(({ value }) => hasMask(value)))
      rw.setOperand(use, castRows(rw, use.value, scalarized(use.value.type)));
    const { varCalleeType } = op;
    if (varCalleeType) rw.modify(op, () => update(op, { varCalleeType: scalarizedSignature(varCalleeType) }));
  },
});

export const scalarizeMaskArguments = definePass('llvm-scalarize-mask-arguments', {
  summary: 'Passes each one-lane mask to a function as an i1, which LLVM compiles reliably.',
  creates: ['llvm'],
  run: (root) => rewriteOnce(root, [receiveMaskAsBit, passMaskAsBit]),
});
