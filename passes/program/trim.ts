import * as func from '../../dialects/func/index.ts';
import { FunctionType, lookupSymbol, memo, type Operation, typesOf, update } from '../../ir/index.ts';
import { isKernelFunction } from '../analysis/kernel-functions.ts';

/** The kernel functions within `root`, each with its calls. */
export function kernelCallsIn(root: Operation): Map<func.FuncOp, func.CallOp[]> {
  const calls = new Map<func.FuncOp, func.CallOp[]>();
  for (const call of root.findAll(func.Call)) {
    const callee = lookupSymbol(call, call.callee);
    if (isKernelFunction(callee) && root.contains(callee)) memo(calls, callee, (): func.CallOp[] => []).push(call);
  }
  return calls;
}

/** @f(weights, packed) { use(packed) }  =>  @f(packed) { use(packed) } */
export function trimKernelParameters(root: Operation): void {
  for (const [kernel, calls] of kernelCallsIn(root)) {
    const { entry } = kernel.body;
    const isUsed = entry.args.map((arg) => arg.firstUse !== undefined);
    if (!isUsed.includes(false)) continue;
    const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => isUsed[i]);
    entry.eraseArguments((arg) => !isUsed[arg.index]);
    update(kernel, { functionType: FunctionType.get(typesOf(entry.args), []), argAttrs: kept(kernel.argAttrs ?? []) });
    for (const call of calls) call.setOperands(kept(call.operands));
  }
}
