import * as func from '../dialects/func/index.ts';
import * as llvm from '../dialects/llvm/index.ts';
import {
  Builder,
  counted,
  Dim,
  didYouMean,
  endOf,
  FunctionLike,
  FunctionType,
  fail,
  freshSymbolName,
  i8,
  isNumberType,
  lookupSymbol,
  type ModuleOp,
  type NumberType,
  type Operation,
  type PipelineOptions,
  type RuntimeValue,
  readNumber,
  runPasses,
  type Step,
  strideInBytes,
  symbolNameOf,
  UnrealizedCast,
} from '../ir/index.ts';
import '../passes/index.ts';
import { fixVscale } from '../passes/lowering/index.ts';
import { packedType } from '../passes/lowering/llvm/types.ts';
import { userDialectSteps } from '../passes/pipelines/descent.ts';
import { lowerToLlvm } from '../passes/pipelines/index.ts';
import { optimize } from '../passes/pipelines/optimize.ts';
import type { Target } from '../passes/target/target.ts';
import { exportLlvmIr, exportWithData } from './export/index.ts';
import { hostTarget } from './host.ts';
import { Interpreter } from './interpreter/interpreter.ts';
import { type JitOptions, MissingSymbolError, NativeProgram, type OptLevel } from './llvm/index.ts';

export interface CompileOptions extends PipelineOptions {
  /** The host by default. */
  readonly target?: Target;
  /** 0 by default. */
  readonly optLevel?: OptLevel;
  readonly threads?: number;
  /** Keeps level 3 from fusing multiplies with adds, and from reordering sums and products of floats. */
  readonly strictFp?: boolean;
  /** Fixes the size of scalable vectors. On a target without them it is 1 by default. */
  readonly vscale?: number;
  /** From level 2: forces the lanes of the loop vectorizer, which 1 turns off, and has it remark on each loop. */
  readonly loopFactor?: number;
  readonly explainLoops?: boolean;
  /** Whether LLVM's own vectorizers run; by default they do from level 2. */
  readonly vectorize?: boolean;
  /** Asserts that indices and sizes are valid. */
  readonly checkBounds?: boolean;
}

/** The passes that take a module to the llvm dialect. */
export function compilationSteps(options: CompileOptions): Step[] {
  const {
    target = hostTarget(),
    optLevel = 0,
    threads = target.cores,
    vscale,
    strictFp = false,
    checkBounds = false,
  } = options;
  const loops = {
    loopFactor: options.loopFactor ? Dim.get(options.loopFactor) : undefined,
    explainLoops: options.explainLoops ?? false,
  };
  const fixed = vscale ?? (target.scalable ? undefined : 1);
  return [
    ...userDialectSteps(),
    ...(fixed === undefined ? [] : [fixVscale.with({ vscale: fixed })]),
    ...(optLevel >= 2
      ? [optimize.with({ target, threads, fastMath: optLevel === 3 && !strictFp, ...loops, checkBounds })]
      : []),
    lowerToLlvm.with({ threads, checkBounds: checkBounds && optLevel < 2 }),
  ];
}

/** Lowers the module in place, and gives its LLVM IR. */
export function compileToLlvmIr(module: ModuleOp, options: CompileOptions = {}): string {
  runPasses(module, compilationSteps(options), options);
  return exportLlvmIr(module);
}

export type NativeOptions = CompileOptions & Omit<JitOptions, 'target'>;

/** Lowers the module in place, and loads its code into this process. */
export function compileToNative(module: ModuleOp, options: NativeOptions = {}): NativeProgram {
  runPasses(module, compilationSteps(options), options);
  return loadLowered(module, options);
}

/** Loads a module of the llvm dialect into this process. */
export function loadLowered(module: ModuleOp, options: NativeOptions): NativeProgram {
  const { text, data } = exportWithData(module);
  try {
    return new NativeProgram(text, { ...options, data });
  } catch (error) {
    const declaration = error instanceof MissingSymbolError && lookupSymbol(module, error.symbols[0]);
    if (declaration) fail(declaration, error.message);
    throw error;
  }
}

export interface RunOptions extends NativeOptions {
  readonly engine: 'native' | 'interpret';
  /** What the interpreter makes of heap memory that is never freed; a warning by default. */
  readonly leaks?: 'warning' | 'error' | 'ignore';
  /** Takes what the user should be told. */
  readonly notice?: (text: string) => void;
}

/** A function that can start a program: it has a body, takes nothing and returns numbers. */
export function findEntry(module: ModuleOp, name: string): { op: Operation; results: readonly NumberType[] } {
  const op = lookupSymbol(module, name);
  const view = FunctionLike.of(op);
  if (!op || !view) {
    const names = module.body.entry.ops.flatMap((other) => FunctionLike.of(other)?.name ?? []);
    return fail(op ?? module, `there is no function @${name}${didYouMean(name, names)}`);
  }
  if (view.body.isEmpty) fail(op, `@${name} has no body to run`);
  if (view.inputs.length > 0)
    fail(op, `@${name} cannot start a program, since it takes ${counted(view.inputs.length, 'argument')}`);
  const other = view.results.find((type) => !isNumberType(type));
  if (other) fail(op, `@${name} cannot start a program, since it returns ${other} and not a number`);
  return { op, results: view.results.filter(isNumberType) };
}

/** Adds a function that calls the entry and stores its results a slot apart, whatever their types and its linkage. */
function addStarter(module: ModuleOp, entry: Operation, results: readonly NumberType[], slotBytes: number): string {
  const symName = freshSymbolName(module, 'terrace.start');
  const b = new Builder(endOf(module.body.entry), entry.loc);
  const body = b.region([llvm.ptr], ([base]) => {
    const callee = symbolNameOf(entry) ?? '';
    const call = entry.is(llvm.Func)
      ? b.create(llvm.Call, { callee, result: results[0], CConv: entry.CConv })
      : b.create(func.Call, { callee, results });
    for (const result of call.results) {
      const addr = b.emit(llvm.GEP, {
        base,
        elemType: i8,
        rawConstantIndices: [result.index * slotBytes],
        res: llvm.ptr,
      });
      const type = packedType(result.type);
      const value =
        type === result.type ? result : b.create(UnrealizedCast, { inputs: [result], outputs: [type] }).outputs[0];
      b.create(llvm.Store, { value, addr, alignment: 1 });
    }
    b.create(func.Return, {});
  });
  b.create(func.Func, { symName, functionType: FunctionType.get([llvm.ptr], []), body });
  return symName;
}

function runNatively(module: ModuleOp, name: string, options: RunOptions): RuntimeValue[] {
  const { op, results } = findEntry(module, name);
  const slotBytes = Math.max(0, ...results.map((type) => strideInBytes(type)));
  const starter = addStarter(module, op, results, slotBytes);
  const program = compileToNative(module, options);
  try {
    for (const text of program.notices) options.notice?.(text);
    const slots = new Uint8Array(Math.max(1, results.length * slotBytes));
    program.function(starter, 'void', ['ptr'])(slots);
    return results.map((type, i) => readNumber(new DataView(slots.buffer), i * slotBytes, type));
  } finally {
    program.dispose();
  }
}

/** Runs a function that takes nothing, and gives its results. The native engine lowers the module in place. */
export function execute(module: ModuleOp, name: string, options: RunOptions): readonly RuntimeValue[] {
  if (options.engine === 'native') return runNatively(module, name, options);
  const interpreter = new Interpreter({
    vscale: options.vscale,
    write: options.output,
    writeError: options.errorOutput,
  });
  const results = interpreter.invoke(findEntry(module, name).op, []);
  if (options.leaks !== 'ignore') interpreter.reportLeaks(options.leaks ?? 'warning');
  return results;
}
