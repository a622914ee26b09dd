/** A type or an attribute was asked for that cannot exist. The parser, the verifier and the passes add the place. */
export class InvalidParameters extends TypeError {}

/** Throws if there is a problem. */
export function refuseParameters(problem: string | undefined): void {
  if (problem !== undefined) throw new InvalidParameters(problem);
}
