/** A model cannot be loaded: its file is missing or damaged, or it needs what is not supported. */
export class ModelError extends Error {
  override readonly name = 'ModelError';
}

export function refuse(reason: string): never {
  throw new ModelError(reason);
}

/** Says what `work` was about, if it refuses. */
export function about<Result>(subject: () => string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof ModelError) refuse(`${subject()}: ${error.message}`);
    throw error;
  }
}

/** A name from a file, which must not act on the terminal that shows it. */
export const printable = (name: string): string => name.replace(/\p{Cc}/gu, '\ufffd');

export const quoted = (name: string): string => `'${printable(name)}'`;
