import { Automaton } from './automaton.ts';

/** A part of a pattern: fixed text, a regular expression, or the index of an earlier piece whose text must recur. */
export type Piece = string | Automaton | number;

/** Piece `i` matched from `bounds[i]` to `bounds[i + 1]`. */
export type Bounds = readonly number[];

/** Finds the longest match from a given start. Among those, earlier pieces take as much as they can, as POSIX asks. */
class Matcher {
  private readonly visited: Set<number>[];
  /** For each piece, the last piece that repeats it, or -1. */
  private readonly lastRepeat: number[];
  private readonly bounds: number[] = [];
  private best: Bounds | undefined;

  constructor(
    private readonly pieces: readonly Piece[],
    private readonly text: string,
  ) {
    this.visited = pieces.map(() => new Set());
    this.lastRepeat = pieces.map((_, index) => pieces.lastIndexOf(index));
  }

  /** Dead ends are remembered from one start to the next. */
  matchAt(start: number): Bounds | undefined {
    this.extend(0, start);
    return this.best;
  }

  forgetDeadEnds(first = 0, last = this.pieces.length - 1): void {
    for (let index = first; index <= last; index++) if (this.visited[index].size > 0) this.visited[index].clear();
  }

  private extend(index: number, position: number): void {
    const { pieces, text, bounds } = this;
    bounds[index] = position;
    if (index === pieces.length) {
      if (!this.best || position > this.best[index]) this.best = [...bounds];
      return;
    }
    const piece = pieces[index];
    if (piece instanceof Automaton) {
      for (const end of piece.newEnds(text, position, this.visited[index])) {
        // What failed with one text for this piece may succeed with another, up to where the text recurs.
        this.forgetDeadEnds(index, this.lastRepeat[index]);
        this.extend(index + 1, end);
      }
    } else {
      const wanted = typeof piece === 'string' ? piece : text.slice(bounds[piece], bounds[piece + 1]);
      if (text.startsWith(wanted, position)) this.extend(index + 1, position + wanted.length);
    }
  }
}

export function lineStart(text: string, position: number): number {
  return position === 0 ? 0 : text.lastIndexOf('\n', position - 1) + 1;
}

export function lineEnd(text: string, position: number): number {
  const end = text.indexOf('\n', position);
  return end < 0 ? text.length : end;
}

function containsInOrder(text: string, parts: readonly string[]): boolean {
  let position = 0;
  for (const part of parts) {
    position = text.indexOf(part, position);
    if (position < 0) return false;
    position += part.length;
  }
  return true;
}

/** The leftmost match of `pieces` in `text`, and the longest one there. */
export function search(pieces: readonly Piece[], text: string): Bounds | undefined {
  const matcher = new Matcher(pieces, text);
  const fixed = pieces.filter((piece) => typeof piece === 'string');
  const spansLines = pieces.some((piece) =>
    piece instanceof Automaton ? piece.spansLines : `${piece}`.includes('\n'),
  );
  // A match within one line can only be on a line that has all the fixed text, and those are quick to find.
  const required = spansLines ? [] : fixed;
  const longest = required.reduce((best, part) => (part.length > best.length ? part : best), '');
  for (let from = 0; from <= text.length; ) {
    const hit = text.indexOf(longest, from);
    if (hit < 0) break;
    const [start, end] = [lineStart(text, hit), lineEnd(text, hit)];
    if (containsInOrder(text.slice(start, end), required)) {
      for (let position = start; position <= end; position++) {
        const bounds = matcher.matchAt(position);
        if (bounds) return bounds;
      }
      if (!spansLines) matcher.forgetDeadEnds();
    }
    from = end + 1;
  }
  return undefined;
}
