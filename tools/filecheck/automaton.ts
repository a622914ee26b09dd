import { PatternError } from './errors.ts';
import type { Anchor, CharacterSet, Regex } from './regex.ts';

/** A state passes its `test`, if it has one, and goes on to all of `next`. */
interface State {
  readonly test?: CharacterSet | Anchor;
  readonly next: number[];
}

const ACCEPT = 0;
const NEWLINE = 10;
const MOST_STATES = 100_000;

function inRanges(ranges: string, code: number): boolean {
  for (let index = 0; index < ranges.length; index += 2) {
    if (code >= ranges.charCodeAt(index) && code <= ranges.charCodeAt(index + 1)) return true;
  }
  return false;
}

function holds(anchor: Anchor, text: string, position: number): boolean {
  if (anchor === 'line-start') return position === 0 || text[position - 1] === '\n';
  if (anchor === 'line-end') return position === text.length || text[position] === '\n';
  const [before, after] = [/\w/.test(text.charAt(position - 1)), /\w/.test(text.charAt(position))];
  return before !== after && after === (anchor === 'word-start');
}

/**
 * A regular expression as a nondeterministic automaton. JavaScript's own engine will not do: it takes the first
 * alternative that fits where POSIX takes the longest, and a failing line of many `{{.*}}` costs it exponential time.
 */
export class Automaton {
  /** Whether a match can hold a line break. `.` and `[^x]` never match one; `[[:space:]]` does. */
  readonly spansLines: boolean;
  private readonly states: State[] = [{ next: [] }];
  private readonly start: number;

  /** With `ignoreCase`, the text to match must have had its ASCII letters lowered. */
  constructor(
    regex: Regex,
    private readonly ignoreCase: boolean,
  ) {
    this.start = this.compile(regex, ACCEPT);
    this.spansLines = this.states.some(({ test }) => typeof test === 'object' && this.contains(test, NEWLINE));
  }

  /**
   * Where matches that begin at `from` end, furthest first. It skips the paths in `visited` and adds its own, so
   * calls that share the set report each end once, and together take linear time.
   */
  newEnds(text: string, from: number, visited: Set<number>): number[] {
    const { states } = this;
    const ends: number[] = [];
    const pending = [from * states.length + this.start];
    for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
      if (visited.has(path)) continue;
      visited.add(path);
      const state = path % states.length;
      let position = (path - state) / states.length;
      const { test, next } = states[state];
      if (state === ACCEPT) ends.push(position);
      if (typeof test === 'string' && !holds(test, text, position)) continue;
      if (typeof test === 'object') {
        if (position === text.length || !this.contains(test, text.charCodeAt(position))) continue;
        position++;
      }
      for (const successor of next) pending.push(position * states.length + successor);
    }
    return ends.sort((a, b) => b - a);
  }

  private contains({ ranges, negated }: CharacterSet, code: number): boolean {
    const hasUpperCase = this.ignoreCase && inRanges('az', code);
    const listed = inRanges(ranges, code) || (hasUpperCase && inRanges(ranges, code - 32));
    return negated ? !listed && code !== NEWLINE : listed;
  }

  private add(state: State): number {
    if (this.states.length === MOST_STATES)
      throw new PatternError('the counts in this regular expression are too large');
    return this.states.push(state) - 1;
  }

  /** Returns the state that matches `regex` and then goes on to `then`. */
  private compile(regex: Regex, then: number): number {
    switch (regex.kind) {
      case 'set':
        return this.add({ test: regex, next: [then] });
      case 'anchor':
        return this.add({ test: regex.anchor, next: [then] });
      case 'sequence':
        return regex.items.reduceRight((next, item) => this.compile(item, next), then);
      case 'choice':
        return this.add({ next: regex.items.map((item) => this.compile(item, then)) });
      case 'repeat': {
        let entry = then;
        if (regex.max === Infinity) {
          entry = this.add({ next: [then] });
          this.states[entry].next.push(this.compile(regex.item, entry));
        } else {
          for (let count = regex.min; count < regex.max; count++) {
            entry = this.add({ next: [this.compile(regex.item, entry), then] });
          }
        }
        for (let count = 0; count < regex.min; count++) entry = this.compile(regex.item, entry);
        return entry;
      }
    }
  }
}
