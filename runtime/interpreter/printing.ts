/** The text of printed values, shared by the interpreter and native code so that both print the same. */

export function formatComplex(real: string, imaginary: string): string {
  return `(${real},${imaginary})`;
}

/** `printMemrefI8` shows each element as a character. */
export function formatByte(value: number): string {
  return String.fromCharCode(value & 0xff);
}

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

/** Where a memref's elements are. The offset and the strides count elements. */
export interface PrintedMemref {
  readonly address: bigint | number;
  readonly offset: number;
  readonly sizes: readonly number[];
  readonly strides: readonly number[];
  /** True for the printing functions that take one rank only, such as `printMemref2dF32`. */
  readonly ranked?: boolean;
}

function formatHeader({ address, offset, sizes, strides, ranked }: PrintedMemref): string {
  const layout = `offset = ${offset} sizes = [${sizes.join(', ')}] strides = [${strides.join(', ')}]`;
  return `${ranked ? '' : 'Unranked '}Memref base@ = 0x${address.toString(16)} rank = ${sizes.length} ${layout}`;
}

/** The output of `printMemrefShape*`. */
export function formatMemrefShape(memref: PrintedMemref): string {
  return `${formatHeader(memref)}\n`;
}

/** The output of `printMemref*`. `element` gives the text of the element at `offset + Σ index × stride`. */
export function formatMemref(memref: PrintedMemref, element: (position: number) => string): string {
  const { offset, sizes, strides } = memref;
  const rank = sizes.length;
  const formatFrom = (dimension: number, position: number): string => {
    if (dimension === rank) return element(position);
    const separator = dimension === rank - 1 ? `, ${' '.repeat(rank)}` : `, \n${' '.repeat(dimension + 1)}`;
    const parts = Array.from({ length: sizes[dimension] }, (_, index) =>
      formatFrom(dimension + 1, position + index * strides[dimension]),
    );
    return `[${parts.join(separator)}]`;
  };
  return `${formatHeader(memref)} data = \n${rank === 0 ? `[${element(offset)}]` : formatFrom(0, offset)}\n`;
}
