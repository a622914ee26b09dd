/** `--verify-diagnostics`: compares what was reported with the `expected-error {{...}}` comments of the input. */
import { type Diagnostic, diagnostic } from '../../ir/diagnostics.ts';
import { type Source, SourceLocation } from '../../ir/location.ts';

interface Expectation {
  readonly severity: string;
  /** Undefined for `@unknown`. */
  readonly line: number | undefined;
  readonly text: string;
  readonly matches: (message: string) => boolean;
  readonly offset: number;
  isMet: boolean;
}

const COMMENT = /expected-(error|note|remark|warning)(-re)? *(?:@([+-]\d+|above|below|unknown))? *\{\{(.*)\}\}\s*$/;

/** With `-re`, what stands in inner double braces is a regular expression. */
function matcherFor(text: string, hasRegexes: boolean): Expectation['matches'] {
  if (!hasRegexes) return (message) => message.includes(text);
  const parts = text
    .split(/\{\{(.*?)\}\}/)
    .map((part, i) => (i % 2 === 1 ? `(?:${part})` : part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')));
  try {
    const regex = new RegExp(parts.join(''));
    return (message) => regex.test(message);
  } catch {
    // A malformed expression is then reported as an expectation that was not met.
    return () => false;
  }
}

function readExpectations(source: Source): Expectation[] {
  const lines = source.text.split('\n');
  const comments = lines.map((line) => COMMENT.exec(line));
  let lineStart = 0;
  return comments.flatMap((comment, row) => {
    const offset = lineStart + (comment?.index ?? 0);
    lineStart += lines[row].length + 1;
    if (!comment) return [];
    const [, severity, regex, where = '+0', text] = comment;
    let target = row;
    if (where === 'above' || where === 'below') while (comments[target]) target += where === 'above' ? -1 : 1;
    else target += Number(where);
    const line = where === 'unknown' ? undefined : target + source.firstLine;
    return { severity, line, text, matches: matcherFor(text, regex !== undefined), offset, isMet: false };
  });
}

/** An error for each diagnostic that was not expected, and each expectation that was not met. */
export function compareDiagnostics(
  source: Source,
  reported: readonly Diagnostic[],
  onlyExpected: boolean,
): Diagnostic[] {
  const expectations = readExpectations(source);
  const meets = ({ severity, loc, message }: Diagnostic): boolean => {
    const fitting = expectations.filter(
      (item) => item.severity === severity && item.line === loc.position?.line && item.matches(message),
    );
    const expectation = fitting.find((item) => !item.isMet) ?? fitting.at(0);
    if (expectation) expectation.isMet = true;
    return expectation !== undefined;
  };
  // Notes may be expected, but need not be: Terrace adds some that a test written for MLIR would not know of.
  for (const found of reported) found.notes.forEach(meets);
  const surprises = reported.filter((found) => !meets(found) && !onlyExpected);
  return [
    ...surprises.map(({ severity, loc, message, notes }) =>
      diagnostic('error', loc, `this ${severity} was not expected: ${message}`, ...notes),
    ),
    ...expectations
      .filter(({ isMet }) => !isMet)
      .map(({ severity, text, offset }) =>
        diagnostic('error', new SourceLocation(source, offset), `the expected ${severity} "${text}" did not come`),
      ),
  ];
}
