/** Finds a pass order. Declarations propose each step, and a run on a copy of the IR confirms it. */
import {
  type AnyPass,
  cloneOp,
  type Diagnostic,
  DiagnosticError,
  dialectNameOf,
  fail,
  note,
  type Operation,
  passes,
  runPasses,
  UNKNOWN_LOCATION,
  UnrealizedCast,
  withDiagnostics,
} from '../../ir/index.ts';
import { namesOf } from '../../passes/pipelines/census.ts';
import { lowerToLlvm } from '../../passes/pipelines/index.ts';
import { dialectsBelow, passesRemoving, rankPasses } from '../../passes/pipelines/order.ts';

/** Passes that keep making work for each other are stopped after this many. */
const LONGEST_PATH = 50;

/** Where a series of passes got to. */
interface Descent {
  readonly path: readonly AnyPass[];
  readonly left: readonly Operation[];
  /** Why passes fail on what is left. */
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

/** The dialects that one pass takes straight to llvm. They stand beside any other target, and not above it. */
function groundDialects(): string[] {
  const direct = [...passes.values()].filter(({ spec }) => spec.creates?.includes('llvm'));
  return direct.flatMap(({ spec }) => spec.removes ?? []).filter((name) => !name.includes('.'));
}

const hasNoLowering = (op: Operation): boolean => passesRemoving([op.name, dialectNameOf(op.name)]).length === 0;

class Planner {
  private readonly allowed: ReadonlySet<string>;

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

  private survey(module: Operation): { left: Operation[]; present: string[]; state: string } {
    const left = this.opsLeft(module);
    const present = [...new Set(left.flatMap((op) => this.pendingNames(op)))].sort();
    return { left, present, state: `${left.length} ${present}` };
  }

  /** Takes the most promising pass that changes anything, until there is none. */
  descend(module: Operation, banned?: AnyPass, path: readonly AnyPass[] = [], seen = new Set<string>()): Descent {
    const { left, present, state } = this.survey(module);
    const failures = new Map<AnyPass, string>();
    seen.add(state);
    for (const pass of path.length < LONGEST_PATH ? rankPasses(present) : []) {
      if (pass === banned) continue;
      const outcome = tryPasses(module, [pass]);
      if (typeof outcome === 'string') failures.set(pass, outcome);
      else if (!seen.has(this.survey(outcome).state)) return this.descend(outcome, banned, [...path, pass], seen);
    }
    return { path, left, failures };
  }

  /** A dead end may be the fault of a pass on the way, so each is left out in turn. */
  detour(module: Operation, { path }: Descent): Descent | undefined {
    for (const banned of new Set(path)) {
      const other = this.descend(module, banned);
      if (other.left.length === 0) return other;
    }
    return undefined;
  }

  reject({ path, left, failures }: Descent): never {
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
  const first = planner.descend(module);
  let plan = (first.left.length === 0 ? first : planner.detour(module, first))?.path;
  // The search gives passes no options, which a few lowerings need.
  if (!plan && targets.includes('llvm') && planner.arrives(module, [lowerToLlvm])) return [lowerToLlvm];
  if (!plan) return planner.reject(first);
  for (let at = 0; at < plan.length; ) {
    const shorter: readonly AnyPass[] = plan.toSpliced(at, 1);
    if (planner.arrives(module, shorter)) plan = shorter;
    else at++;
  }
  return plan;
}
