import {
  CachedSyntax,
  type Declared,
  defineOp,
  type Hooks,
  type NoFields,
  type OpDef,
  type Props,
  Pure,
  type Slots,
} from '../../ir/index.ts';
import { operatorSyntax } from './syntax.ts';

/** The fields of an operator. */
export type Operator<O, R, P = NoFields> = Declared<O, R, P, NoFields, NoFields>;

/** Declares `tosa.name`, a pure op with the usual syntax. */
export function defineOperator<O extends Slots, R extends Slots, P extends Props = NoFields>(
  name: string,
  spec: { operands: O; results: R; props?: P } & NoInfer<Hooks<Operator<O, R, P>>>,
): OpDef<Operator<O, R, P>> {
  const traits = Pure | CachedSyntax | (spec.traits ?? 0);
  return defineOp<O, R, P>(`tosa.${name}`, { ...spec, traits, syntax: operatorSyntax });
}
