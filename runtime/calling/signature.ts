import { counted, didYouMean, IntegerType, index, isNumberType, type NumberType } from '../../ir/index.ts';
import { checkFor, checkScalar } from './arguments.ts';
import { checkOf, type Requirement } from './measures.ts';
import { passesNarrowArrays, withExtendedCopies } from './narrow.ts';
import { CallError, type Checked, type PassedType, toScalar } from './values.ts';

export interface Signature {
  readonly name: string;
  readonly inputs: readonly PassedType[];
  readonly results: readonly PassedType[];
}

export interface Entry extends Signature {
  readonly requirements: readonly Requirement[];
  /** The positions of the results that the caller must free. */
  readonly owned: readonly number[];
}

/** Stands in for a function that the program only declares. An array is the program's own memory, lent for the call. */
export type External = (...args: never[]) => unknown;

export interface HostFunction extends Signature {
  call(args: readonly Checked[]): (number | bigint)[];
}

/** Gives a function that checks the arguments of a call, and throws a `CallError` if they do not fit. */
export function argumentChecker(
  { name, inputs, requirements }: Entry,
  indexWidth: number,
): (args: readonly unknown[]) => Checked[] {
  const checks = inputs.map((type) => checkFor(type === index ? IntegerType.get(indexWidth, 'signed') : type));
  const jointChecks = requirements.map(checkOf);
  return (args) => {
    if (args.length !== inputs.length)
      throw new CallError(`@${name} takes ${counted(inputs.length, 'argument')}, but was given ${args.length}`);
    const checked = new Array<Checked>(checks.length);
    for (let i = 0; i < checks.length; i++) {
      const value = checks[i](args[i]);
      if (typeof value === 'string') throw new CallError(`argument ${i} of @${name}, of type ${inputs[i]}, ${value}`);
      checked[i] = value;
    }
    for (const check of jointChecks) {
      const cause = check(checked);
      if (cause) throw new CallError(`the arguments of @${name} do not fit together\n${cause}`);
    }
    return checked;
  };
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

export function hostFunctionsOf(
  declared: ReadonlyMap<string, Signature | string>,
  externals: Readonly<Record<string, External>>,
): HostFunction[] {
  return Object.entries(externals).map(([name, external]) => {
    const signature = declared.get(name);
    if (!signature)
      throw new CallError(`the module declares no external function @${name}${didYouMean(name, declared.keys())}`);
    if (typeof external !== 'function') throw new CallError(`the external @${name} must be a function`);
    if (typeof signature === 'string') throw new CallError(signature);
    return hostFunction(signature, external);
  });
}
