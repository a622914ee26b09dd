/** Checks the bodies of functions. Variables become SSA values, and a `return` sets two of them. */
import type { Val } from '../emit/arena.ts';
import type { Emitter } from '../emit/emitter.ts';
import type { Place } from '../errors.ts';
import type { Block, Declared, Expression, FunctionDefinition, Statement } from '../syntax/tree.ts';
import { BOOL, type DataType, NULL, TIMESTAMP } from '../types.ts';
import { asList, convert, converts, passOn, timestampFor, unifiedType } from './conversions.ts';
import { mistake, type Routine, type Term, type Variable, variableTerm } from './terms.ts';

export interface Binding {
  readonly term: Term;
  /** Set if it can be assigned to. */
  readonly variable?: Variable;
}

export type Names = ReadonlyMap<string, Binding>;

/** What a body needs of the checker of expressions. */
export interface Surroundings {
  check(expression: Expression, names: Names): Term;
  locate<Result>(at: Place, work: () => Result): Result;
}

interface Step {
  readonly assigned: readonly Variable[];
  readonly returns: 'never' | 'maybe' | 'always';
  run(e: Emitter): void;
}

/** A plain `timestamp` takes any, with its unit and zone. */
export function asDeclared(value: Term, declared: Declared): Term {
  if (declared === 'lambda') return value.lambda ? value : mistake(`expected a lambda, found ${value.type}`);
  if (declared === 'list') return asList(value) ?? mistake(`expected a list, found ${value.type}`);
  if (declared === TIMESTAMP && converts(value, declared)) return convert(value, timestampFor(value, value.type.zone));
  return declared === 'auto' ? value : convert(value, declared);
}

function choose(e: Emitter, test: Val, yes: Step, no: Step): void {
  const changed = [...new Set([...yes.assigned, ...no.assigned])].filter((variable) => e.variables.has(variable));
  const arm = (step: Step) => (): Val[] => {
    step.run(e);
    return changed.map((variable) => e.variable(variable));
  };
  e.assign(changed, e.branch(e.isTrue(test), arm(yes), arm(no)));
}

/** Whether the running function has returned. */
const DONE: Variable = { type: BOOL };
const NOTHING: Step = { assigned: [], returns: 'never', run() {} };

/** What follows a step that may return runs only if it did not. */
function sequence(steps: readonly Step[]): Step {
  const exit = steps.findIndex((step) => step.returns !== 'never');
  const first = exit < 0 ? steps : steps.slice(0, exit + 1);
  const returns = steps[exit]?.returns ?? 'never';
  const rest = returns === 'maybe' && first.length < steps.length ? sequence(steps.slice(first.length)) : NOTHING;
  return {
    assigned: [...new Set([...first, rest].flatMap((step) => step.assigned))],
    returns: rest.returns === 'always' ? 'always' : returns,
    run(e) {
      for (const step of first) step.run(e);
      if (rest !== NOTHING) choose(e, e.variable(DONE), NOTHING, rest);
    },
  };
}

export class CheckedFunction implements Routine {
  readonly name: string;
  isImpure = false;
  private readonly outcome = { type: NULL };
  private isResultFixed = false;
  private readonly returned: { value: Term; readonly at: Place }[] = [];
  private body = NOTHING;

  constructor(
    private readonly definition: FunctionDefinition,
    readonly parameters: readonly Variable[],
    readonly placement: Routine['placement'],
    private readonly surroundings: Surroundings,
  ) {
    this.name = definition.name;
  }

  /** An `auto` result is settled by the returns that have been checked when it is first asked for. */
  get result(): DataType {
    if (this.isResultFixed) return this.outcome.type;
    const { result, name } = this.definition;
    const values = this.returned.map(({ value }) => value);
    if (typeof result === 'string' && values.length === 0)
      mistake(`'${name}' calls itself before its result type is known; declare the type`);
    const found = unifiedType(values);
    this.outcome.type =
      typeof result === 'string' || (result === TIMESTAMP && found?.kind === 'timestamp')
        ? (found ?? mistake(`'${name}' returns ${values.map(({ type }) => type).join(' and ')}`))
        : result;
    this.isResultFixed = true;
    return this.outcome.type;
  }

  check(names: Names): void {
    const { locate } = this.surroundings;
    this.body = this.block(this.definition.body, new Map(names), new Set(names.keys()));
    const type = locate(this.definition.at, () =>
      this.body.returns === 'always' ? this.result : mistake(`'${this.name}' can reach its end without a return`),
    );
    const give = this.definition.result === 'auto' ? passOn : convert;
    for (const each of this.returned) each.value = locate(each.at, () => give(each.value, type));
  }

  emit(e: Emitter): Val {
    e.assign([DONE, this.outcome], [e.present(e.bool(false)), e.present(e.absent(this.result).data)]);
    this.body.run(e);
    return e.variable(this.outcome);
  }

  private expression(expression: Expression, names: Names, declared: Declared): Term {
    const { check, locate } = this.surroundings;
    const value = check(expression, names);
    this.isImpure ||= value.isImpure;
    return locate(expression.at, () => asDeclared(value, declared));
  }

  private block(statements: Block, names: Map<string, Binding>, own = new Set<string>()): Step {
    const steps = statements.map((statement) =>
      this.surroundings.locate(statement.at, () => this.statement(statement, names, own)),
    );
    return sequence(steps);
  }

  private statement(statement: Statement, names: Map<string, Binding>, own: Set<string>): Step {
    const setting = (variable: Variable, value: Term): Step => ({
      assigned: [variable],
      returns: 'never',
      run: (e) => e.assign([variable], [e.value(value)]),
    });
    switch (statement.kind) {
      case 'declare': {
        if (own.has(statement.name)) mistake(`'${statement.name}' is declared twice`);
        const value = this.expression(statement.value, names, statement.type);
        const variable = { type: value.type };
        own.add(statement.name);
        names.set(statement.name, { term: variableTerm(variable), variable });
        return { ...setting(variable, value), assigned: [] };
      }
      case 'assign': {
        this.surroundings.check({ kind: 'name', at: statement.at, name: statement.name }, names);
        const variable = names.get(statement.name)?.variable ?? mistake(`'${statement.name}' cannot be assigned to`);
        return setting(variable, convert(this.expression(statement.value, names, variable.type), variable.type));
      }
      case 'evaluate': {
        const value = this.expression(statement.value, names, 'auto');
        return { ...NOTHING, run: (e) => void e.value(value) };
      }
      case 'return': {
        const entry = { value: this.expression(statement.value, names, 'auto'), at: statement.value.at };
        const assigned = [DONE, this.outcome];
        this.returned.push(entry);
        return {
          assigned,
          returns: 'always',
          run: (e) => e.assign(assigned, [e.present(e.bool(true)), e.value(entry.value)]),
        };
      }
      case 'if': {
        const test = this.expression(statement.test, names, BOOL);
        const [yes, no] = [statement.body, statement.otherwise].map((block) => this.block(block, new Map(names)));
        const returns = yes.returns === no.returns ? yes.returns : 'maybe';
        return { assigned: [...yes.assigned, ...no.assigned], returns, run: (e) => choose(e, e.value(test), yes, no) };
      }
      case 'while':
        return this.loop(statement, names);
    }
  }

  private loop(statement: Statement & { kind: 'while' }, names: Names): Step {
    const test = this.expression(statement.test, names, BOOL);
    const body = this.block(statement.body, new Map(names));
    const isEndless = statement.test.kind === 'literal' && statement.test.value === true;
    const run = (e: Emitter): void => {
      const goesOn = (): Val[] =>
        e.branch(
          e.variable(DONE).data,
          () => [e.absent(BOOL)],
          () => [e.value(test)],
        );
      const carried = body.assigned.filter((variable) => e.variables.has(variable));
      e.repeat(
        carried,
        () => e.isTrue(goesOn()[0]),
        () => {
          e.assign([DONE], [e.present(e.bool(false))]);
          body.run(e);
        },
      );
    };
    return {
      assigned: body.assigned,
      returns: isEndless ? 'always' : body.returns === 'never' ? 'never' : 'maybe',
      run,
    };
  }
}
