/** Tells what Terrace ships from what a process adds to it, which may change what passes do. */
let isShipping = true;
let additions = 0;

/** @internal All that is declared from here on is an addition. */
export function endShippedDeclarations(): void {
  isShipping = false;
}

/** @internal Notes one more op, pass, canonical pattern, hook or implementation. */
export function noteDeclaration(): void {
  if (!isShipping) additions++;
}

/** @internal */
export const isDeclaringShipped = (): boolean => isShipping;

/** @internal */
export const countAdditions = (): number => additions;
