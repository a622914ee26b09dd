/** Functions that are named as those of the C library are, which LLVM knows and lowerings call. */

const SIGNATURES = {
  i32: ['abs', 'ffs', 'putchar', 'toascii'],
  i64: ['labs', 'llabs'],
  f32: ['fabsf', 'sqrtf', 'expf', 'floorf', 'roundf', 'roundevenf', 'tanhf'],
  f64: ['fabs', 'sqrt', 'exp', 'log', 'atan', 'ceil', 'round', 'trunc'],
};
const CALLED_BY_LOWERINGS = 'malloc free memcpy memset memmove printf puts abort fmod fmodf printI64 memrefCopy'.split(
  ' ',
);

export const C_NAMES = new Set([...Object.values(SIGNATURES).flat(), ...CALLED_BY_LOWERINGS]);

/** Renames the program's kernel, or adds a function with the name and the signature of one of C's but another meaning. */
export function withCName(text, { below, oneOf }) {
  if (below(2)) return text.replaceAll('@kernel', `@${oneOf([...C_NAMES])}`);
  const type = oneOf(Object.keys(SIGNATURES));
  const [name, suffix] = [oneOf(SIGNATURES[type]), type[0]];
  const call = `%c_input = arith.constant ${below(9) - 4}${suffix === 'f' ? '.0' : ''} : ${type}
    %c_output = func.call @${name}(%c_input) : (${type}) -> ${type}
    vector.print %c_output : ${type}`;
  return `func.func ${oneOf(['', 'private '])}@${name}(%x: ${type}) -> ${type} {
      %square = arith.mul${suffix} %x, %x : ${type}
      %result = arith.sub${suffix} %x, %square : ${type}
      return %result : ${type}
    }
    ${text.replace(/func @main\(\) \{/, `$&\n${call}`)}`;
}
