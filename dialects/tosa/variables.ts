/** Tensors that keep their value from one call to the next. */
import {
  anyAttrProp,
  anyType,
  DefinesSymbol,
  DYNAMIC,
  defineOp,
  ElementsAttr,
  isDynamic,
  type OpOf,
  rankedTensor,
  spellSymbol,
  symbolNameProp,
  TensorType,
  toDense,
  typeProp,
} from '../../ir/index.ts';
import { indexElements } from './constants.ts';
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
    },
    print(out, op) {
      out.write(` ${spellSymbol(op.symName)}${out.attrDict(op, ['sym_name', 'var_shape', 'type', 'initial_value'])}`);
      out.write(op.initialValue ? ` = ${out.spell(op.initialValue)}` : ` : ${out.spell(variableType(op))}`);
    },
  },
});

const variable = symbolNameProp.writtenAs('name');

export const VariableRead = defineOp('tosa.variable_read', {
  summary: 'The value that a variable has now.',
  results: { output1: tensor },
  props: { variable },
  format: '$variable attr-dict `:` type($output1)',
});

export const VariableWrite = defineOp('tosa.variable_write', {
  summary: 'Gives a variable a new value.',
  operands: { input1: tensor },
  props: { variable },
  format: '$variable attr-dict `,` $input1 `:` type($input1)',
});
