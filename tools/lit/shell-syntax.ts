import { UserError } from '../io.ts';

export interface Word {
  readonly text: string;
  /** It has a `*` or `?` and no quotes. */
  readonly isGlob: boolean;
}

export interface Redirect {
  /** `<`, `>`, `>>`, `>&` and the like, with any descriptor number before it. */
  readonly operator: string;
  readonly target: string;
}

export interface SimpleCommand {
  readonly words: Word[];
  readonly redirects: Redirect[];
}

export interface Pipeline {
  /** What joins it to the pipeline before: `;`, `&&` or `||`. */
  readonly after: string;
  readonly commands: SimpleCommand[];
}

const OPERATOR = /&&|\|\||&>>?|[12]?>[>&]?|[|;<&]/;
const WORD = /(?:[^\s'"\\|&;<>]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/;
const TOKEN = new RegExp(`(${OPERATOR.source})|(${WORD.source})|\\S`, 'g');

function unquote(word: string): string {
  return word.replace(
    /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g,
    (_, escaped?: string, single?: string, double = '') => escaped ?? single ?? double.replace(/\\(["\\])/g, '$1'),
  );
}

/** Parses a `RUN` line. There are no variables or subshells: `$` and parentheses are ordinary characters. */
export function parseCommandLine(line: string): Pipeline[] {
  const tokens = [...line.matchAll(TOKEN)];
  let command: SimpleCommand = { words: [], redirects: [] };
  const pipelines: Pipeline[] = [{ after: ';', commands: [command] }];
  for (let token = tokens.shift(); token; token = tokens.shift()) {
    const [whole, operator, word] = token;
    if (word) {
      command.words.push({ text: unquote(word), isGlob: /[*?]/.test(word) && !/['"\\]/.test(word) });
    } else if (!operator) {
      throw new UserError(whole === '\\' ? 'a backslash ends the command' : `the quote ${whole} is not closed`);
    } else if (/[<>]/.test(operator)) {
      const target = tokens.shift()?.[2];
      if (!target) throw new UserError(`'${operator}' needs a file after it`);
      command.redirects.push({ operator, target: unquote(target) });
    } else {
      if (operator === '&') throw new UserError("commands cannot run in the background with '&'");
      if (command.words.length === 0) throw new UserError(`'${operator}' needs a command before it`);
      if (tokens.length === 0 && operator === ';') break;
      if (tokens.length === 0) throw new UserError(`'${operator}' needs a command after it`);
      command = { words: [], redirects: [] };
      if (operator === '|') pipelines[pipelines.length - 1].commands.push(command);
      else pipelines.push({ after: operator, commands: [command] });
    }
  }
  return pipelines;
}
