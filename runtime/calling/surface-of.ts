/** Reads a module's surface off its ops. */
import * as quant from '../../dialects/quant/index.ts';
import {
  elementTypeOf,
  FunctionLike,
  type FunctionView,
  IntegerType,
  type ModuleOp,
  type Type,
  visibilityOf,
  withElementType,
} from '../../ir/index.ts';
import { ownedResults } from './ownership.ts';
import { requirementsOf } from './requirements.ts';
import type { Entry, Signature } from './signature.ts';
import type { Surface } from './surface.ts';
import { isPassedType } from './values.ts';

/** Quantized values cross as the integers that store them. Going in, those are bits, which either kind of array holds. */
export function asStored(type: Type, isOutgoing: boolean): Type {
  const storage = quant.storageOf(elementTypeOf(type));
  if (!storage) return type;
  return withElementType(
    type,
    IntegerType.get(storage.width, isOutgoing && !storage.isSigned ? 'unsigned' : 'signless'),
  );
}

function signatureOf(view: FunctionView): Signature | string {
  const { name, body } = view;
  const inputs = view.inputs.map((type) => asStored(type, body.isEmpty));
  const results = view.results.map((type) => asStored(type, !body.isEmpty));
  const other = [...inputs, ...results].find((type) => !isPassedType(type));
  if (other) return `JavaScript has no value for the type ${other} in the signature of @${name}`;
  return { name, inputs: inputs.filter(isPassedType), results: results.filter(isPassedType) };
}

export function surfaceOf(module: ModuleOp): Surface {
  const functions = module.body.entry.ops.flatMap((op) => {
    const view = FunctionLike.of(op);
    return view ? [{ op, view }] : [];
  });
  const entryOf = ({ op, view }: (typeof functions)[number]): Entry | string => {
    if (view.body.isEmpty) return `@${view.name} has no body`;
    if (visibilityOf(op) !== 'public') return `@${view.name} is not public`;
    const signature = signatureOf(view);
    if (typeof signature === 'string') return signature;
    return { ...signature, requirements: requirementsOf(view.body.entry), owned: ownedResults(op, view.results) };
  };
  return {
    entries: functions.map((fn) => [fn.view.name, entryOf(fn)]),
    declared: functions.filter(({ view }) => view.body.isEmpty).map(({ view }) => [view.name, signatureOf(view)]),
  };
}
