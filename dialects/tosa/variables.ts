/** Tensors that keep their value from one call to the next. */
import {
  anyAttrProp,
  anyType,
  DefinesSymbol,
  DYNAMIC,
  defineOp,
  ElementsAttr,
  fault,
  giveUp,
  isDynamic,
  literalShape,
  lookupSymbol,
  mayHaveSameShape,
  note,
  type Operation,
  type OpOf,
  type Problem,
  type RuntimeValue,
  rankedTensor,
  reads,
  runtimeValueOf,
  spellSymbol,
  symbolNameProp,
  TensorType,
  toDense,
  typeProp,
  writes,
} from '../../ir/index.ts';
import { indexElements } from './constants.ts';
import type { Tensor } from './shapes.ts';
import { shapeAttr, tensor } from './types.ts';

export const Variable = defineOp('tosa.variable', {
  summary: 'Declares a variable, with or without a first value.',
  props: {
    sym_name: symbolNameProp,
    var_shape: indexElements,
    element: typeProp(anyType).writtenAs('type'),
    initial_value: anyAttrProp.optional(),
  },
  traits: DefinesSymbol,
});
export type VariableOp = OpOf<typeof Variable>;

/** The type of the tensor that a variable holds. */
export function variableType({ varShape, element }: VariableOp): TensorType {
  const sizes = toDense(varShape)?.values() ?? [];
  return TensorType.get(
    sizes.map((size) => (size < 0 ? DYNAMIC : Number(size))),
    element,
  );
}

Variable.extend({
  verify(op) {
    const sizes = toDense(op.varShape);
    if (!sizes || literalShape(sizes.type).length !== 1 || !op.element.fitsIn('tensor'))
      return `needs a list of sizes and a type of elements, not ${op.varShape} and ${op.element}`;
    const { initialValue } = op;
    if (!initialValue || (initialValue instanceof ElementsAttr && initialValue.type === variableType(op)))
      return undefined;
    return `needs a first value of type ${variableType(op)}, not ${initialValue}`;
  },
  syntax: {
    parse(p, draft) {
      draft.set({ symName: p.symbolName() }).addAttrs(p.attrDict());
      const initialValue = p.accept('=') ? p.attribute() : undefined;
      if (!initialValue) p.expect(':');
      const type = initialValue
        ? initialValue instanceof ElementsAttr && initialValue.type
        : p.typeOfKind(rankedTensor);
      if (!(type instanceof TensorType)) return draft.fail(`needs a tensor as its first value, not ${initialValue}`);
      const varShape = shapeAttr(type.shape.map((size) => (isDynamic(size) ? -1 : size)));
      draft.set({ varShape, element: type.element, initialValue });
      draft.mayBeOld = true;
    },
    print(out, op) {
      out.write(` ${spellSymbol(op.symName)}${out.attrDict(op, ['sym_name', 'var_shape', 'type', 'initial_value'])}`);
      out.write(op.initialValue ? ` = ${out.spell(op.initialValue)}` : ` : ${out.spell(variableType(op))}`);
    },
  },
});

type Access = Operation & { readonly variable: string };

/** The variable that a read or a write names. */
export function variableOf(access: Access): VariableOp | undefined {
  const found = lookupSymbol(access, access.variable);
  return found?.is(Variable) ? found : undefined;
}

function checkAccess(op: Access, { type }: Tensor): Problem {
  const [declaration, name] = [variableOf(op), spellSymbol(op.variable)];
  if (!declaration) return `refers to ${name}, which is no 'tosa.variable'`;
  const held = variableType(declaration);
  if (held.element === type.element && mayHaveSameShape(held, type)) return undefined;
  return {
    message: `has the type ${type}, but ${name} holds a ${held}`,
    note: note(declaration, `${name} is declared here`),
  };
}

const declarationOf = (op: Access): VariableOp =>
  variableOf(op) ?? fault(`${spellSymbol(op.variable)} is not declared`);

function firstValueOf(op: VariableOp): RuntimeValue {
  const initial = op.initialValue ?? fault(`${spellSymbol(op.symName)} is read before it is given a value`);
  return (
    runtimeValueOf(initial, variableType(op), 1) ??
    giveUp(`the value of ${spellSymbol(op.symName)} is not made of numbers`)
  );
}

const variable = symbolNameProp.writtenAs('name');

export const VariableRead = defineOp('tosa.variable_read', {
  summary: 'The value that a variable has now.',
  results: { output1: tensor },
  props: { variable },
  format: '$variable attr-dict `:` type($output1)',
  effects: () => [reads()],
  verify: (op) => checkAccess(op, op.output1),
  evaluate: (_, op, machine) => machine.global(declarationOf(op), () => firstValueOf(declarationOf(op))),
});

export const VariableWrite = defineOp('tosa.variable_write', {
  summary: 'Gives a variable a new value.',
  operands: { input1: tensor },
  props: { variable },
  format: '$variable attr-dict `,` $input1 `:` type($input1)',
  effects: () => [writes()],
  verify: (op) => checkAccess(op, op.input1),
  evaluate: ({ input1 }, op, machine) => machine.setGlobal(declarationOf(op), input1),
});
