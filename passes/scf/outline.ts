import * as func from '../../dialects/func/index.ts';
import {
  before,
  FunctionType,
  freshSymbolName,
  Mapping,
  type Operation,
  type Rewriter,
  Terminator,
  typesOf,
} from '../../ir/index.ts';

/** Moves `op` into a new function before the one that it is in, and calls that. Constants are copied, not passed. */
export function outline(rw: Rewriter, op: Operation, name: string): [callee: Operation, call: Operation] | string {
  const caller = op.enclosing(func.Func);
  if (!caller || op.has(Terminator)) return `it is a terminator, or stands in no 'func.func'`;
  const used = [...new Set([...op.operands, ...op.regions.flatMap((region) => region.captures)])];
  const operands = used.filter((value) => !value.constant);
  const [inputs, results] = [typesOf(operands), typesOf(op.results)];
  const body = rw.focus(op).region(inputs, (args) => {
    const mapping = new Mapping(operands, args);
    for (const value of used) if (value.constant && value.op) rw.clone(value.op, mapping);
    rw.create(func.Return, { operands: rw.clone(op, mapping).results });
  });
  const symName = freshSymbolName(caller, name);
  const callee = rw.at(before(caller), () =>
    rw.create(func.Func, { symName, functionType: FunctionType.get(inputs, results), body }),
  );
  const call = rw.create(func.Call, { callee: symName, operands, results });
  rw.replace(op, call);
  return [callee, call];
}
