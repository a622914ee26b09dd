/** `terrace-ir/jit`: native code in this process. It needs Node. */
import '../passes/index.ts';

export { type CompileOptions, compile } from '../runtime/calling/compile.ts';
export { emitCode } from '../runtime/calling/emit.ts';
export { type LlvmBindings, toLlvmModule } from '../runtime/calling/llvm-bindings.ts';
export { hostTarget } from '../runtime/host.ts';
export { NativeError, ProgramAbortedError, whyNoLLVM } from '../runtime/llvm/index.ts';
