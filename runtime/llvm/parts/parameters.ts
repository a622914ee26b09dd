import * as llvm from '../../../dialects/llvm/index.ts';
import { Builder, startOf, typesOf, update, type Value } from '../../../ir/index.ts';

/**
 * Drops the parameters that are unused, or the same constant in all calls, as most words of a descriptor are. LLVM does
 * so only for a function that is in one module with its callers.
 *
 * @f(%base, %data, %size) { use(%data, %size) }; @f(%p, %q, 8)  =>  @f(%data) { use(%data, 8) }; @f(%q)
 */
export function dropNeedlessParameters(fn: llvm.FuncOp, calls: readonly llvm.CallOp[]): void {
  const { params } = fn.functionType;
  const isPlain = (call: llvm.CallOp): boolean => !call.argAttrs && call.operands.length === params.inputs.length;
  if (params.isVariadic || calls.length === 0 || !calls.every(isPlain)) return;
  const { entry } = fn.body;
  const b = new Builder(startOf(entry), fn.loc);
  for (const arg of entry.args) {
    const [{ op, constant }, ...others]: Value[] = calls.map(({ operands }) => operands[arg.index]);
    if (arg.firstUse && op?.def === llvm.Constant && constant && others.every((other) => other.constant === constant))
      arg.replaceUsesWith(b.clone(op).results[0]);
  }
  const isUsed = entry.args.map((arg) => arg.firstUse !== undefined);
  const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => isUsed[i]);
  entry.eraseArguments((arg) => !isUsed[arg.index]);
  const functionType = llvm.SignatureType.get({ ...params, inputs: typesOf(entry.args) });
  update(fn, { functionType, argAttrs: fn.argAttrs && kept(fn.argAttrs) });
  for (const call of calls) update(call, { calleeOperands: kept(call.calleeOperands) });
}
