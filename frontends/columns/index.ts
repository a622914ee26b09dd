/** `terrace-ir/columns`: formulas, filters and small functions over typed arrays and Arrow columns. */
export { FormulaError } from './errors.ts';
export { toArrowTable, toArrowVector } from './host/arrow-output.ts';
export { compile, evaluate, inputTypes } from './host/cache.ts';
export { Column, type Datum } from './host/column.ts';
export { Context, type Limits } from './host/context.ts';
export type { CompileOptions, Formula, RunOptions } from './host/formula.ts';
export type { Functions, RegisteredFunction } from './host/functions.ts';
export type { Data } from './host/inputs.ts';
export type { Result } from './host/invocation.ts';
export { PreciseDate } from './host/times.ts';
export type { DataType } from './types.ts';
