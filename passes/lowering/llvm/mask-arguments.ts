/**
 * With AVX-512, LLVM 22 aborts at a call that passes a one-lane mask. A one-lane vector of bytes travels in the same
 * place with the same lowest bit, so code that is compiled elsewhere sees no difference.
 */
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  type AnyOpDef,
  type Builder,
  definePass,
  i1,
  i8,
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
import { apply, member, withMember } from './values.ts';

const ONE_LANE_MASK = VectorType.get([1], i1);

/** The type with bytes for its one-lane masks. */
function widened(type: Type): Type {
  if (llvm.FixedArrayType.test(type)) return llvm.arrayOf(type.params.length, widened(type.params.element));
  return type === ONE_LANE_MASK ? ONE_LANE_MASK.withElement(i8) : type;
}

type Signature = llvm.FuncOp['functionType'];
const widenedSignature = ({ params }: Signature): Signature =>
  llvm.SignatureType.get({ ...params, inputs: params.inputs.map(widened) });

const hasMask = ({ type }: Value): boolean => widened(type) !== type;

function castRows(b: Builder, cast: AnyOpDef, value: Value, type: Type): Value {
  if (!llvm.FixedArrayType.test(type)) return apply(b, cast, [value], type);
  // The function's shared poison may come later than the casts of its arguments.
  const empty = apply(b, llvm.PoisonValue, NONE, type);
  const row = (i: number): Value => castRows(b, cast, member(b, value, [i]), type.params.element);
  return range(type.params.length).reduce((rows, i) => withMember(b, rows, [i], row(i)), empty);
}

/** func @f(%m: vector<1xi1>)  =>  func @f(%b: vector<1xi8>) { %m = trunc %b } */
const receiveMaskAsByte = pattern('receive-mask-as-byte', llvm.Func, {
  match: (op) => widenedSignature(op.functionType) !== op.functionType || 'it takes no one-lane mask',
  rewrite(_, rw, op) {
    rw.modify(op, () => update(op, { functionType: widenedSignature(op.functionType) }));
    for (const arg of op.body.first?.args.filter(hasMask) ?? []) {
      const { type, uses } = arg;
      rw.modify(op, () => arg.setType(widened(type)));
      const mask = rw.at(startOf(op.body.entry), () => castRows(rw, llvm.Trunc, arg, type));
      for (const use of uses) rw.setOperand(use, mask);
    }
  },
});

/** call @f(%m : vector<1xi1>)  =>  call @f(zext %m : vector<1xi8>) */
const passMaskAsByte = pattern('pass-mask-as-byte', llvm.Call, {
  match: (op) => op.operands.some(hasMask) || 'it passes no one-lane mask',
  rewrite(_, rw, op) {
    for (const use of op.uses.filter(({ value }) => hasMask(value)))
      rw.setOperand(use, castRows(rw, llvm.ZExt, use.value, widened(use.value.type)));
    const { varCalleeType } = op;
    if (varCalleeType) rw.modify(op, () => update(op, { varCalleeType: widenedSignature(varCalleeType) }));
  },
});

export const widenMaskArguments = definePass('llvm-widen-mask-arguments', {
  summary: 'Passes each one-lane mask to a function as a byte, which LLVM compiles reliably.',
  creates: ['llvm'],
  run: (root) => rewriteOnce(root, [receiveMaskAsByte, passMaskAsByte]),
});
