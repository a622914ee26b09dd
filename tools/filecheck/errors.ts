/** A pattern that cannot be parsed, or that cannot be filled in from the variables' present values. */
export class PatternError extends Error {}
