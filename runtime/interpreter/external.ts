import type { Machine, Operation, RuntimeValue } from '../../ir/index.ts';
import type { Output } from './printing.ts';

export interface Host extends Machine {
  writeError(text: string): void;
  readonly output: Output;
  /** Calls a function that is no part of the program, so that a fault in it is laid at the program's call. */
  callBuiltIn(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[];
}

/** Stands in for a function that the program only declares. */
export type ExternalFunction = (
  args: readonly RuntimeValue[],
  machine: Host,
  declaration: Operation,
) => readonly RuntimeValue[];
