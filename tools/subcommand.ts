import { join } from 'node:path';
import type { Command } from './io.ts';

export interface Subcommand {
  readonly summary: string;
  /** Other programs' names for it, which lit tests may use. */
  readonly standsInFor?: readonly string[];
  /** It needs no passes, or loads them itself. */
  readonly startsBare?: boolean;
  /** Whether lit must give this invocation a process of its own, because it could abort or write past its `Io`. */
  needsOwnProcess?(args: readonly string[]): boolean;
  load(): Promise<Command>;
}

/** The whole command, as it is handed to a subcommand that runs others. */
export interface Terrace {
  readonly main: Command;
  readonly subcommands: ReadonlyMap<string, Subcommand>;
}

/** The status after a fault in Terrace itself (`EX_SOFTWARE`). It is not 1, so that no test takes it for a diagnostic. */
export const INTERNAL_ERROR = 70;

/** The built `terrace` executable, which lies beside the folder that holds this code. */
export function executablePath(): string {
  return join(__dirname, '../terrace.cjs');
}
