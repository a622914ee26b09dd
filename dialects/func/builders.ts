import { type Builder, endOf, FunctionType, NONE, type Type, typesOf, update, type Value } from '../../ir/index.ts';
import { Func, type FuncOp, Return } from './functions.ts';

type ValuesOf<Types extends readonly Type[]> = { [I in keyof Types]: Value<Types[I]> };

/** A public function. It returns what `body` gives, and its result types follow from that. */
export function buildFunc<const Inputs extends readonly Type[]>(
  builder: Builder,
  name: string,
  inputs: Inputs,
  body: (...args: ValuesOf<Inputs>) => readonly Value[] | undefined | void,
): FuncOp;
export function buildFunc(
  builder: Builder,
  name: string,
  inputs: readonly Type[],
  body: (...args: Value[]) => readonly Value[] | undefined | void,
): FuncOp {
  const op = builder.create(Func, {
    symName: name,
    functionType: FunctionType.get(inputs, NONE),
    body: builder.region(inputs),
  });
  // The function is in place first, so that folds and analyses in its body can see it.
  const { operands } = builder.at(endOf(op.body.entry), () =>
    builder.create(Return, { operands: body(...op.body.args) ?? NONE }),
  );
  return update(op, { functionType: FunctionType.get(inputs, typesOf(operands)) });
}
