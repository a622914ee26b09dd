import type { SourceText } from '../files.ts';
import type { Failure } from './checker.ts';
import type { Range } from './pattern.ts';
import { lineEnd, lineStart } from './search.ts';

/** How far past the start of a search to look for a near miss, in characters. */
const NEAR_MISS_WINDOW = 100_000;
const LEAST_SIMILARITY = 0.3;
const WIDEST_LINE = 240;

function letterPairs(text: string): Set<string> {
  return new Set(Array.from({ length: text.length - 1 }, (_, index) => text.slice(index, index + 2)));
}

/** The line in `searched` most like `wanted`. Shared letter pairs measure that, since regular expressions leave gaps. */
function nearestMiss(text: string, searched: Range, wanted: string): Range | undefined {
  const wantedPairs = [...letterPairs(wanted)];
  const limit = Math.min(searched.end, searched.start + NEAR_MISS_WINDOW);
  let nearest: Range | undefined;
  let bestScore = LEAST_SIMILARITY;
  for (let start = searched.start; start < limit; start = lineEnd(text, start) + 1) {
    const line = text.slice(start, Math.min(limit, lineEnd(text, start)));
    const pairs = letterPairs(line.trim());
    const shared = wantedPairs.filter((pair) => pairs.has(pair)).length;
    const score = shared / (0.8 * wantedPairs.length + 0.2 * pairs.size);
    if (score > bestScore) {
      bestScore = score;
      nearest = { start: start + line.search(/\S/), end: start + line.length };
    }
  }
  return nearest;
}

interface Mark extends Range {
  readonly label: string;
}

function marksOf({ searched, found, wanted }: Failure, text: string): Mark[] {
  const marks: Mark[] = [{ start: searched.start, end: searched.start, label: 'the search starts here' }];
  const miss = wanted === undefined ? undefined : nearestMiss(text, searched, wanted);
  if (found) marks.push({ ...found, label: 'the match' });
  if (miss) marks.push({ ...miss, label: 'the nearest miss' });
  if (!found && searched.end < text.length)
    marks.push({ start: searched.end, end: searched.end, label: 'the search ends here' });
  return marks;
}

/** A numbered line with its marks below it. Of a long line, the part round its last mark is shown. */
function markedLine(text: string, start: number, number: number, marks: readonly Mark[]): string {
  const end = lineEnd(text, start);
  const focus = marks.at(-1)?.start ?? start;
  const from = focus - start < WIDEST_LINE ? start : focus - WIDEST_LINE / 2;
  const to = Math.min(end, from + WIDEST_LINE);
  let shown = `${String(number).padStart(6)} | ${text.slice(from, to)}${to < end ? '...' : ''}\n`;
  for (const mark of marks.filter((candidate) => candidate.start >= from)) {
    const indent = text.slice(from, mark.start).replace(/[^\t]/g, ' ');
    const underline = '~'.repeat(Math.max(0, Math.min(mark.end, to) - mark.start - 1));
    shown += `       | ${indent}^${underline} ${mark.label}\n`;
  }
  return shown;
}

/** The lines of `text` that are within `context` lines of a mark. */
export function excerpt(text: string, marks: readonly Mark[], context: number): string {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  const markLines = marks.map((mark) => starts.indexOf(lineStart(text, mark.start)));
  let shown = '';
  let previous = -1;
  for (const [line, start] of starts.entries()) {
    if (start === text.length && !markLines.includes(line)) break;
    if (context !== Infinity && !markLines.some((marked) => Math.abs(marked - line) <= context)) continue;
    if (previous >= 0 && line > previous + 1) shown += '   ... |\n';
    shown += markedLine(
      text,
      start,
      line + 1,
      marks.filter((_, index) => markLines[index] === line),
    );
    previous = line;
  }
  return shown;
}

/** The failed check, its variables' values and, given a number of `context` lines, the marked input. */
export function describeFailure(failure: Failure, input: SourceText, context: number | undefined): string {
  const { check, reason, bindings } = failure;
  let report = `${check.place}: error: ${check.directive}: ${reason}\n  ${check.directive}: ${check.pattern.text}\n`;
  for (const [spelling, value] of new Map(bindings)) report += `  with ${spelling} = '${value}'\n`;
  if (context === undefined) return report;
  return `${report}  in ${input.name}:\n${excerpt(input.text, marksOf(failure, input.text), context)}`;
}
