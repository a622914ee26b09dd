import { Location } from './location.ts';
import { InvalidParameters } from './support/invalid-parameters.ts';

export type Severity = 'error' | 'warning' | 'remark' | 'note';

/** A location, or anything that has one: an op or a value. */
export type Place = Location | { readonly loc: Location };

/** A message about a place in the IR, with its notes. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly loc: Location;
  readonly message: string;
  readonly notes: readonly Diagnostic[];
}

/** Makes a diagnostic without reporting it. */
export function diagnostic(severity: Severity, place: Place, message: string, ...notes: Diagnostic[]): Diagnostic {
  return { severity, loc: place instanceof Location ? place : place.loc, message, notes };
}

/** A note, to hand to `fail` or `report`. */
export function note(place: Place, message: string): Diagnostic {
  return diagnostic('note', place, message);
}

/** The IR or its text is at fault, as opposed to the compiler. */
export class DiagnosticError extends Error {
  override readonly name = 'DiagnosticError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('').trimEnd());
  }
}

/** Stops the parser, pass or program with an error at `place`. */
export function fail(place: Place, message: string, ...notes: Diagnostic[]): never {
  throw new DiagnosticError([diagnostic('error', place, message, ...notes)]);
}

/** @internal Throws `error` again. If it is about a type that cannot exist, it becomes an error at `place`. */
export function blame(error: unknown, place: Place, culprit: string): never {
  if (error instanceof InvalidParameters) fail(place, `${culprit} needs what cannot exist: ${error.message}`);
  throw error;
}

const MOST_SHOWN_COLUMNS = 200;

/** Control characters would act on the terminal. Tabs stay, so that a caret lines up. */
const printable = (text: string): string => text.replace(/[^\t\P{Cc}]/gu, '\ufffd');

/** `file:line:column: error: message`, the source line and a caret, then the notes likewise. */
export function formatDiagnostic({ severity, loc, message, notes }: Diagnostic): string {
  const { position, label } = loc;
  const name = label ? `${printable(label)}: ` : '';
  const place = position ? `${position.file}:${position.line}:${position.column}: ` : name;
  const excerpt = position?.source ? markColumn(position.source.line(position.line), position.column - 1) : '';
  return `${place}${severity}: ${message}\n${excerpt}${notes.map(formatDiagnostic).join('')}`;
}

function markColumn(line: string, column: number): string {
  const start = column < MOST_SHOWN_COLUMNS ? 0 : column - MOST_SHOWN_COLUMNS / 2;
  const end = start + MOST_SHOWN_COLUMNS;
  const before = (start > 0 ? '...' : '') + line.slice(start, column);
  const shown = `${before}${line.slice(column, end)}${end < line.length ? '...' : ''}`;
  return `${printable(shown)}\n${before.replace(/[^\t]/gu, ' ')}^\n`;
}

export type DiagnosticHandler = (diagnostic: Diagnostic) => void;

let handler: DiagnosticHandler = (reported) => console.error(formatDiagnostic(reported).trimEnd());

/** Reports a diagnostic that does not stop the work, such as a remark. */
export function report(severity: Severity, place: Place, message: string, ...notes: Diagnostic[]): void {
  handler(diagnostic(severity, place, message, ...notes));
}

/** Sends all that `work` reports to `receiver`. */
export function withDiagnostics<Result>(receiver: DiagnosticHandler, work: () => Result): Result {
  const outer = handler;
  handler = receiver;
  try {
    return work();
  } finally {
    handler = outer;
  }
}
