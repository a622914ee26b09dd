import { type GreedyOptions, rewriteGreedily } from '../rewrite/greedy.ts';
import { PatternSet, type Patterns } from '../rewrite/pattern.ts';
import type { OptionValues, PassOptions } from './options.ts';
import { definePass, type Pass, type PassFacts } from './pass.ts';

/** A pass that applies patterns greedily. */
export function definePatternPass<Options extends PassOptions = Record<never, never>>(
  name: string,
  spec: PassFacts & {
    readonly options?: Options;
    readonly driver?: GreedyOptions;
    patterns(options: OptionValues<Options>): Patterns;
  },
): Pass<Options> {
  return definePass(name, {
    ...spec,
    run: (op, options) => rewriteGreedily(op, PatternSet.from(spec.patterns(options)), spec.driver),
  });
}
