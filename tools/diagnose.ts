import { type Diagnostic, DiagnosticError, formatDiagnostic, withDiagnostics } from '../ir/diagnostics.ts';
import type { Io } from './io.ts';

/** Runs `work`, handing `receive` all that it reports and the errors that stop it. Gives undefined after any error. */
export function collectDiagnostics<Result>(
  receive: (found: Diagnostic) => void,
  work: () => Result,
): Result | undefined {
  let hasFailed = false;
  const handle = (found: Diagnostic): void => {
    hasFailed ||= found.severity === 'error';
    receive(found);
  };
  try {
    const result = withDiagnostics(handle, work);
    return hasFailed ? undefined : result;
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    error.diagnostics.forEach(handle);
    return undefined;
  }
}

/** Like `collectDiagnostics`, showing each on standard error. */
export function showDiagnostics<Result>(io: Io, work: () => Result): Result | undefined {
  return collectDiagnostics((found) => io.stderr(formatDiagnostic(found)), work);
}
