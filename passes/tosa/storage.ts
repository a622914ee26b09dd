/** The ops that hold tensors: constants and variables. */
import * as arith from '../../dialects/arith/index.ts';
import * as ml from '../../dialects/ml_program/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  type Attribute,
  fail,
  lookupSymbol,
  type Operation,
  type Pattern,
  SymbolRefAttr,
  type Type,
  toDense,
  withElementType,
} from '../../ir/index.ts';
import { plainElement, translation } from './translator.ts';

const plainType = (type: Type): Type => withElementType(type, plainElement({ type }));

/** Arith's constants are signless. */
function signless(values: Attribute): Attribute {
  const dense = values.type && plainType(values.type) !== values.type ? toDense(values) : undefined;
  return dense ? dense.withType(dense.type.withElement(plainElement(dense))) : values;
}

/** tosa.const  =>  arith.constant */
export const constantLowering = translation(tosa.Const, (op, t) =>
  t.builder.emit(arith.Constant, { value: signless(op.values) }),
);

/** What the global of a variable holds, whether it has been made yet or not. */
function heldType(access: Operation, name: string): Type {
  const found = lookupSymbol(access, name);
  if (found?.is(ml.Global)) return found.type;
  return found?.is(tosa.Variable) ? plainType(tosa.variableType(found)) : fail(access, `@${name} is no variable`);
}

/** variable, variable_read, variable_write  =>  a mutable global, global_load, global_store */
export const variableLowerings: readonly Pattern[] = [
  translation(tosa.Variable, (op, t) => {
    const [type, value] = [plainType(tosa.variableType(op)), op.initialValue && signless(op.initialValue)];
    return t.builder.create(ml.Global, { symName: op.symName, symVisibility: 'public', isMutable: true, type, value })
      .results;
  }),
  translation(tosa.VariableRead, (op, t) =>
    t.builder.emit(ml.GlobalLoad, { global: SymbolRefAttr.get(op.variable), result: heldType(op, op.variable) }),
  ),
  translation(tosa.VariableWrite, (op, t) => {
    const value = tensor.castTo(t.builder, t.plain(op.input1), heldType(op, op.variable));
    return t.builder.create(ml.GlobalStore, { global: SymbolRefAttr.get(op.variable), value }).results;
  }),
];
