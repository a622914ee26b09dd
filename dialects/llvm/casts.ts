import {
  type Dim,
  defineOp,
  elementTypeOf,
  flagProp,
  isNumberType,
  type Props,
  Pure,
  type Type,
  type TypeConstraint,
  VectorType,
} from '../../ir/index.ts';
import { OVERFLOW_FORMAT } from '../arith/fields.ts';
import type { DefOf } from './arithmetic.ts';
import { overflowProp } from './attributes.ts';
import { floats, integers, nonAggregate, PointerType, pointers } from './types.ts';

type Check = (from: Type, to: Type) => string | undefined;

const lanesOf = (type: Type): Dim | undefined => (type instanceof VectorType ? type.dims[0] : undefined);
const holdsPointers = (type: Type): boolean => PointerType.test(elementTypeOf(type));

function widthOf(type: Type): number {
  const element = elementTypeOf(type);
  return isNumberType(element) ? element.width : 0;
}

const sameLanes: Check = (from, to) =>
  lanesOf(from) === lanesOf(to) ? undefined : `cannot change the number of lanes, as from ${from} to ${to}`;
const widens: Check = (from, to) =>
  sameLanes(from, to) ?? (widthOf(to) > widthOf(from) ? undefined : `needs a result wider than ${from}, not ${to}`);

function checkBitcast(from: Type, to: Type): string | undefined {
  if (holdsPointers(from) !== holdsPointers(to))
    return `cannot cast between pointers and other types, as from ${from} to ${to}`;
  return holdsPointers(from) && from !== to ? `cannot change the lanes or the address space of ${from}` : undefined;
}

function cast<P extends Props>(
  name: string,
  summary: string,
  [from, to]: readonly TypeConstraint[],
  props: P,
  { check, head = '$arg' }: { check?: Check; head?: string } = {},
): DefOf<{ operands: { arg: TypeConstraint }; results: { res: TypeConstraint }; props: P }> {
  return defineOp(`llvm.${name}`, {
    summary,
    operands: { arg: from },
    results: { res: to },
    props,
    traits: Pure,
    format: `${head} attr-dict ':' type($arg) 'to' type($res)`,
    verify: (op) => check?.(op.operands[0].type, op.results[0].type),
  });
}

const NON_NEGATIVE = '(`nneg` $nonNeg^)? $arg';

export const SExt = cast('sext', 'Widens a signed integer.', [integers, integers], {}, { check: widens });
export const ZExt = cast(
  'zext',
  'Widens an unsigned integer.',
  [integers, integers],
  { nonNeg: flagProp },
  { check: widens, head: NON_NEGATIVE },
);
export const Trunc = cast(
  'trunc',
  'Keeps the low bits.',
  [integers, integers],
  { overflowFlags: overflowProp },
  { head: `$arg ${OVERFLOW_FORMAT}` },
);
export const SIToFP = cast('sitofp', 'Rounds a signed integer to a float.', [integers, floats], {});
export const UIToFP = cast(
  'uitofp',
  'Rounds an unsigned integer to a float.',
  [integers, floats],
  { nonNeg: flagProp },
  { head: NON_NEGATIVE },
);
export const FPToSI = cast('fptosi', 'Cuts a float to a signed integer.', [floats, integers], {});
export const FPToUI = cast('fptoui', 'Cuts a float to an unsigned integer.', [floats, integers], {});
export const FPExt = cast('fpext', 'Widens a float.', [floats, floats], {});
export const FPTrunc = cast('fptrunc', 'Rounds a float to a narrower one.', [floats, floats], {});
export const PtrToInt = cast('ptrtoint', 'An address as a number.', [pointers, integers], {});
export const IntToPtr = cast('inttoptr', 'A number as an address.', [integers, pointers], {});
export const AddrSpaceCast = cast(
  'addrspacecast',
  'Moves a pointer to another address space.',
  [pointers, pointers],
  {},
);
export const Bitcast = cast(
  'bitcast',
  'The same bits as another type.',
  [nonAggregate, nonAggregate],
  {},
  { check: checkBitcast },
);

for (const def of [Bitcast, AddrSpaceCast]) {
  def.extend({
    fold: ({ arg, res }) => [arg, arg.producer(def)?.arg].find((value) => value?.type === res.type),
  });
}
