/** The functions of a module as JavaScript sees them. */
import * as quant from '../../dialects/quant/index.ts';
import {
  counted,
  diagnostic,
  didYouMean,
  elementTypeOf,
  FunctionLike,
  type FunctionView,
  formatDiagnostic,
  IntegerType,
  index,
  isNumberType,
  type ModuleOp,
  type NumberType,
  type Operation,
  type Type,
  visibilityOf,
  withElementType,
} from '../../ir/index.ts';
import { type Check, checkFor, checkScalar } from './arguments.ts';
import { passesNarrowArrays, withExtendedCopies } from './narrow.ts';
import { ownedResults } from './ownership.ts';
import { type Requirement, requirementsOf } from './requirements.ts';
import { CallError, type Checked, isPassedType, type PassedType, toScalar } from './values.ts';

export interface Signature {
  readonly op: Operation;
  readonly name: string;
  readonly inputs: readonly PassedType[];
  readonly results: readonly PassedType[];
}

export interface Entry extends Signature {
  /** One for each input. */
  readonly checks: readonly Check[];
  readonly requirements: readonly Requirement[];
  /** The positions of the results that the caller must free. */
  readonly owned: readonly number[];
}

/** Stands in for a function that the program only declares. An array is the program's own memory, lent for the call. */
export type External = (...args: never[]) => unknown;

export interface HostFunction extends Signature {
  call(args: readonly Checked[]): (number | bigint)[];
}

/** Quantized values cross as the integers that store them. Going in, those are bits, which either kind of array holds. */
function asStored(type: Type, isOutgoing: boolean): Type {
  const storage = quant.storageOf(elementTypeOf(type));
  if (!storage) return type;
  return withElementType(
    type,
    IntegerType.get(storage.width, isOutgoing && !storage.isSigned ? 'unsigned' : 'signless'),
  );
}

function signatureOf(op: Operation, view: FunctionView): Signature | string {
  const { name, body } = view;
  const inputs = view.inputs.map((type) => asStored(type, body.isEmpty));
  const results = view.results.map((type) => asStored(type, !body.isEmpty));
  const other = [...inputs, ...results].find((type) => !isPassedType(type));
  if (other) return `JavaScript has no value for the type ${other} in the signature of @${name}`;
  return { op, name, inputs: inputs.filter(isPassedType), results: results.filter(isPassedType) };
}

function entryOf(op: Operation, view: FunctionView, indexWidth: number): Entry | string {
  if (view.body.isEmpty) return `@${view.name} has no body`;
  if (visibilityOf(op) !== 'public') return `@${view.name} is not public`;
  const signature = signatureOf(op, view);
  if (typeof signature === 'string') return signature;
  return {
    ...signature,
    checks: signature.inputs.map((type) => checkFor(type === index ? IntegerType.get(indexWidth, 'signed') : type)),
    requirements: requirementsOf(view.body.entry),
    owned: ownedResults(op, view.results),
  };
}

function functionsOf(module: ModuleOp): { op: Operation; view: FunctionView }[] {
  return module.body.entry.ops.flatMap((op) => {
    const view = FunctionLike.of(op);
    return view ? [{ op, view }] : [];
  });
}

/** Each function by name, or why it cannot be called. */
export function entriesOf(module: ModuleOp, indexWidth: number): Map<string, Entry | string> {
  return new Map(functionsOf(module).map(({ op, view }) => [view.name, entryOf(op, view, indexWidth)]));
}

export function checkArguments({ name, inputs, checks, requirements }: Entry, args: readonly unknown[]): Checked[] {
  if (args.length !== inputs.length)
    throw new CallError(`@${name} takes ${counted(inputs.length, 'argument')}, but was given ${args.length}`);
  const checked = new Array<Checked>(checks.length);
  for (let i = 0; i < checks.length; i++) {
    const value = checks[i](args[i]);
    if (typeof value === 'string') throw new CallError(`argument ${i} of @${name}, of type ${inputs[i]}, ${value}`);
    checked[i] = value;
  }
  for (const { op, check } of requirements) {
    const problem = check(checked);
    if (!problem) continue;
    const cause = formatDiagnostic(diagnostic('error', op, `'${op.name}' ${problem}`)).trimEnd();
    throw new CallError(`the arguments of @${name} do not fit together\n${cause}`);
  }
  return checked;
}

function checkReturned(name: string, types: readonly NumberType[], returned: unknown): (number | bigint)[] {
  const values = types.length > 1 ? returned : types.map(() => returned);
  if (!Array.isArray(values) || values.length !== types.length)
    throw new CallError(`the external @${name} must return a list of ${types.length} results`);
  return types.map((type, i) => {
    const value = checkScalar(values[i], type);
    if (typeof value === 'string')
      throw new CallError(`result ${i} of the external @${name}, of type ${type}, ${value}`);
    return value;
  });
}

function hostFunction(signature: Signature, external: External): HostFunction {
  const { name, inputs } = signature;
  const results = signature.results.filter(isNumberType);
  if (results.length < signature.results.length) throw new CallError(`the external @${name} can only return numbers`);
  const toArgument = (arg: Checked, i: number): unknown => {
    const type = inputs[i];
    return typeof arg !== 'object' && isNumberType(type) ? toScalar(arg, type) : arg;
  };
  const call: HostFunction['call'] = (args) =>
    checkReturned(name, results, Reflect.apply(external, undefined, args.map(toArgument)));
  return {
    ...signature,
    call: passesNarrowArrays(signature) ? (args) => withExtendedCopies(inputs, args, call) : call,
  };
}

export function hostFunctionsOf(module: ModuleOp, externals: Readonly<Record<string, External>>): HostFunction[] {
  const declared = functionsOf(module).filter(({ view }) => view.body.isEmpty);
  const names = declared.map(({ view }) => view.name);
  return Object.entries(externals).map(([name, external]) => {
    const found = declared[names.indexOf(name)];
    if (!found) throw new CallError(`the module declares no external function @${name}${didYouMean(name, names)}`);
    if (typeof external !== 'function') throw new CallError(`the external @${name} must be a function`);
    const signature = signatureOf(found.op, found.view);
    if (typeof signature === 'string') throw new CallError(signature);
    return hostFunction(signature, external);
  });
}
