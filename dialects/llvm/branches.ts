import {
  attrProp,
  Branch,
  counted,
  DenseAttr,
  defineOp,
  i1,
  i32,
  intArrayProp,
  NoEffects,
  type OpOf,
  Pure,
  signlessInteger,
  Terminator,
  type Use,
  update,
  type Value,
  VectorType,
  variadic,
} from '../../ir/index.ts';
import { anyValue } from './types.ts';

export const Br = defineOp('llvm.br', {
  summary: 'Goes to a block.',
  operands: { destOperands: variadic(anyValue) },
  successors: { dest: 'one' },
  traits: Terminator | Pure,
  format: '$dest (`(` $destOperands^ `:` type($destOperands) `)`)? attr-dict',
});

Branch.implement(Br, (op) => ({
  forwarded: () => op.uses,
  setForwarded: (_, values) => op.setOperands(values),
}));

export const CondBr = defineOp('llvm.cond_br', {
  summary: 'Goes to one of two blocks.',
  operands: { condition: i1, trueDestOperands: variadic(anyValue), falseDestOperands: variadic(anyValue) },
  props: {
    branch_weights: intArrayProp(i32)
      .where('two weights', (weights) => weights.length === 2)
      .optional(),
  },
  successors: { trueDest: 'one', falseDest: 'one' },
  traits: Terminator | Pure,
  format: `$condition ('weights' '(' $branch_weights^ ')')? ','
    $trueDest ('(' $trueDestOperands^ ':' type($trueDestOperands) ')')? ','
    $falseDest ('(' $falseDestOperands^ ':' type($falseDestOperands) ')')? attr-dict`,
});

Branch.implement(CondBr, (op) => ({
  forwarded: (successor) => op.usesOf(successor === 0 ? 'trueDestOperands' : 'falseDestOperands'),
  setForwarded: (successor, values) =>
    update(op, successor === 0 ? { trueDestOperands: values } : { falseDestOperands: values }),
}));

export const Switch = defineOp('llvm.switch', {
  summary: 'Goes to the block of the case that equals an integer, or else to a default.',
  operands: { value: signlessInteger, defaultOperands: variadic(anyValue), caseOperands: variadic(anyValue) },
  props: {
    case_values: attrProp(DenseAttr, 'dense integers').optional(),
    case_operand_segments: intArrayProp(i32),
    branch_weights: intArrayProp(i32).optional(),
  },
  successors: { defaultDestination: 'one', caseDestinations: 'variadic' },
  traits: Terminator | Pure,
});
type SwitchOp = OpOf<typeof Switch>;

function forwardedBySwitch(op: SwitchOp, successor: number): readonly Use[] {
  if (successor === 0) return op.usesOf('defaultOperands');
  const sizes = op.caseOperandSegments;
  const start = sizes.slice(0, successor - 1).reduce((sum, size) => sum + size, 1 + op.defaultOperands.length);
  return op.uses.slice(start, start + sizes[successor - 1]);
}

const valuesForwarded = (op: SwitchOp, successor: number): Value[] =>
  forwardedBySwitch(op, successor).map((use) => use.value);

/** The fields that hold what is passed to each successor, the default first. */
export function switchOperands([defaultOperands, ...cases]: readonly (readonly Value[])[]): {
  defaultOperands: readonly Value[];
  caseOperands: Value[];
  caseOperandSegments: number[];
} {
  return { defaultOperands, caseOperands: cases.flat(), caseOperandSegments: cases.map((values) => values.length) };
}

Branch.implement(Switch, (op) => ({
  forwarded: (successor) => forwardedBySwitch(op, successor),
  setForwarded: (successor, values) =>
    update(op, switchOperands(op.successors.map((_, i) => (i === successor ? values : valuesForwarded(op, i))))),
}));

Switch.extend({
  syntax: {
    parse(p, draft) {
      const value = p.operand();
      p.expect(':');
      const type = p.typeOfKind(signlessInteger);
      p.expect(',');
      const fallback = p.successorWithOperands();
      const cases = p.list('[', () => {
        const label = type.wrap(p.bigInteger());
        p.expect(':');
        return { label, ...p.successorWithOperands() };
      });
      draft.refer('value', value, type);
      draft.set({
        ...switchOperands([fallback, ...cases].map(({ values }) => values)),
        defaultDestination: fallback.block,
        caseDestinations: cases.map(({ block }) => block),
        caseValues:
          cases.length > 0
            ? DenseAttr.get(
                VectorType.get([cases.length], type),
                cases.map(({ label }) => label),
              )
            : undefined,
      });
      draft.addAttrs(p.attrDict());
    },
    print(out, op) {
      const [fallback, ...cases] = op.successors.map((block, i) => out.successor(block, valuesForwarded(op, i)));
      out.write(` ${out.typedValues([op.value])}, ${fallback} [`);
      for (const [i, target] of cases.entries()) {
        out.newline();
        out.write(`  ${op.caseValues?.at(i)}: ${target}${i + 1 < cases.length ? ',' : ''}`);
      }
      out.newline();
      out.write(`]${out.attrDict(op, ['case_values', 'case_operand_segments'])}`);
    },
  },
  verify({ caseValues, caseDestinations, caseOperandSegments: sizes, caseOperands, value }) {
    const { length } = caseDestinations;
    if ((caseValues?.count ?? 0) !== length || sizes.length !== length)
      return `needs a value and a list of operands for each of its ${counted(length, 'case')}`;
    if (sizes.some((size) => size < 0) || sizes.reduce((sum, size) => sum + size, 0) !== caseOperands.length)
      return `has segments that do not add up to its ${counted(caseOperands.length, 'case operand')}`;
    return caseValues && caseValues.type.element !== value.type
      ? `compares ${value.type} with cases of ${caseValues.type.element}`
      : undefined;
  },
});

export const Unreachable = defineOp('llvm.unreachable', {
  summary: 'Marks a place that control never gets to.',
  traits: Terminator | NoEffects,
  format: 'attr-dict',
});
