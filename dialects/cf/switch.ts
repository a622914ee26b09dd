import {
  type Args,
  anyInteger,
  anyType,
  attrProp,
  type Block,
  Branch,
  counted,
  DenseAttr,
  defineOp,
  IntegerAttr,
  IntegerType,
  i32,
  intArrayProp,
  Jump,
  type OpOf,
  type OpParser,
  Pure,
  Terminator,
  update,
  type Value,
  VectorType,
  variadic,
} from '../../ir/index.ts';

/** Where a jump goes, and what it passes there. */
export interface Destination {
  readonly block: Block;
  readonly values: readonly Value[];
}

export interface SwitchCase extends Destination {
  readonly value: bigint;
}

export const Switch = defineOp('cf.switch', {
  summary: 'Jumps to the block whose case equals an integer, or else to a default.',
  operands: { flag: anyInteger, defaultOperands: variadic(anyType), caseOperands: variadic(anyType) },
  props: {
    case_values: attrProp(DenseAttr, 'a constant of many elements')
      .where('a constant of many integers', (attr) => attr.type.element instanceof IntegerType)
      .optional(),
    case_operand_segments: intArrayProp(i32),
  },
  successors: { defaultDestination: 'one', caseDestinations: 'variadic' },
  traits: Terminator | Pure,
  verify({ flag, caseValues, caseDestinations, caseOperands, caseOperandSegments: sizes }) {
    const count = caseDestinations.length;
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (sizes.length !== count || sizes.some((size) => size < 0) || total !== caseOperands.length)
      return `has ${counted(caseOperands.length, 'case operand')}, which [${sizes.join(', ')}] does not divide among ${counted(count, 'case')}`;
    if (caseValues && caseValues.type.element !== flag.type)
      return `compares ${flag.type} with cases of type ${caseValues.type.element}`;
    const given = caseValues?.count ?? 0;
    return given === count ? undefined : `has ${counted(given, 'case value')} for ${counted(count, 'case')}`;
  },
});
export type SwitchOp = OpOf<typeof Switch>;

export function defaultOf(op: SwitchOp): Destination {
  return { block: op.defaultDestination, values: op.defaultOperands };
}

export function casesOf({ caseValues, caseDestinations, caseOperands, caseOperandSegments }: SwitchOp): SwitchCase[] {
  let end = 0;
  return caseDestinations.map((block, i) => {
    const start = end;
    end += caseOperandSegments[i];
    return { value: BigInt(caseValues?.at(i) ?? 0), block, values: caseOperands.slice(start, end) };
  });
}

/** Where the switch goes when its flag is `value`. */
export function destinationFor(op: SwitchOp, value: bigint): Destination {
  return casesOf(op).find((item) => item.value === value) ?? defaultOf(op);
}

/** The builder arguments of a switch. */
export function switchArgs(
  flag: Value,
  fallback: Destination,
  cases: readonly SwitchCase[],
): Args<NonNullable<typeof Switch.fields>> {
  const values = cases.map(({ value }) => value);
  return {
    flag,
    defaultDestination: fallback.block,
    defaultOperands: fallback.values,
    caseValues: cases.length > 0 ? DenseAttr.get(VectorType.get([cases.length], flag.type), values) : undefined,
    caseDestinations: cases.map(({ block }) => block),
    caseOperands: cases.flatMap((item) => item.values),
    caseOperandSegments: cases.map((item) => item.values.length),
  };
}

/** A case is printed without its sign, so one of 64 bits may be beyond the signed range. */
function parseCaseValue(p: OpParser, type: IntegerType): bigint {
  return type.width >= 64 ? p.integerOfType(type) : type.wrap(p.bigInteger());
}

Switch.extend({
  syntax: {
    parse(p, draft) {
      const ref = p.operand();
      p.expect(':');
      const type = p.typeOfKind(anyInteger);
      const flag = p.resolve(ref, type);
      for (const token of [',', '[', 'default', ':']) p.expect(token);
      const fallback = p.successorWithOperands();
      const cases: SwitchCase[] = [];
      while (p.accept(',')) {
        const value = parseCaseValue(p, type);
        p.expect(':');
        cases.push({ value, ...p.successorWithOperands() });
      }
      p.expect(']');
      draft.set(switchArgs(flag, fallback, cases)).addAttrs(p.attrDict());
    },
    print(out, op) {
      const { flag } = op;
      out.write(` ${out.value(flag)} : ${out.spell(flag.type)}, [`);
      out.newline();
      out.write(`  default: ${out.successor(op.defaultDestination, op.defaultOperands)}`);
      for (const { value, block, values } of casesOf(op)) {
        out.write(',');
        out.newline();
        out.write(`  ${BigInt.asUintN(flag.type.width, value)}: ${out.successor(block, values)}`);
      }
      if (op.caseValues) out.newline();
      out.write(`]${out.attrDict(op, ['case_values', 'case_operand_segments'])}`);
    },
  },
  evaluate({ flag }, op, machine) {
    const { block, values } = destinationFor(op, flag);
    return new Jump(
      block,
      values.map((value) => machine.valueOf(value)),
    );
  },
});

Branch.implement(Switch, (op) => ({
  forwarded(successor) {
    if (successor === 0) return op.usesOf('defaultOperands');
    const sizes = op.caseOperandSegments;
    const later = sizes.slice(successor - 1).reduce((sum, size) => sum + size, 0);
    const start = op.uses.length - later;
    return op.uses.slice(start, start + sizes[successor - 1]);
  },
  setForwarded(successor, values) {
    if (successor === 0) return void update(op, { defaultOperands: values });
    const cases = casesOf(op).map((item, i) => (i === successor - 1 ? { ...item, values } : item));
    update(op, switchArgs(op.flag, defaultOf(op), cases));
  },
  taken(constantOf) {
    if (!op.caseValues) return op.defaultDestination;
    const flag = constantOf(op.flag);
    return flag instanceof IntegerAttr ? destinationFor(op, flag.value).block : undefined;
  },
}));
