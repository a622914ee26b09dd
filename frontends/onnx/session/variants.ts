/** The programs of one session. */

import type { NdArray } from '../../../api/index.ts';
import type { Built, CacheKey, CompileOptions } from '../../../api/jit.ts';
import { DiagnosticError, findKeyed } from '../../../api/light.ts';
import { bytesOf, type Feed, type InputPort, storedCopyOf } from '../feeds.ts';
import { type DataType, dataTypeOf } from '../file/data-types.ts';
import type { Model } from '../file/graph.ts';
import type { Input } from '../import.ts';
import { keyOfModel } from './model-key.ts';
import { compiler, withCompiler } from './on-demand.ts';
import { distance, exactly, isComparable, openSizes, type Pattern, valuesDiffer, widened } from './patterns.ts';
import { Variant } from './variant.ts';

/** Code for known sizes is the fastest, and a model that is given a third set of them is likely to be given more. */
const MOST_EXACT = 2;
const MOST_KEPT = 16;

interface Plan {
  readonly pattern: Pattern;
  readonly peeksLeast: boolean;
}

export interface Outputs {
  readonly types: readonly DataType[];
  readonly arrays: readonly NdArray[];
}

/** What the cache keeps of an import. */
interface Facts {
  readonly pattern: Pattern;
  readonly outputCodes: readonly number[];
}

/** Ends an import for which no feeds have been given yet. */
const NEEDS_FEEDS = Symbol('needs feeds');

const inputsFor = (feeds: readonly Feed[], pattern: Pattern): Input[] =>
  feeds.map((feed, i) => ({ ...pattern[i], type: feed.type, peek: () => storedCopyOf(feed) }));

export class Variants {
  /** The last one used is first. */
  private kept: Variant[] = [];
  /** The plans that the model cannot be built for. */
  private readonly failed = new Set<string>();
  private readonly modelKey: CacheKey;
  private isReleased = false;

  constructor(
    private readonly model: Model,
    private readonly options: CompileOptions,
  ) {
    this.modelKey = keyOfModel(model);
  }

  get all(): readonly Variant[] {
    return this.kept;
  }

  /** Compiles now if the ports leave nothing open, so that errors come at load. */
  prepare(ports: readonly InputPort[]): void {
    const peek = (): never => {
      throw NEEDS_FEEDS;
    };
    const inputs = ports.flatMap(({ name, type, dims }) =>
      dims?.every((dim) => typeof dim === 'number') ? { name, type, dims, peek } : [],
    );
    try {
      if (inputs.length === ports.length) this.keep(this.build(inputs, false, []));
    } catch (stop) {
      if (stop !== NEEDS_FEEDS) throw stop;
    }
  }

  run(feeds: readonly Feed[]): Promise<Outputs> {
    return withCompiler(() => {
      const variant = this.find(feeds) ?? this.compileFor(feeds);
      if (variant !== this.kept[0]) this.keep(variant);
      const outputs = this.runOn(variant, feeds);
      // The release came while the compiler was loading.
      if (this.isReleased) this.release();
      return outputs;
    });
  }

  private async runOn(variant: Variant, feeds: readonly Feed[]): Promise<Outputs> {
    try {
      return { types: variant.outputs, arrays: await variant.run(feeds) };
    } catch (error) {
      // Dynamic code knows neither the sizes nor ONNX's terms. An import for these very feeds fails with both.
      if (openSizes(variant.pattern) > 0)
        await withCompiler(() => compiler().importModel(this.model, inputsFor(feeds, exactly(feeds))));
      throw error;
    }
  }

  release(): void {
    this.isReleased = true;
    for (const variant of this.kept.splice(0)) variant.release();
  }

  /** Of those that fit, the one that knows most sizes. */
  private find(feeds: readonly Feed[]): Variant | undefined {
    let best: Variant | undefined;
    for (const variant of this.kept) {
      if (!isComparable(variant.pattern, feeds) || distance(variant.pattern, feeds) > 0) continue;
      if (!best || openSizes(variant.pattern) < openSizes(best.pattern)) best = variant;
    }
    return best;
  }

  private keep(variant: Variant): void {
    this.kept = [variant, ...this.kept.filter((other) => other !== variant)];
    for (const oldest of this.kept.splice(MOST_KEPT)) oldest.release();
  }

  /** Widens the nearest pattern, so that a decoder's steps keep their one token although its prompts had many. */
  private widerPlans(feeds: readonly Feed[]): Plan[] {
    const others = this.kept.filter(({ pattern }) => isComparable(pattern, feeds));
    if (others.length < MOST_EXACT) return [];
    const [nearest] = others.sort((a, b) => distance(a.pattern, feeds) - distance(b.pattern, feeds));
    const pattern = widened(nearest.pattern, feeds);
    const haveValuesChanged = nearest.peeksLeast || valuesDiffer(nearest.pattern, feeds);
    return (haveValuesChanged ? [true, false] : [false]).map((peeksLeast) => ({ pattern, peeksLeast }));
  }

  private compileFor(feeds: readonly Feed[]): Variant {
    const failures: string[] = [];
    let variant: Variant | undefined;
    for (const plan of this.widerPlans(feeds)) {
      const key = JSON.stringify(plan);
      try {
        if (!this.failed.has(key)) variant ??= this.buildFor(feeds, plan);
      } catch (error) {
        if (!(error instanceof DiagnosticError)) throw error;
        failures.push(key);
      }
    }
    variant ??= this.buildFor(feeds, { pattern: exactly(feeds), peeksLeast: false });
    // Only now is it clear that the plans were at fault, and not the feeds.
    for (const key of failures) this.failed.add(key);
    return variant;
  }

  private buildFor(feeds: readonly Feed[], { pattern, peeksLeast }: Plan): Variant {
    return this.build(inputsFor(feeds, pattern), peeksLeast, feeds);
  }

  /** Only an import tells which values decide it. So they join the key, as `named`, once the cache's program is for others. */
  private build(
    inputs: readonly Input[],
    peeksLeast: boolean,
    feeds: readonly Feed[],
    named: readonly number[] = [],
  ): Variant {
    const plan = JSON.stringify([inputs.map(({ name, type, dims }) => [name, type.code, dims]), peeksLeast, named]);
    const key = ['onnx', plan, ...named.map((i) => bytesOf(feeds[i].data)), ...this.modelKey];
    const { program, facts } =
      findKeyed<Facts>(key, this.options) ??
      compiler().compileKeyed(key, () => this.import(inputs, peeksLeast, feeds), this.options);
    const deciding = facts.pattern.flatMap(({ bytes }, i) => (bytes ? i : []));
    const lacksFeeds = deciding.length > 0 && feeds.length === 0;
    if (!lacksFeeds && !valuesDiffer(facts.pattern, feeds)) {
      const outputs = facts.outputCodes.map(dataTypeOf).filter((type) => typeof type !== 'string');
      return new Variant(facts.pattern, peeksLeast, outputs, program);
    }
    program.dispose();
    if (lacksFeeds) throw NEEDS_FEEDS;
    return this.build(inputs, peeksLeast, feeds, [...new Set([...named, ...deciding])]);
  }

  private import(inputs: readonly Input[], peeksLeast: boolean, feeds: readonly Feed[]): Built<Facts> {
    const { module, outputs, deciding } = compiler().importModel(this.model, inputs, { peeksLeast });
    const pattern = inputs.map(({ name, dims }, i) => ({
      name,
      dims,
      bytes: deciding.includes(name) ? bytesOf(feeds[i].data).slice() : undefined,
    }));
    return { module, facts: { pattern, outputCodes: outputs.map(({ code }) => code) } };
  }
}
