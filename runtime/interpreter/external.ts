import type { Machine, Operation, RuntimeValue } from '../../ir/index.ts';

export interface Host extends Machine {
  writeError(text: string): void;
}

/** Stands in for a function that the program only declares. */
export type ExternalFunction = (
  args: readonly RuntimeValue[],
  machine: Host,
  declaration: Operation,
) => readonly RuntimeValue[];
