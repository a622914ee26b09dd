import * as func from '../../dialects/func/index.ts';
import { lookupSymbol, memo, type Operation } from '../../ir/index.ts';

export interface CallSites {
  readonly calls: func.CallOp[];
  /** It is used as a value, so it has callers that cannot be found. */
  isAddressTaken: boolean;
}

/** Finds, for each function, where within `root` it is called. */
export function callSitesIn(root: Operation): (callee: Operation | undefined) => CallSites {
  const sites = new Map<Operation | undefined, CallSites>();
  const sitesOf = (callee: Operation | undefined): CallSites =>
    memo(sites, callee, () => ({ calls: [], isAddressTaken: false }));
  for (const call of root.findAll(func.Call)) sitesOf(lookupSymbol(call, call.callee)).calls.push(call);
  for (const constant of root.findAll(func.Constant))
    sitesOf(lookupSymbol(constant, constant.value)).isAddressTaken = true;
  return sitesOf;
}
