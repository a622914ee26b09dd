import * as func from '../../dialects/func/index.ts';
import type { Operation } from '../../ir/index.ts';

/** On a function: it is an outlined kernel, so only plain calls reach it, and it touches only the buffers that they pass. */
export const KERNEL_ATTR = 'terrace.kernel';

export const isKernelFunction = (op: Operation | undefined): op is func.FuncOp =>
  op?.def === func.Func && op.attrs.has(KERNEL_ATTR);
