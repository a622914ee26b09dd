/** The text of printed values, shared by the interpreter and native code so that both print the same. */
import { bytesToString } from '../../ir/index.ts';

/** What `putchar` prints. A byte above 127 stays a byte, until the output is written. */
export const formatByte = (code: number): string => bytesToString(Uint8Array.of(code));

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
