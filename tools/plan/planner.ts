/** Finds a pass order. Declarations propose each step, and a run on a copy of the IR confirms it. */
import {
  type AnyPass,
  cloneOp,
  type Diagnostic,
  DiagnosticError,
  fail,
  note,
  type Operation,
  runPasses,
  UNKNOWN_LOCATION,
  UnrealizedCast,
  withDiagnostics,
} from '../../ir/index.ts';
import { lowerToLlvm } from '../../passes/pipelines/index.ts';
import { dialectsBelow, groundDialects, namesOf, passesRemoving, rankPasses } from './declarations.ts';

/** The search gives up after this many runs of passes. */
const MOST_TRIALS = 100;

interface DeadEnd {
  readonly path: readonly AnyPass[];
  readonly left: readonly Operation[];
  readonly failures: ReadonlyMap<AnyPass, string>;
}

/** A copy of `module` after the passes, or why they fail. */
function tryPasses(module: Operation, path: readonly AnyPass[]): Operation | string {
  const copy = cloneOp(module);
  const stopAtError = (found: Diagnostic): void => {
    if (found.severity === 'error') throw new DiagnosticError([found]);
  };
  try {
    const steps = path.map((pass) => pass.fromText(''));
    withDiagnostics(stopAtError, () => runPasses(copy, steps, { write() {} }));
    return copy;
  } catch (error) {
    return error instanceof DiagnosticError ? error.diagnostics[0].message : String(error);
  }
}

const hasNoLowering = (op: Operation): boolean => passesRemoving([op.name, namesOf(op)[1]]).length === 0;

class Planner {
  private readonly allowed: ReadonlySet<string>;
  private readonly visited = new Set<string>();
  private trials = 0;
  private closest: DeadEnd | undefined = undefined;

  constructor(private readonly targets: readonly string[]) {
    const beside = targets.includes('llvm') ? [] : groundDialects();
    const wholeDialects = targets.filter((name) => !name.includes('.'));
    this.allowed = new Set(['builtin', ...targets, ...dialectsBelow(wholeDialects), ...beside]);
  }

  /** The names under which `op` still has to go. */
  private pendingNames(op: Operation): string[] {
    const [name, dialect, ...ofTypes] = namesOf(op);
    if (this.allowed.has(name)) return [];
    const mayStay = this.allowed.has(dialect) && op.def !== UnrealizedCast;
    return [...(mayStay ? [] : [name, dialect]), ...(this.allowed.has('tensor') ? [] : ofTypes)];
  }

  private opsLeft(module: Operation): Operation[] {
    const left: Operation[] = [];
    module.walkTopDown((op) => {
      if (this.pendingNames(op).length > 0) left.push(op);
    });
    return left;
  }

  arrives(module: Operation, path: readonly AnyPass[]): boolean {
    const outcome = tryPasses(module, path);
    return typeof outcome !== 'string' && this.opsLeft(outcome).length === 0;
  }

  search(module: Operation, path: readonly AnyPass[]): readonly AnyPass[] | undefined {
    const left = this.opsLeft(module);
    if (left.length === 0) return path;
    const present = [...new Set(left.flatMap((op) => this.pendingNames(op)))].sort();
    const state = `${left.length} ${present}`;
    if (this.visited.has(state)) return undefined;
    this.visited.add(state);

    const failures = new Map<AnyPass, string>();
    for (const pass of rankPasses(present)) {
      // No other order helps an op that no pass removes.
      if (this.trials++ >= MOST_TRIALS || this.closest?.left.some(hasNoLowering)) break;
      const outcome = tryPasses(module, [pass]);
      const found = typeof outcome === 'string' ? undefined : this.search(outcome, [...path, pass]);
      if (found) return found;
      if (typeof outcome === 'string') failures.set(pass, outcome);
    }
    const weight = (ops: readonly Operation[]): number => ops.filter((op) => op.def !== UnrealizedCast).length;
    if (!this.closest || weight(left) < weight(this.closest.left)) this.closest = { path, left, failures };
    return undefined;
  }

  reject(module: Operation): never {
    const { path, left, failures } = this.closest ?? { path: [], left: [module], failures: new Map() };
    const op = left.find(hasNoLowering) ?? left.findLast(({ def }) => def !== UnrealizedCast) ?? left[0];
    const reasons = hasNoLowering(op)
      ? [`no pass declares that it removes '${op.name}' or its dialect`]
      : passesRemoving(this.pendingNames(op)).map(
          (pass) => `${pass.name} ${failures.has(pass) ? `fails: ${failures.get(pass)}` : 'does not get it further'}`,
        );
    if (path.length > 0) reasons.push(`the furthest that passes got: ${path.map(({ name }) => `--${name}`).join(' ')}`);
    const notes = reasons.map((reason) => note(UNKNOWN_LOCATION, reason));
    return fail(op, `'${op.name}' is stuck on the way to ${this.targets.join(', ')}`, ...notes);
  }
}

/** Passes that take `module` to the target dialects or ops, none of which can be left out. Fails at an op that is stuck. */
export function planLowering(module: Operation, targets: readonly string[]): readonly AnyPass[] {
  const planner = new Planner(targets);
  let plan = planner.search(module, []);
  // The search gives passes no options, which a few lowerings need.
  if (!plan && targets.includes('llvm') && planner.arrives(module, [lowerToLlvm])) return [lowerToLlvm];
  if (!plan) return planner.reject(module);
  for (let at = 0; at < plan.length; ) {
    const shorter: readonly AnyPass[] = plan.toSpliced(at, 1);
    if (planner.arrives(module, shorter)) plan = shorter;
    else at++;
  }
  return plan;
}
