/** The text of printed values, shared by the interpreter and native code so that both print the same. */

export function formatFlops(flops: number): string {
  return `${(flops / 1e9).toFixed(6)} GFLOPS\n`;
}

/** What the printing functions without arguments print. */
export const punctuation: Readonly<Record<string, string>> = {
  printOpen: '( ',
  printClose: ' )',
  printComma: ', ',
  printNewline: '\n',
};
