/** Runs a function on made-up inputs, and notes all that its caller could see. */
import { changeRepresentation } from '../../dialects/llvm/meaning/casts.ts';
import {
  asGrid,
  CannotRun,
  DialectType,
  elementTypeOf,
  FunctionLike,
  type FunctionView,
  fault,
  giveUp,
  isArrayType,
  isMemRefType,
  isTensorType,
  type Machine,
  MemRef,
  type Operation,
  Poison,
  type RuntimeValue,
  shapesCompatible,
  symbolNameOf,
  type Type,
  typesOf,
  UndefinedBehavior,
} from '../../ir/index.ts';
import type { ExternalFunction } from '../interpreter/external.ts';
import { Interpreter, RunError } from '../interpreter/interpreter.ts';
import { bufferHolding, Inputs, type Trial } from './inputs.ts';

/** What both versions of a function are run with. It comes from the earlier one. */
export interface Setting {
  readonly signature: Pick<FunctionView, 'inputs' | 'results'>;
  readonly knownSizes: readonly number[];
  /** Floats may be rounded differently, and need not be finite. */
  readonly isApproximate: boolean;
}

export interface Observation {
  readonly label: string;
  readonly value: RuntimeValue | string;
  readonly type?: Type;
}

export type Outcome =
  | {
      readonly kind: 'finished';
      readonly inputs: readonly RuntimeValue[];
      /** The calls of unknown functions and ops, each followed by its arguments. */
      readonly calls: readonly Observation[];
      /** The results, the text printed and the final contents of buffers. */
      readonly seen: readonly Observation[];
      readonly entered: ReadonlySet<Operation>;
    }
  | { readonly kind: 'undefined' | 'unknown'; readonly why: string };
export type Finished = Extract<Outcome, { kind: 'finished' }>;

const FREED = new Poison('freed memory');

const contentsOf = (value: RuntimeValue): RuntimeValue =>
  value instanceof MemRef ? (value.allocation.isLive ? value.toGrid() : FREED) : value;

/** The two differ at most as bufferization makes them. */
function correspond(a: Type, b: Type): boolean {
  if (a === b) return true;
  const holdsArray = (type: Type): boolean => isTensorType(type) || isMemRefType(type);
  if (!holdsArray(a) || !holdsArray(b) || elementTypeOf(a) !== elementTypeOf(b)) return false;
  return !isArrayType(a) || !isArrayType(b) || shapesCompatible(a.shape, b.shape);
}

const allCorrespond = (a: readonly Type[], b: readonly Type[]): boolean =>
  a.length === b.length && a.every((type, i) => correspond(type, b[i]));

/** How the llvm dialect holds values is known. A lowering may hold those of any other dialect as it likes. */
const isOwnType = (type: Type): boolean => type instanceof DialectType && !type.def.name.startsWith('llvm.');

function placed(value: RuntimeValue, type: Type, { seed }: Trial, machine: Machine): RuntimeValue {
  if (!isMemRefType(type)) return value;
  return (
    bufferHolding(asGrid(value), type, type.element, seed % 3, machine) ?? fault(`the elements of ${type} overlap`)
  );
}

/** Where a printed buffer lies is for passes to choose. */
const withoutPlacement = (text: string): string =>
  text.replace(/base@ = 0x\w+ (rank = \d+) offset = \S+ (sizes = \[.*?\]) strides = \[.*?\]/g, '$1 $2');

/** Clocks that tick once at each reading, so that two runs see the same times. */
function steadyClocks(): Map<string, ExternalFunction> {
  let ticks = 0;
  const nanoTime: ExternalFunction = () => [BigInt(++ticks)];
  return new Map([
    ['rtclock', () => [++ticks]],
    ['nanoTime', nanoTime],
    ['_mlir_ciface_nanoTime', nanoTime],
  ]);
}

function run(func: Operation, view: FunctionView, setting: Setting, trial: Trial, stepLimit: number): Finished {
  const { signature } = setting;
  const source = new Inputs(trial, setting.knownSizes, !setting.isApproximate);
  const calls: Observation[] = [];
  let printed = '';
  const interpreter = new Interpreter({
    vscale: trial.vscale,
    stepLimit,
    externals: steadyClocks(),
    write: (text) => {
      printed += text;
    },
    opaque(op, args, machine) {
      const callee = FunctionLike.of(op);
      const name = callee ? `@${callee.name}` : `'${op.name}'`;
      const types = callee?.inputs ?? typesOf(op.operands);
      calls.push({ label: 'the next call', value: name });
      calls.push(
        ...args.map((arg, i) => ({ label: `operand ${i} of ${name}`, value: contentsOf(arg), type: types[i] })),
      );
      return (callee?.results ?? typesOf(op.results)).map((type) => placed(source.valueOf(type), type, trial, machine));
    },
  });
  const inputs = signature.inputs.map((type) => source.valueOf(type));
  const keepsInputs = allCorrespond(signature.inputs, view.inputs);
  const keepsResults = allCorrespond(signature.results, view.results);
  const replaced = [...(keepsInputs ? [] : signature.inputs), ...(keepsResults ? [] : signature.results)].find(
    isOwnType,
  );
  if (replaced) giveUp(`nothing says which new values stand for one of ${replaced}`);
  const given = inputs.map((value, i) => placed(value, (keepsInputs ? view : signature).inputs[i], trial, interpreter));
  const args = keepsInputs ? given : changeRepresentation(given, signature.inputs, view.inputs, interpreter);
  const returned = interpreter.invoke(func, args);
  const results = keepsResults
    ? returned
    : changeRepresentation(returned, view.results, signature.results, interpreter);
  const seen: Observation[] = [
    ...results.map((value, i) => ({ label: `result ${i}`, value: contentsOf(value), type: signature.results[i] })),
    { label: 'the text printed', value: withoutPlacement(printed) },
  ];
  for (const [i, type] of signature.inputs.entries())
    if (isMemRefType(type)) seen.push({ label: `argument ${i} at the end`, value: contentsOf(given[i]), type });
  for (const [global, value] of interpreter.globals) {
    if (value instanceof MemRef && !value.allocation.isReadOnly)
      seen.push({ label: `@${symbolNameOf(global)} at the end`, value: contentsOf(value), type: value.element });
  }
  return { kind: 'finished', inputs, calls, seen, entered: interpreter.entered };
}

export function observe(func: Operation, setting: Setting, trial: Trial, stepLimit: number): Outcome {
  try {
    return run(func, FunctionLike.of(func) ?? giveUp('it is no function'), setting, trial, stepLimit);
  } catch (error) {
    if (error instanceof UndefinedBehavior)
      return { kind: error instanceof CannotRun ? 'unknown' : 'undefined', why: error.message };
    if (!(error instanceof RunError)) throw error;
    return { kind: error.isUndefinedBehavior ? 'undefined' : 'unknown', why: error.diagnostics[0].message };
  }
}
