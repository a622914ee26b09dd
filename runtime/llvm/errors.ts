/** Native code could not be made: no libLLVM, invalid LLVM IR, an unknown target, a missing library or a failed link. */
export class NativeError extends Error {
  override readonly name: string = 'NativeError';
}

export class MissingSymbolError extends NativeError {
  override readonly name = 'MissingSymbolError';
  readonly symbols: readonly string[];

  constructor(symbols: readonly string[]) {
    super(`no definition of ${symbols.map((symbol) => `'${symbol}'`).join(', ')} in the program or its libraries`);
    this.symbols = symbols;
  }
}

/** Running code failed an assertion or called `abort`. */
export class ProgramAbortedError extends NativeError {
  override readonly name = 'ProgramAbortedError';
}
