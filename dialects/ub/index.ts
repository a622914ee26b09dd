import {
  anyType,
  attrProp,
  defineDialect,
  defineOp,
  ensureDialect,
  fault,
  PoisonAttr,
  Pure,
  Terminator,
} from '../../ir/index.ts';

export const Poison = defineOp('ub.poison', {
  summary: 'A value that the program must not depend on.',
  results: { result: anyType },
  props: { value: attrProp(PoisonAttr, '#ub.poison').withDefault(PoisonAttr.instance) },
  traits: Pure,
  format: 'attr-dict (`<` $value^ `>`)? `:` type($result)',
  constant: (op) => op.value,
});

export const Unreachable = defineOp('ub.unreachable', {
  summary: 'Marks a place that the program never gets to.',
  traits: Terminator,
  format: 'attr-dict',
  evaluate: () => fault('the program got to a place that it promised not to'),
});

ensureDialect('ub').attributes.set('poison', () => PoisonAttr.instance);

defineDialect('ub', {
  summary: 'Poison and unreachable code.',
  lendsConstants: true,
  materialize: (builder, value, type) =>
    value instanceof PoisonAttr ? builder.create(Poison, { result: type }) : undefined,
});
