import * as func from '../../dialects/func/index.ts';
import {
  before,
  FunctionType,
  freshSymbolName,
  Mapping,
  type Operation,
  type Rewriter,
  Terminator,
  type Type,
  typesOf,
  type Value,
} from '../../ir/index.ts';

/** The values that `op` takes from outside itself. */
export function valuesUsedBy(op: Operation): Value[] {
  return [...op.operands, ...op.regions.flatMap((region) => region.captures)];
}

export interface Closure {
  readonly name: string;
  readonly visibility?: 'private';
  /** The first parameters, which stand for no value of the caller. */
  readonly leading?: readonly Type[];
  readonly captured: readonly Value[];
}

/**
 * A new function before `caller`, and the values to pass after its leading parameters. `build` gives what it returns, and
 * finds the captured values in `mapping`. Constants are copied, not passed.
 */
export function buildClosure(
  rw: Rewriter,
  caller: func.FuncOp,
  { name, visibility, leading = [], captured }: Closure,
  build: (mapping: Mapping, leading: readonly Value[]) => readonly Value[],
): { callee: func.FuncOp; passed: Value[] } {
  const used = [...new Set(captured)];
  const passed = used.filter((value) => !value.constant);
  const inputs = [...leading, ...typesOf(passed)];
  const body = rw.region(inputs, (args) => {
    const mapping = new Mapping(passed, args.slice(leading.length));
    for (const value of used) if (value.constant && value.op) rw.clone(value.op, mapping);
    rw.create(func.Return, { operands: build(mapping, args.slice(0, leading.length)) });
  });
  const functionType = FunctionType.get(inputs, typesOf(body.entry.terminator.operands));
  const symName = freshSymbolName(caller, name);
  const callee = rw.at(before(caller), () =>
    rw.create(func.Func, { symName, symVisibility: visibility, functionType, body }),
  );
  return { callee, passed };
}

/** Moves `op` into a new function before the one that it is in, and calls that. */
export function outline(rw: Rewriter, op: Operation, name: string): [callee: Operation, call: Operation] | string {
  const caller = op.enclosing(func.Func);
  if (!caller || op.has(Terminator)) return `it is a terminator, or stands in no 'func.func'`;
  const closure = { name, captured: valuesUsedBy(op) };
  const { callee, passed } = buildClosure(rw.focus(op), caller, closure, (mapping) => rw.clone(op, mapping).results);
  const call = rw.create(func.Call, { callee: callee.symName, operands: passed, results: typesOf(op.results) });
  rw.replace(op, call);
  return [callee, call];
}
