import {
  Attribute,
  Builder,
  type Dialect,
  foldOp,
  isEffectFree,
  type Operation,
  PoisonAttr,
  similarOp,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { type Domain, defineDataflow, type FactLookup } from './solver.ts';

/** A value that is the same on every path. */
export interface KnownConstant {
  readonly value: Attribute;
  /** The dialect that is asked first to make an op for it. */
  readonly dialect: Dialect | undefined;
}

/** What constant propagation knows of a value. */
export type ConstantFact = KnownConstant | 'varies';

export function buildConstant(builder: Builder, { value, dialect }: KnownConstant, type: Type): Value | undefined {
  return builder.materializeConstant(value, type, dialect)?.results[0];
}

/** Folds that only reorder operands get this many turns to lead to a result. */
const MOST_FOLDS_IN_PLACE = 4;

/** Folds a copy of the op whose operands are the constants that they are assumed to be. */
function foldAssuming(op: Operation, factOf: FactLookup<ConstantFact>): ConstantFact[] | undefined {
  const builder = new Builder();
  const operands = op.operands.map((operand) => {
    const fact = factOf(operand);
    return (fact !== 'varies' && !operand.constant && buildConstant(builder, fact, operand.type)) || operand;
  });
  const copy = similarOp(op, operands);
  let folded = foldOp(copy);
  for (let turn = 0; folded === 'in place' && turn < MOST_FOLDS_IN_PLACE; turn++) folded = foldOp(copy);
  copy.erase();
  if (folded === 'in place') return undefined;
  return folded?.map((item) => {
    if (item instanceof Attribute) return constantFact(item, op);
    return operands.includes(item) ? factOf(op.operands[operands.indexOf(item)]) : constantFact(item.constant, op);
  });
}

function constantFact(value: Attribute | undefined, op: Operation): ConstantFact {
  return value && value !== PoisonAttr.instance ? { value, dialect: op.def.dialect } : 'varies';
}

const domain: Domain<ConstantFact> = {
  unknown: () => 'varies',
  join: (known, next) => (known !== 'varies' && next !== 'varies' && known.value === next.value ? known : 'varies'),
  results(op, factOf) {
    if (op.def.spec.constant) return [constantFact(op.results[0].constant, op)];
    return op.regions.length === 0 && isEffectFree(op) ? foldAssuming(op, factOf) : undefined;
  },
  constantOf: (fact) => (fact === 'varies' ? undefined : fact.value),
};

/** The values that are the same constant on every run, and the blocks that no run gets to. */
export const constantPropagation = defineDataflow('constant-propagation', domain);
