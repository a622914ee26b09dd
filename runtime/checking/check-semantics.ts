/** Runs functions before and after each pass, and stops the pipeline at the first that behaves differently. */
import { Structured } from '../../dialects/linalg/index.ts';
import {
  cloneOp,
  type Diagnostic,
  DiagnosticError,
  diagnostic,
  FunctionLike,
  fail,
  type Instrument,
  IsolatedFromAbove,
  isArrayType,
  note,
  type Operation,
  observePatterns,
  type PassStep,
  type PipelineOptions,
  printOp,
  range,
  report,
  runPasses,
  symbolNameOf,
  symbolRefsOf,
  type Type,
  UNKNOWN_LOCATION,
  VectorType,
  verify,
  visibilityOf,
  withDiagnostics,
} from '../../ir/index.ts';
import { compare, type Difference, spellValue, type Verdict } from './compare.ts';
import type { Trial } from './inputs.ts';
import { type Finished, observe, type Setting } from './observe.ts';

export interface CheckOptions extends Pick<PipelineOptions, 'readSources'> {
  /** How many runs of each function should get to their end; 6 by default. */
  readonly trials?: number;
  /** Taken in turn, for functions with scalable vectors; 1, 2 and 4 by default. */
  readonly vscales?: readonly number[];
  /** For one run before the pass; 200,000 by default. */
  readonly stepLimit?: number;
  /** Hears of each function that a pass changed and that could not be checked. By default it is a remark. */
  readonly unchecked?: (remark: Diagnostic) => void;
}

/** Inputs are drawn this many times for each trial wanted, since many are undefined behaviour. */
const ATTEMPTS_PER_TRIAL = 6;
/** Lowered code takes many more steps for the same work. */
const STEP_GROWTH = 20;
/** The ops that leave the order of a sum, or the last bits of a function, to whoever lowers them. */
const APPROXIMATE_OPS =
  /^(math\.(?!abs|copysign|ceil|floor|trunc|round|is|ct)|vector\.(contract|.*reduction|scan|outerproduct|fma)|linalg\.(softmax|winograd)|(scf|affine)\.parallel)/;

function isApproximate(scope: Operation): boolean {
  return !scope.walkTopDown((op) => {
    const flags = op.getAttr('fastmath') ?? op.getAttr('fastmathFlags');
    const reduces = (Structured.of(op)?.reductionLoops.length ?? 0) > 0;
    return reduces || APPROXIMATE_OPS.test(op.name) || (flags && !`${flags}`.includes('none')) ? 'stop' : undefined;
  });
}

const usesSymbols = (func: Operation): boolean =>
  !func.walkTopDown((op) => (symbolRefsOf(op).length > 0 ? 'stop' : undefined));

/** The functions with bodies, by the path of their names. */
function functionsIn(scope: Operation, path = '', found = new Map<string, Operation>()): Map<string, Operation> {
  const view = FunctionLike.of(scope);
  if (view)
    return view.body.isEmpty || scope.name.startsWith('transform.') ? found : found.set(`${path}@${view.name}`, scope);
  for (const [i, op] of scope.regions.flatMap((region) => region.blocks.flatMap((block) => block.ops)).entries())
    if (op.regions.length > 0)
      functionsIn(op, FunctionLike.of(op) ? path : `${path}@${symbolNameOf(op) ?? i}::`, found);
  return found;
}

function typesIn(func: Operation): Set<Type> {
  const types = new Set(FunctionLike.of(func)?.inputs);
  func.walk((op) => {
    for (const { type } of op.results) types.add(type);
  });
  return types;
}

function settingOf(func: Operation, approximate: boolean): Setting {
  const sizes = [...typesIn(func)].flatMap((type) =>
    isArrayType(type) ? type.shape : type instanceof VectorType ? type.shapeAt(1) : [],
  );
  return {
    signature: FunctionLike.of(func) ?? { inputs: [], results: [] },
    knownSizes: [...new Set(sizes)].filter((size) => size > 1 && size <= 64),
    isApproximate: approximate,
  };
}

/** Puts `copy` where `op` stands for a while, so that the symbols around it are found. */
function standingIn<Result>(op: Operation, copy: Operation, work: () => Result): Result {
  const { block, next } = op;
  if (!block) return work();
  op.detach();
  block.insert(copy, next);
  try {
    return work();
  } finally {
    copy.detach();
    block.insert(op, next);
  }
}

/** One pass, with the IR before and after it. */
class Change {
  private readonly stepLimit: number;
  private readonly isApproximate: boolean;
  private readonly isScalable: boolean;
  /** The earlier functions that ran in a trial which found no difference. */
  private readonly covered = new Set<Operation>();

  constructor(
    private readonly step: PassStep,
    private readonly before: Operation,
    private readonly after: Operation,
    textBefore: string,
    private readonly options: CheckOptions,
  ) {
    this.stepLimit = options.stepLimit ?? 200_000;
    this.isApproximate = isApproximate(before) || isApproximate(after);
    this.isScalable = /vscale|vector<[^>]*\[/.test(textBefore);
  }

  check(): void {
    const [earlier, later] = [functionsIn(this.before), functionsIn(this.after)];
    const referenced = new Set<string | undefined>();
    this.before.walk((op) => {
      for (const { path } of symbolRefsOf(op)) referenced.add(path.at(-1));
    });
    const reasons = new Map<string, string | undefined>();
    for (const [name, func] of earlier) {
      const changed = later.get(name);
      if (!changed || func.attrs.has('no_semantics_check')) continue;
      // A pass that sees all callers of a private function may rely on what they pass.
      const isInternal = func !== this.before && visibilityOf(func) === 'private' && referenced.has(symbolNameOf(func));
      const isSame = printOp(func, { localScope: true }) === printOp(changed, { localScope: true });
      if (isSame && !usesSymbols(func)) continue;
      const why = isInternal
        ? 'it is private, and no checked function called it'
        : this.checkFunction(name, func, changed);
      if (why && !isSame) reasons.set(name, why);
    }
    const { unchecked = ({ loc, message }) => report('remark', loc, message) } = this.options;
    for (const [name, func] of earlier) {
      if (reasons.has(name) && !this.covered.has(func))
        unchecked(
          diagnostic('remark', func, `${name} is not checked across '${this.step.pass.name}': ${reasons.get(name)}`),
        );
    }
  }

  /** Says why no trial came to a verdict, if none did. */
  private checkFunction(name: string, func: Operation, changed: Operation): string | undefined {
    const setting = settingOf(func, usesSymbols(func) ? this.isApproximate : [func, changed].some(isApproximate));
    const { trials = 6, vscales = [1, 2, 4] } = this.options;
    const isClosed = setting.signature.inputs.length === 0;
    let [agreed, why] = [0, ''];
    for (const seed of range(trials * ATTEMPTS_PER_TRIAL)) {
      const trial = {
        seed,
        vscale: this.isScalable ? vscales[(isClosed ? seed : agreed + Math.floor(seed / trials)) % vscales.length] : 1,
      };
      const wanted = standingIn(this.after, this.before, () => observe(func, setting, trial, this.stepLimit));
      if (wanted.kind === 'finished') {
        const judge = (candidate: Operation): Verdict =>
          compare(wanted, observe(candidate, setting, trial, this.stepLimit * STEP_GROWTH), setting.isApproximate);
        const verdict = judge(changed);
        if (verdict.kind === 'different')
          this.reject(name, func, trial, wanted, verdict, this.findCulprit(name, judge));
        if (verdict.kind === 'unknown') return agreed > 0 ? undefined : verdict.why;
        for (const entered of wanted.entered) this.covered.add(entered);
        if (++agreed === trials) break;
      } else if (wanted.kind === 'unknown') return agreed > 0 ? undefined : wanted.why;
      else why = `every input tried is undefined behaviour, such as ${wanted.why}`;
      if (
        isClosed &&
        (wanted.kind !== 'finished' || wanted.calls.length === 0) &&
        seed + 1 >= (this.isScalable ? vscales.length : 1)
      )
        break;
    }
    return agreed > 0 ? undefined : why;
  }

  /** Runs the pass again on a copy, and finds the last rewrite that turned a right function into a wrong one. */
  private findCulprit(name: string, judge: (func: Operation) => Verdict): Diagnostic | undefined {
    const copy = cloneOp(this.before);
    const verdictNow = (): Verdict['kind'] => {
      try {
        verify(copy);
      } catch (error) {
        if (error instanceof DiagnosticError) return 'unknown';
        throw error;
      }
      const func = functionsIn(copy).get(name);
      return func ? judge(func).kind : 'unknown';
    };
    let culprit: Diagnostic | undefined;
    const firing = (pattern: { name: string }, op: Operation, _: unknown, rewrite: () => void): void => {
      const wasRight = verdictNow() === 'same';
      if (wasRight) culprit = undefined;
      rewrite();
      if (wasRight && verdictNow() === 'different')
        culprit ??= note(op, `the pattern '${pattern.name}' made the difference, when it rewrote this '${op.name}'`);
    };
    const quiet = (): void => undefined;
    const replay = (): void => runPasses(copy, [this.step], { ...this.options, write: quiet, verifyEach: false });
    standingIn(this.after, copy, () => withDiagnostics(quiet, () => observePatterns({ firing }, replay)));
    return culprit;
  }

  private reject(
    name: string,
    func: Operation,
    { vscale }: Trial,
    { inputs }: Finished,
    found: Difference,
    culprit?: Diagnostic,
  ): never {
    const facts = [
      ...(this.isScalable ? [`vscale is ${vscale}`] : []),
      ...inputs.map((input, i) => `argument ${i} is ${spellValue(input)}`),
      `before: ${found.before}`,
      `after:  ${found.after}`,
    ];
    const notes = [...(culprit ? [culprit] : []), ...facts.map((fact) => note(UNKNOWN_LOCATION, fact))];
    return fail(
      func,
      `the pass '${this.step.pass.name}' changed the meaning of ${name}: it differs in ${found.label}`,
      ...notes,
    );
  }
}

/** An instrument for `runPasses`. A result may refine poison or undefined behaviour; any other difference is an error. */
export function checkSemantics(options: CheckOptions = {}): Instrument {
  return (step, op, run) => {
    const { preserves, changesMeaning } = step.pass.spec;
    if (preserves === 'all' || changesMeaning || !op.has(IsolatedFromAbove)) {
      run();
      return;
    }
    const spell = (): string => printOp(op, { localScope: true });
    const [before, text] = [cloneOp(op), spell()];
    run();
    if (spell() !== text) new Change(step, before, op, text, options).check();
  };
}
