import { Source } from '../../ir/location.ts';

export const SPLIT_MARKER = '// -----';

/** The parts of a file between markers. Each knows its first line, so that diagnostics point into the whole file. */
export function splitSource({ name, text }: Source, marker: string): Source[] {
  const chunks: Source[] = [];
  let [start, line] = [0, 1];
  for (let at = text.indexOf(marker); at >= 0; at = text.indexOf(marker, at + marker.length)) {
    // A longer row of dashes is a ruler in a comment.
    if (text[at + marker.length] === marker.at(-1)) continue;
    const chunk = text.slice(start, at);
    chunks.push(new Source(name, chunk, line));
    line += chunk.split('\n').length - 1;
    start = at + marker.length;
  }
  return [...chunks, new Source(name, text.slice(start), line)];
}
