/** The functions that are written in the language itself. Names that start with `_` are hidden from users. */
import { parseProgram } from '../syntax/parser.ts';
import type { FunctionDefinition } from '../syntax/tree.ts';
import { ARRAYS } from './arrays.ts';
import { ORDERING } from './ordering.ts';
import { STRINGS } from './strings.ts';
import { TIME } from './time.ts';

const MATHS = `
auto _round(auto x, i64 digits) {
  auto scale = pow(10.0, abs(clamp(digits, -308, 308)));
  if (digits < 0) { return _cast_like(round(x / scale) * scale, x); }
  // Such a number has no digits left to drop.
  if (x == floor(x) || abs(x * scale) >= 4503599627370496.0) { return x; }
  return _cast_like(round(x * scale) / scale, x);
}
auto sign(auto x) { return x > 0 ? 1 : x < 0 ? _cast_like(-1, x) : x; }
`;

let parsed: readonly FunctionDefinition[] | undefined;

export function libraryFunctions(): readonly FunctionDefinition[] {
  parsed ??= parseProgram(MATHS + STRINGS + ARRAYS + ORDERING + TIME).functions;
  return parsed;
}
