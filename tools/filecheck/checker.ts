import { type Check, type Checks, isOrdered } from './directives.ts';
import { PatternError } from './errors.ts';
import type { Input, Range } from './pattern.ts';
import type { Variables } from './variables.ts';

/** A check that did not hold. */
export interface Failure {
  readonly check: Check;
  readonly reason: string;
  readonly searched: Range;
  /** A match that is forbidden, or in the wrong place. */
  readonly found?: Range;
  /** The text that was missed, as far as it is fixed. */
  readonly wanted?: string;
  /** The variables that the check uses, with the values that they had. */
  readonly bindings: readonly (readonly [string, string])[];
}

export interface MatchOptions {
  readonly variables: Variables;
  /** Forget the variables without a `$` at each label. */
  readonly scopeVariables: boolean;
  readonly allowDagOverlap: boolean;
}

/** Abandons the checks up to the next label. */
class Mismatch {
  constructor(readonly failure: Failure) {}
}

function fail(check: Check, reason: string, searched: Range, found?: Range): never {
  const bindings = check.pattern.substitutions.map(({ spelling, value }) => [spelling, value()] as const);
  const wanted = found ? undefined : check.pattern.example();
  throw new Mismatch({ check, reason, searched, found, wanted, bindings });
}

class Checker {
  readonly failures: Failure[] = [];

  constructor(
    private readonly input: Input,
    private readonly implicitNots: readonly Check[],
    private readonly options: MatchOptions,
  ) {}

  /** Labels are found first. They cut the input into sections, each of which passes or fails by itself. */
  checkAll(checks: readonly Check[]): void {
    const end = this.input.text.length;
    let start = 0;
    let first = 0;
    for (const [index, check] of checks.entries()) {
      if (check.kind !== 'LABEL') continue;
      const label = this.recording(() => this.require(check, { start, end }));
      if (!label) return;
      this.recording(() => this.checkSection(checks.slice(first, index + 1), { start, end: label.end }));
      if (this.options.scopeVariables) this.options.variables.forgetLocals();
      [start, first] = [label.end, index + 1];
    }
    this.recording(() => this.checkSection(checks.slice(first), { start, end }));
  }

  private recording<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
      this.failures.push(error.failure);
      return undefined;
    }
  }

  private find(check: Check, searched: Range): Range | undefined {
    try {
      return check.pattern.match(this.input, searched);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      throw new Mismatch({ check, reason: error.message, searched, bindings: [] });
    }
  }

  private require(check: Check, searched: Range, reason = 'no match in the input'): Range {
    return this.find(check, searched) ?? fail(check, reason, searched);
  }

  private forbid(nots: readonly Check[], searched: Range): void {
    for (const check of nots) {
      const found = this.find(check, searched);
      if (found) fail(check, 'the input has what must not be there', searched, found);
    }
  }

  private checkSection(checks: readonly Check[], { start, end }: Range): void {
    let position = start;
    // These must not match between `position` and the next match.
    let nots = [...this.implicitNots];
    for (let index = 0; index < checks.length; ) {
      const check = checks[index];
      if (check.kind === 'NOT') {
        nots.push(checks[index++]);
        continue;
      }
      const group = [checks[index++]];
      while (check.kind === 'DAG' && checks[index]?.kind === 'DAG') group.push(checks[index++]);
      const searched = { start: position, end };
      const found = isOrdered(check) ? this.matchInOrder(check, searched) : this.matchInAnyOrder(group, searched);
      this.forbid(nots, { start: position, end: found.start });
      nots = isOrdered(check) ? [...this.implicitNots] : [];
      position = found.end;
    }
    this.forbid(nots, { start: position, end });
  }

  private matchInOrder(check: Check, searched: Range): Range {
    let { start, end } = this.require(check, searched);
    for (let count = 1; count < check.count; count++) {
      end = this.require(check, { start: end, end: searched.end }, `only ${count} of ${check.count} matches`).end;
    }
    // The pattern for an empty line takes in the line break before it.
    if (check.kind === 'EMPTY') start++;
    if (check.kind === 'NEXT' || check.kind === 'SAME' || check.kind === 'EMPTY') {
      const lines = this.input.text.slice(searched.start, start).split('\n').length - 1;
      if (lines !== (check.kind === 'SAME' ? 0 : 1)) {
        const where = lines === 0 ? 'on the same line as' : `${lines} ${lines === 1 ? 'line' : 'lines'} below`;
        fail(check, `the first match is ${where} the previous one`, searched, { start, end });
      }
    }
    return { start, end };
  }

  /** Each check takes its first match that overlaps no earlier one's. Returns the span of them all. */
  private matchInAnyOrder(group: readonly Check[], searched: Range): Range {
    const taken: Range[] = [];
    for (const check of group) {
      let found = this.require(check, searched);
      while (!this.options.allowDagOverlap) {
        const overlap = taken.find(({ start, end }) => found.start < end && start < found.end);
        if (!overlap) break;
        found = this.require(check, { ...searched, start: overlap.end }, 'each match is taken by an earlier -DAG');
      }
      taken.splice(taken.findLastIndex(({ start }) => start <= found.start) + 1, 0, found);
    }
    return { start: taken[0].start, end: taken.reduce((last, { end }) => Math.max(last, end), 0) };
  }
}

/** The checks that fail: at most one for each label. */
export function checkInput({ written, implicitNots }: Checks, input: Input, options: MatchOptions): Failure[] {
  const checker = new Checker(input, implicitNots, options);
  checker.checkAll(written);
  return checker.failures;
}
