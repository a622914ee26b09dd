import { UserError } from '../io.ts';

/** Whether a feature is present. A name may hold `{{regular expressions}}`. */
export type HasFeature = (name: string) => boolean;

const TOKEN = /&&|\|\||[!()]|(?:\{\{.+?\}\}|[-+=.\w])+|\S/g;

/** Evaluates features joined by `&&`, `||`, `!` and parentheses. */
export function holds(condition: string, has: HasFeature): boolean {
  const tokens = [...(condition.match(TOKEN) ?? [])];
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const expected = (what: string): never => {
    throw new UserError(
      `expected ${what} in the condition '${condition}', found ${tokens[0] ? `'${tokens[0]}'` : 'its end'}`,
    );
  };

  function operand(): boolean {
    if (take('!')) return !operand();
    if (take('(')) {
      const value = disjunction();
      return take(')') ? value : expected("')'");
    }
    const name = tokens[0] ?? '';
    if (!/^([-+=.\w]|\{\{)/.test(name)) expected('a feature');
    tokens.shift();
    return name === 'true' || (name !== 'false' && has(name));
  }

  function conjunction(): boolean {
    let value = operand();
    while (take('&&')) value = operand() && value;
    return value;
  }

  function disjunction(): boolean {
    let value = conjunction();
    while (take('||')) value = conjunction() || value;
    return value;
  }

  const value = disjunction();
  return tokens.length === 0 ? value : expected("'&&' or '||'");
}
