/**
 * A program may give its own function or global the name of one that lowered code calls, such as `malloc` or `tanh`.
 * The program's symbol stays as it is, and the library's is declared as `terrace.c.malloc`. Each back end undoes that.
 */

const LIBRARY_PREFIX = 'terrace.c.';

export const libraryAlias = (name: string): string => LIBRARY_PREFIX + name;

/** The library function that a name stands in for, if it does. */
export const aliasedName = (name: string): string | undefined =>
  name.startsWith(LIBRARY_PREFIX) ? name.slice(LIBRARY_PREFIX.length) : undefined;
