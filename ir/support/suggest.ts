/** The number of insertions, deletions, replacements and swaps of neighbours that turn one string into the other. */
export function editDistance(from: string, to: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const replacement = previous[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1);
      let best = Math.min(replacement, previous[column] + 1, current[column - 1] + 1);
      if (row > 1 && column > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1]) {
        best = Math.min(best, older[column - 2] + 1);
      }
      current.push(best);
    }
    older = previous;
    previous = current;
  }
  return previous[to.length];
}

/** Nobody mistypes a longer word, and the comparison is quadratic. */
const LONGEST_WORD = 200;
const MOST_EDITS = 4;

/** A clause to append to a message, naming the candidate nearest to `word`; empty when none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > LONGEST_WORD) return '';
  const lowered = word.toLowerCase();
  let allowed = Math.min(MOST_EDITS, Math.max(1, Math.floor(word.length / 3)));
  let nearest: string | undefined;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > allowed) continue;
    const distance = editDistance(lowered, candidate.toLowerCase());
    if (distance > allowed) continue;
    nearest = candidate;
    allowed = distance - 1;
  }
  return nearest === undefined ? '' : `; did you mean '${nearest}'?`;
}
