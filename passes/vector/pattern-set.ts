import { definePatternsOp } from '../../dialects/transform/index.ts';
import { definePatternPass, type Pattern } from '../../ir/index.ts';

/** Offers a set of patterns that has no options both as a pass and as `transform.apply_patterns.<opName>`. */
export function definePatternSet(
  passName: string,
  opName: string,
  spec: { readonly summary: string; patterns(): readonly Pattern[] },
): void {
  definePatternPass(passName, spec);
  definePatternsOp(opName, spec);
}
