/** Constants, aggregates, branches and calls. */
import {
  Aggregate,
  ArrayAttr,
  type Attribute,
  asInt,
  Branch,
  FloatAttr,
  FloatType,
  fault,
  fitToType,
  giveUp,
  isIntType,
  isTrue,
  Jump,
  lookupSymbol,
  type Machine,
  Operation,
  POISON,
  Poison,
  type RuntimeValue,
  StringAttr,
  scalarIn,
  splatOfType,
  stringToBytes,
  type Type,
  toDense,
  UNSET,
} from '../../../ir/index.ts';
import { ExtractValue, InsertValue } from '../aggregates.ts';
import { Switch } from '../branches.ts';
import { Call } from '../calls.ts';
import { Constant } from '../constants.ts';
import { means } from './define.ts';
import { buildValue, membersOf, NULL } from './layout.ts';

export const zeroOf = (type: Type): RuntimeValue => (isIntType(type) ? 0n : type instanceof FloatType ? 0 : NULL);

export function valueOfConstant(attr: Attribute, type: Type, vscale: number): RuntimeValue {
  const members = membersOf(type);
  if (attr instanceof ArrayAttr && members)
    return new Aggregate(members.map((member, i) => valueOfConstant(attr.items[i], member, vscale)));
  const dense = toDense(attr);
  const bytes = attr instanceof StringAttr ? stringToBytes(attr.value) : undefined;
  let next = 0;
  return buildValue(type, vscale, (scalarType) => {
    if (bytes) return fitToType(BigInt(bytes[next++]), scalarType);
    const [at, parts] = [next++, dense?.isComplex ? 2 : 1];
    const scalar = dense?.attrAt(dense.isSplat ? 0 : Math.floor(at / parts), at % parts) ?? attr;
    if (scalar instanceof FloatAttr && isIntType(scalarType)) return scalarType.wrap(scalar.bits);
    const number = scalarIn(scalar);
    if (number !== undefined) return fitToType(number, scalarType);
    return `${scalar}` === '#llvm.zero' ? zeroOf(scalarType) : giveUp(`${attr} has no value as ${type}`);
  });
}

Constant.extend({ evaluate: (_, op, { vscale }) => valueOfConstant(op.value, op.res.type, vscale) });
means('mlir.undef', (_, op, { vscale }) => buildValue(op.results[0].type, vscale, () => UNSET));
means('mlir.poison', (_, op, { vscale }) => buildValue(op.results[0].type, vscale, () => POISON));
means('mlir.zero', (_, op, { vscale }) => buildValue(op.results[0].type, vscale, zeroOf));

/** An aggregate that is poison as a whole is taken apart into poison. */
function opened(value: RuntimeValue, type: Type, vscale: number): readonly RuntimeValue[] {
  if (value instanceof Aggregate) return value.members;
  return (membersOf(type) ?? []).map((member) => splatOfType(member, value, vscale));
}

const typeOfMember = (type: Type, position: number): Type => membersOf(type)?.[position] ?? type;

ExtractValue.extend({
  evaluate({ container }, op, { vscale }) {
    let [value, type] = [container, op.operands[0].type];
    for (const step of op.position) [value, type] = [opened(value, type, vscale)[step], typeOfMember(type, step)];
    return value;
  },
});

InsertValue.extend({
  evaluate({ container, value }, op, { vscale }) {
    const replaced = (whole: RuntimeValue, type: Type, depth: number): RuntimeValue => {
      if (depth === op.position.length) return value;
      const [members, step] = [opened(whole, type, vscale), op.position[depth]];
      return new Aggregate(members.with(step, replaced(members[step], typeOfMember(type, step), depth + 1)));
    };
    return replaced(container, op.container.type, 0);
  },
});

function jump(op: Operation, successor: number, machine: Machine): Jump {
  const uses = Branch.of(op)?.forwarded(successor) ?? [];
  return new Jump(
    op.successors[successor],
    uses.map((use) => machine.valueOf(use.value)),
  );
}

means('br', (_, op, machine) => jump(op, 0, machine));
means('cond_br', ([condition], op, machine) => jump(op, isTrue(condition) ? 0 : 1, machine));
Switch.extend({
  evaluate: ({ value }, op, machine) => jump(op, 1 + (op.caseValues?.values() ?? []).indexOf(asInt(value)), machine),
});
means('unreachable', () => fault('control got here'));
means('intr.trap intr.debugtrap', () => fault('the program stopped itself'));
means('intr.assume', ([condition]) => (isTrue(condition) ? [] : fault('the assumed condition is false')));
means('intr.expect', ([value]) => value);

Call.extend({
  evaluate({ calleeOperands }, op, machine) {
    const callee = op.callee === undefined ? calleeOperands[0] : lookupSymbol(op, op.callee);
    if (!(callee instanceof Operation))
      fault(`the callee is ${callee instanceof Poison ? callee.description : 'no function'}`);
    return machine.call(callee, op.callee === undefined ? calleeOperands.slice(1) : calleeOperands);
  },
});
