import { NativeError } from './errors.ts';
import { callback, koffi, type Pointer, register } from './ffi.ts';
import { check, handleFatalErrors, libLLVM, memoryBuffer, outPointer, takeMessage } from './library.ts';
import { type CodeTarget, Machine, type OptLevel } from './machine.ts';
import { hasMaskCasts, splitMaskCasts, supplyMissingOperations } from './missing-operations.ts';
import { undefinedSymbols } from './object-symbols.ts';

const sourceName = '<llvm-ir>';
const FileType = { assembly: 0, object: 1 };
const errorSeverity = 0;
const verifierReturnsStatus = 2;

/** Errors that LLVM reported to a context. Without a handler it would print them and end the process. */
const reportedErrors: string[] = [];
let diagnosticHandler: Pointer | undefined;

function recordDiagnostic(info: Pointer): void {
  const { api } = libLLVM();
  if (api.GetDiagInfoSeverity(info) === errorSeverity)
    reportedErrors.push(takeMessage(api.GetDiagInfoDescription(info)));
}

function throwReportedErrors(): void {
  const errors = reportedErrors.splice(0);
  if (errors.length > 0) throw new NativeError(`LLVM cannot compile this program: ${errors.join('\n').trimEnd()}`);
}

/**
 * `default<On>` decides by its level whether to vectorize, whatever the pass builder's options say. The other choice
 * is had from the part of the pipeline before the vectorizers, and the clean-up that would follow them.
 */
function pipeline(optLevel: OptLevel, vectorize: boolean): string {
  if (vectorize === optLevel >= 2) return `default<O${optLevel}>`;
  // Named in a pipeline, a newer instcombine aborts unless one round reaches a fixed point.
  const combine = libLLVM().version >= 18 ? 'instcombine<no-verify-fixpoint>' : 'instcombine';
  const passes = [
    'loop(loop-rotate)',
    ...(vectorize ? ['loop-vectorize', 'slp-vectorizer'] : []),
    'vector-combine',
    `loop-unroll<O${optLevel}>`,
    'sroa',
    combine,
    'loop-mssa(licm)',
    'alignment-from-assumptions',
    'div-rem-pairs',
    'simplifycfg',
  ];
  return `thinlto-pre-link<O${optLevel}>,function(${passes.join(',')}),globaldce`;
}

/**
 * With AVX-512, LLVM 22 aborts when it takes the lane out of a logical op on one-lane masks. With pieces as large as
 * these, the scalarizer splits only vectors of one lane and of pointers.
 */
const scalarizeSingleLanes = 'function(scalarizer<min-bits=1000000000>)';
const firstWithScalarizerOptions = 20;

export interface ObjectCode {
  readonly bytes: Uint8Array;
  /** The symbols that it uses and does not define, with the helpers that the code generator chose to call. */
  readonly needs: readonly string[];
}

/** A verified LLVM module, for the time of one `withModule` call. */
export class LlvmModule {
  readonly ref: Pointer;
  readonly machine: Machine;
  private readonly context: Pointer;
  private readonly hasMatrices: boolean;
  private readonly hasOneLaneMasks: boolean;
  private readonly hasHalves: boolean;

  constructor(context: Pointer, machine: Machine, text: string) {
    this.context = context;
    this.machine = machine;
    this.hasMatrices = text.includes('@llvm.matrix.');
    this.hasOneLaneMasks = text.includes('<1 x i1>');
    this.hasHalves = /\b(half|bfloat)\b/.test(text);
    this.ref = this.parse(supplyMissingOperations(text, libLLVM().version, machine));
  }

  private parse(text: string): Pointer {
    const { api } = libLLVM();
    // The parser takes default alignments from the layout, so it must see the layout first.
    const source = Buffer.from(`target datalayout = "${this.machine.dataLayout}"\n${text}`);
    const [parsed, message] = [outPointer(), outPointer()];
    if (api.ParseIRInContext(this.context, memoryBuffer(source, sourceName), parsed, message)) {
      const report = takeMessage(message[0]).replace(
        /:(\d+):(\d+): error:/,
        (_, line, column) => `:${line - 1}:${column}:`,
      );
      throw new NativeError(`invalid LLVM IR: ${report.trimEnd()}`);
    }
    const module = parsed[0];
    api.SetTarget(module, this.machine.triple);
    api.SetDataLayout(module, this.machine.dataLayout);
    api.SetSourceFileName(module, sourceName, sourceName.length);
    const broken = api.VerifyModule(module, verifierReturnsStatus, message);
    const report = takeMessage(message[0]);
    if (broken) throw new NativeError(`invalid LLVM IR: ${report.trimEnd()}`);
    return module;
  }

  /** Gives a global, which the text declares as an array of that many bytes, its contents. */
  initialize(name: string, bytes: Uint8Array): void {
    const { api } = libLLVM();
    const global = api.GetNamedGlobal(this.ref, name);
    if (!global) throw new NativeError(`there is no global '${name}' to put data in`);
    api.SetInitializer(global, api.ConstStringInContext(this.context, bytes, bytes.length, 1));
  }

  /** Adds the definitions of another module. */
  link(text: string): void {
    libLLVM().api.LinkModules2(this.ref, this.parse(text));
    throwReportedErrors();
  }

  *functions(): Generator<Pointer> {
    const { api } = libLLVM();
    for (let fn = api.GetFirstFunction(this.ref); fn; fn = api.GetNextFunction(fn)) yield fn;
  }

  /** Runs LLVM's pipeline for the machine's level; `vectorize` turns on its loop and SLP vectorizers. */
  optimize(vectorize: boolean): void {
    const { api, version } = libLLVM();
    const { isX86, optLevel } = this.machine;
    for (const fn of isX86 ? this.functions() : []) {
      if (api.IsDeclaration(fn)) continue;
      // LLVM would otherwise keep to half of an AVX-512 register on many processors.
      api.AddTargetDependentFunctionAttr(fn, 'prefer-vector-width', '512');
      // A large frame must touch the stack's guard page, not leap over it into other memory.
      api.AddTargetDependentFunctionAttr(fn, 'probe-stack', 'inline-asm');
    }
    // No code generator takes the matrix intrinsics, and no default pipeline expands them.
    const passes = this.hasMatrices ? ['function(lower-matrix-intrinsics)'] : [];
    if (optLevel > 0) passes.push(pipeline(optLevel, vectorize));
    if (isX86 && this.hasOneLaneMasks && version >= firstWithScalarizerOptions) passes.push(scalarizeSingleLanes);
    if (passes.length === 0) return;
    const options = api.CreatePassBuilderOptions();
    const error = api.RunPasses(this.ref, passes.join(','), this.machine.ref, options);
    api.DisposePassBuilderOptions(options);
    throwReportedErrors();
    check(error, 'LLVM cannot optimize this program');
  }

  print(): string {
    return takeMessage(libLLVM().api.PrintModuleToString(this.ref));
  }

  assembly(): string {
    return new TextDecoder().decode(this.emit(FileType.assembly));
  }

  object(): ObjectCode {
    const bytes = this.emit(FileType.object);
    const symbols = undefinedSymbols(bytes).filter((name) => name !== sourceName);
    return { bytes, needs: this.machine.isDarwin ? symbols.map((name) => name.replace(/^_/, '')) : symbols };
  }

  /** Only functions are printed to find out, since constants may be huge. */
  private castsMasksToHalves(): boolean {
    const print = (fn: Pointer): string => takeMessage(libLLVM().api.PrintValueToString(fn));
    return this.machine.isX86 && this.hasHalves && [...this.functions()].some((fn) => hasMaskCasts(print(fn)));
  }

  private emit(fileType: number): Uint8Array {
    const { api } = libLLVM();
    const [buffer, message] = [outPointer(), outPointer()];
    // Code generation rewrites the module that it is given.
    const copy = this.castsMasksToHalves() ? this.parse(splitMaskCasts(this.print())) : api.CloneModule(this.ref);
    const failed = api.TargetMachineEmitToMemoryBuffer(this.machine.ref, copy, fileType, message, buffer);
    api.DisposeModule(copy);
    const bytes = new Uint8Array(
      koffi().view(api.GetBufferStart(buffer[0]), Number(api.GetBufferSize(buffer[0]))),
    ).slice();
    api.DisposeMemoryBuffer(buffer[0]);
    throwReportedErrors();
    if (failed) throw new NativeError(`LLVM cannot compile this program: ${takeMessage(message[0])}`);
    return bytes;
  }
}

export interface ModuleSettings {
  readonly target: CodeTarget;
  readonly optLevel: OptLevel;
  readonly use: 'jit' | 'file';
  readonly data?: ReadonlyMap<string, Uint8Array>;
}

/** Parses and verifies `text`, lends the module to `work`, and frees all that LLVM allocated for it. */
export function withModule<Result>(
  text: string,
  settings: ModuleSettings,
  work: (module: LlvmModule) => Result,
): Result {
  const { api } = libLLVM();
  handleFatalErrors();
  // With AVX-512, LLVM's quick instruction selector aborts on a mask that is returned.
  const mayBeQuick = !/^ *ret .* x i1>/m.test(text);
  const machine = new Machine(settings.target, settings.optLevel, settings.use, mayBeQuick);
  const context = api.ContextCreate();
  diagnosticHandler ??= register(callback(['void', 'ref', 'ptr'], recordDiagnostic));
  api.ContextSetDiagnosticHandler(context, diagnosticHandler, null);
  try {
    const module = new LlvmModule(context, machine, text);
    for (const [name, bytes] of settings.data ?? []) module.initialize(name, bytes);
    return work(module);
  } finally {
    api.ContextDispose(context);
    machine.dispose();
  }
}
