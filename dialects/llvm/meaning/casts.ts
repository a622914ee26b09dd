/** The casts of the llvm dialect, and those between its values and the ones that they were lowered from. */
import {
  Aggregate,
  asInstance,
  asInt,
  ComplexType,
  elementTypeOf,
  FloatType,
  fitToType,
  Grid,
  giveUp,
  i64,
  integerToFloat,
  isIntType,
  isMemRefType,
  isNumberType,
  isTensorType,
  type Machine,
  MemRef,
  MemRefType,
  type Operation,
  POISON,
  Pointer,
  Poison,
  type RuntimeValue,
  range,
  reinterpret,
  sameElements,
  type Type,
  typesOf,
  UnrealizedCast,
  VectorType,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { Trunc } from '../casts.ts';
import { isCompatible, ptr } from '../types.ts';
import { lanewise, means, ruleOf } from './define.ts';
import { fieldCount, fieldsOf, loadDescriptor, memrefOf, spillDescriptor } from './descriptors.ts';
import { addressOf, buildValue, membersOf, pointerTo } from './layout.ts';

const asUnsigned = (value: RuntimeValue, op: Operation): bigint =>
  BigInt.asUintN(arith.widthOf(op.operands[0].type), asInt(value));
const breaksPromise = (value: RuntimeValue, op: Operation): boolean =>
  op.getAttr('nonNeg') !== undefined && asInt(value) < 0n;

lanewise('sext addrspacecast fpext fptrunc', ([value]) => value);
lanewise('zext', ([value], _, op) => (breaksPromise(value, op) ? POISON : asUnsigned(value, op)));
lanewise('trunc', ([value], type, op) =>
  arith.unlessOverflows(
    op.is(Trunc) ? op.overflowFlags : [],
    { width: arith.widthOf(type) },
    asInt(value),
    asUnsigned(value, op),
  ),
);
lanewise('sitofp', ([value], type) => integerToFloat(arith.formatOf(type), asInt(value)));
lanewise('uitofp', ([value], type, op) =>
  breaksPromise(value, op) ? POISON : integerToFloat(arith.formatOf(type), asUnsigned(value, op)),
);
lanewise('fptosi', ruleOf(arith.FPToSI));
lanewise('fptoui', ruleOf(arith.FPToUI));
lanewise('ptrtoint', ([value]) => (value instanceof Pointer ? addressOf(value) : giveUp('a function has no address')));
lanewise('inttoptr', ([value], _, op, machine) => pointerTo(asUnsigned(value, op), machine));

means('bitcast', ([value], { operands: [arg], results: [res] }) => {
  const [from, to] = [elementTypeOf(arg.type), elementTypeOf(res.type)];
  if (!isNumberType(from) || !isNumberType(to)) return value;
  const data = reinterpret(value instanceof Grid ? value.data : [value], from, to);
  return res.type instanceof VectorType ? new Grid([data.length], data) : data[0];
});

interface Scalar {
  readonly value: RuntimeValue;
  readonly type: Type;
}

const partsOf = (type: Type): readonly Type[] | undefined =>
  type instanceof ComplexType ? [type.part, type.part] : membersOf(type);

function flatten(value: RuntimeValue, type: Type, machine: Machine): Scalar[] {
  if (isMemRefType(type)) {
    const memref = asInstance(MemRef, value);
    const fields =
      type instanceof MemRefType ? fieldsOf(memref) : [BigInt(memref.shape.length), spillDescriptor(memref, machine)];
    return fields.map((field) => ({ value: field, type: field instanceof Pointer ? ptr : i64 }));
  }
  if (value instanceof Grid) return value.data.map((lane) => ({ value: lane, type: elementTypeOf(type) }));
  const parts = partsOf(type);
  if (!parts) return [{ value, type }];
  return parts.flatMap((part, i) => flatten(value instanceof Aggregate ? value.members[i] : value, part, machine));
}

function convertScalar({ value, type: from }: Scalar, to: Type): RuntimeValue | undefined {
  if (from === to || value instanceof Poison || (!isNumberType(from) && !isNumberType(to))) return value;
  if (!isNumberType(from) || !isNumberType(to) || from.width !== to.width) return undefined;
  if (isIntType(from) && isIntType(to)) return fitToType(value, to);
  return from instanceof FloatType && to instanceof FloatType ? undefined : reinterpret([value], from, to)[0];
}

/** The same values under other types, where one side is how the other is lowered to the llvm dialect. */
export function changeRepresentation(
  values: readonly RuntimeValue[],
  from: readonly Type[],
  to: readonly Type[],
  machine: Machine,
): readonly RuntimeValue[] {
  if (sameElements(from, to)) return values;
  const refuse = (): never => giveUp(`(${from.join(', ')}) has no meaning as (${to.join(', ')})`);
  const isBuffer = (type: Type): boolean => isMemRefType(type) || isTensorType(type);
  if (
    [...from, ...to].some(isTensorType) ||
    (from.some(isBuffer) && !to.every(isCompatible)) ||
    (to.some(isBuffer) && !from.every(isCompatible))
  )
    refuse();
  const scalars = values.flatMap((value, i) => flatten(value, from[i], machine));
  let next = 0;
  const take = (type: Type): RuntimeValue => convertScalar(scalars[next++] ?? refuse(), type) ?? refuse();
  const build = (type: Type): RuntimeValue => {
    if (type instanceof ComplexType) return new Aggregate([take(type.part), take(type.part)]);
    if (!isMemRefType(type)) return buildValue(type, machine.vscale, take);
    if (!(type instanceof MemRefType)) return loadDescriptor(take(i64), take(ptr), type.element, machine);
    const fields = range(fieldCount(type.rank)).map((i) => take(i < 2 ? ptr : i64));
    return fields.find((field) => field instanceof Poison) ?? memrefOf(fields, type.element);
  };
  const results = to.map(build);
  return next === scalars.length ? results : refuse();
}

/** `undo` takes all that `cast` gives back to the types that it came from. */
const undoes = (undo: Operation, cast: Operation | undefined): boolean =>
  undo.def === UnrealizedCast &&
  cast?.def === UnrealizedCast &&
  sameElements(undo.operands, cast.results) &&
  sameElements(typesOf(undo.results), typesOf(cast.operands));

/** The cast starts a pair that does nothing, and so needs no meaning of its own. */
const isOnlyUndone = (cast: Operation): boolean =>
  !undoes(cast, cast.operands.at(0)?.op) &&
  cast.results.every(({ users }) => users.every((user) => undoes(user, cast)));

UnrealizedCast.extend({
  evaluate({ inputs }, op, machine) {
    if (isOnlyUndone(op)) return op.outputs.map(() => new Aggregate(inputs));
    const earlier = op.inputs.at(0)?.op;
    if (earlier && undoes(op, earlier) && isOnlyUndone(earlier)) return asInstance(Aggregate, inputs[0]).members;
    return changeRepresentation(inputs, typesOf(op.inputs), typesOf(op.outputs), machine);
  },
});
