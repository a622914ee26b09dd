import { onDemand } from '../define/on-demand.ts';
import { didYouMean } from '../support/suggest.ts';
import { PipelineError, readOptionTexts, splitOutside } from './options.ts';
import { passAliases, passes, type Step } from './pass.ts';

export function isPassName(name: string): boolean {
  const isKnown = (): boolean => passes.has(name) || passAliases.has(name);
  onDemand.passes(isKnown);
  return isKnown();
}

/** The steps that a pass or an alias stands for, given its options as text. */
export function stepsNamed(name: string, options = ''): Step[] {
  const pass = isPassName(name) && passes.get(name);
  if (pass) return [pass.fromText(options)];
  const alias = passAliases.get(name);
  if (!alias)
    throw new PipelineError(`there is no pass '${name}'${didYouMean(name, [...passes.keys(), ...passAliases.keys()])}`);
  return parsePipeline(alias(new Map(readOptionTexts(options))));
}

/** Reads `cse,func.func(canonicalize{max-iterations=1})`. */
export function parsePipeline(text: string): Step[] {
  return splitOutside(text, /,/).flatMap((item) => {
    const [, name, options, nested] = /^([\w.-]+)\s*(?:\{(.*)\}|\((.*)\))?$/s.exec(item) ?? [];
    if (name === undefined)
      throw new PipelineError(`expected 'pass', 'pass{options}' or 'op(passes)', but found '${item}'`);
    return nested === undefined ? stepsNamed(name, options) : [{ anchor: name, steps: parsePipeline(nested) }];
  });
}

/** The text that `parsePipeline` reads as these steps. */
export function spellPipeline(steps: readonly Step[]): string {
  return steps.map((step) => ('anchor' in step ? `${step.anchor}(${spellPipeline(step.steps)})` : step.text)).join(',');
}
