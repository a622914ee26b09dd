/** Runs the stages of a pipeline, and skips those whose ops are absent, which is most of them for most programs. */
import {
  type AnyPass,
  definePass,
  dialectNameOf,
  fail,
  type Operation,
  type PassContext,
  parsePipeline,
  type Step,
} from '../../ir/index.ts';
import { type Census, takeCensus } from './census.ts';
import { loweringOrder, triggersOf } from './order.ts';

export type Stage =
  /** Runs if the census has one of these names. */
  | { readonly when: readonly string[]; readonly passes: string | readonly Step[] }
  /** Runs the lowerings of all but these. Where a whole dialect is kept, so is all that is lowered after it. */
  | { readonly lowerAllBut: readonly string[] };

/** Lowerings may make each other's ops, so there must be an end to trying. */
const MOST_RUNS = 100;

export class Descent {
  private census: Census;
  /** What each lowering left of the ops that it is run for. It runs again only if more of them appear. */
  private readonly left = new Map<AnyPass, Census>();

  constructor(
    private readonly root: Operation,
    private readonly context: PassContext,
  ) {
    this.census = takeCensus(root);
  }

  run(stages: readonly Stage[]): void {
    for (const stage of stages) {
      if ('lowerAllBut' in stage) this.lower(loweringsOfAllBut(stage.lowerAllBut));
      else if (stage.when.some((name) => this.census.has(name)))
        this.runSteps(typeof stage.passes === 'string' ? parsePipeline(stage.passes) : stage.passes);
    }
  }

  private runSteps(steps: readonly Step[]): void {
    this.context.run(steps, this.root);
    this.census = takeCensus(this.root);
  }

  private hasWork(pass: AnyPass): boolean {
    const left = pass.spec.standard && this.left.get(pass);
    return triggersOf(pass).some((name) => (this.census.get(name) ?? 0) > (left?.get(name) ?? 0));
  }

  private firstOp(isWanted: (name: string) => boolean): Operation | undefined {
    let found: Operation | undefined;
    this.root.walkTopDown((op) => {
      if (op.def.isRegistered && isWanted(op.name)) found = op;
      return found && 'stop';
    });
    return found;
  }

  lower(lowerings: readonly AnyPass[]): void {
    for (let runs = 0; ; runs++) {
      const pass = lowerings.find((candidate) => this.hasWork(candidate));
      if (!pass) return;
      const { standard } = pass.spec;
      const op = standard && runs < MOST_RUNS ? undefined : this.firstOp((name) => isRunFor(pass, name));
      if (runs === MOST_RUNS)
        fail(op ?? this.root, `the lowerings of '${op?.name ?? pass.name}' keep making ops for each other`);
      this.runSteps([pass.fromText(standard?.options ?? '')]);
      this.left.set(pass, this.census);
      if (op && !op.isErased && this.root.contains(op))
        fail(op, `'${op.name}' is still there after the pass '${pass.name}'`);
    }
  }

  /** Fails at an op that no pass lowers. */
  requireLowerings(): void {
    const { passes } = loweringOrder();
    const isStranded = (name: string): boolean => name.includes('.') && !passes.some((pass) => isRunFor(pass, name));
    const op = [...this.census.keys()].some(isStranded) ? this.firstOp(isStranded) : undefined;
    if (op) fail(op, `'${op.name}' cannot be lowered: no pass declares removes: ['${dialectNameOf(op.name)}']`);
  }
}

const isRunFor = (pass: AnyPass, opName: string): boolean =>
  triggersOf(pass).some((name) => name === opName || name === dialectNameOf(opName));

function loweringsOfAllBut(kept: readonly string[]): AnyPass[] {
  const order = loweringOrder();
  const runFor = (names: readonly string[]): AnyPass[] =>
    order.passes.filter((pass) => triggersOf(pass).some((name) => names.includes(name)));
  const held = order.withFollowers(runFor(kept.filter((name) => !name.includes('.'))));
  const skipped = runFor(kept);
  return order.passes.filter((pass) => !held.has(pass) && !skipped.includes(pass));
}

/** The added lowerings that wait for no standard one. */
function firstLowerings(): AnyPass[] {
  const order = loweringOrder();
  const later = order.withFollowers(order.passes.filter(({ spec }) => spec.standard));
  return order.passes.filter((pass) => !later.has(pass));
}

const lowerUserDialects = definePass('lower-user-dialects', {
  summary: "Runs, for each op of a dialect that Terrace does not ship, the pass whose 'removes' names it.",
  run: (root, _, context) => new Descent(root, context).lower(firstLowerings()),
});

/** What takes users' own ops to shipped ones: nothing, unless a lowering has been added. */
export function userDialectSteps(): Step[] {
  return firstLowerings().length > 0 ? [lowerUserDialects.with()] : [];
}
