import { alg, Graph } from '@dagrejs/graphlib';
import {
  type Analysis,
  Call,
  FunctionLike,
  lookupSymbol,
  memo,
  NONE,
  type Operation,
  SymbolRefAttr,
  SymbolTable,
  symbolNameOf,
  symbolRefsOf,
  visibilityOf,
} from '../../ir/index.ts';

export function isSymbol(op: Operation): boolean {
  return (op.parentOp?.has(SymbolTable) ?? false) && symbolNameOf(op) !== undefined;
}

/** The op that a reference among the attributes of `op` stands for. Those of a table are read from outside it. */
export function resolveFrom(op: Operation, reference: SymbolRefAttr): Operation | undefined {
  return lookupSymbol(op.parentOp ?? op, reference);
}

/** The symbols that the op's own attributes name: for `@a::@b`, both. */
export function symbolsNamedBy(op: Operation): Operation[] {
  return symbolRefsOf(op).flatMap(({ path }) =>
    path.flatMap((_, last) => resolveFrom(op, SymbolRefAttr.get(...path.slice(0, last + 1))) ?? []),
  );
}

/** Nothing outside `root` can name the symbol. */
export function isHiddenWithin(root: Operation, symbol: Operation): boolean {
  const visibility = visibilityOf(symbol);
  return symbol !== root && (visibility === 'private' || (visibility === 'nested' && !root.parentOp));
}

/** Who names each symbol, within one op. */
export class SymbolUses {
  private readonly users = new Map<Operation, Operation[]>();

  constructor(readonly root: Operation) {
    root.walk((op) => {
      for (const symbol of symbolsNamedBy(op)) memo(this.users, symbol, (): Operation[] => []).push(op);
    });
  }

  usersOf(symbol: Operation): readonly Operation[] {
    return this.users.get(symbol) ?? NONE;
  }

  /** Every call of a function; undefined if it can also be reached in some other way. */
  allCallsOf(callee: Operation): readonly Operation[] | undefined {
    const users = this.usersOf(callee);
    const onlyCalls = (op: Operation): boolean => Call.of(op)?.callee === callee && symbolRefsOf(op).length === 1;
    return isHiddenWithin(this.root, callee) && users.every(onlyCalls) ? users : undefined;
  }
}

/** The analysis that finds the users of each symbol, for `context.analysis`. */
export const symbolUses: Analysis<SymbolUses> = { name: 'symbol-uses', compute: (op) => new SymbolUses(op) };

export interface CallGroup {
  readonly functions: readonly Operation[];
  /** The functions can reach themselves and each other. */
  readonly isRecursive: boolean;
}

/** The functions defined within `root`, callees before callers. To take a function as a value counts as calling it. */
export function callGroupsOf(root: Operation): CallGroup[] {
  const isDefined = (op: Operation): boolean => FunctionLike.of(op)?.body.isEmpty === false && root.contains(op);
  const callees = new Map<Operation, Operation[]>();
  for (const caller of root.findAll(FunctionLike).filter(isDefined)) {
    const named: Operation[] = [];
    caller.walk((op) => named.push(...symbolsNamedBy(op).filter(isDefined)));
    callees.set(caller, named);
  }
  // The search for cycles recurses, so it is given the callees first, which keeps it shallow on long chains of calls.
  const functions = postOrder(callees);
  const ids = new Map(functions.map((op, id) => [op, String(id)]));
  const graph = new Graph().setNodes([...ids.values()]);
  for (const [caller, named] of callees)
    for (const callee of named) graph.setEdge(ids.get(caller) ?? '', ids.get(callee) ?? '');
  return alg.tarjan(graph).map((group) => ({
    functions: group.map((id) => functions[Number(id)]),
    isRecursive: group.length > 1 || graph.hasEdge(group[0], group[0]),
  }));
}

function postOrder(successors: ReadonlyMap<Operation, readonly Operation[]>): Operation[] {
  const [entered, finished] = [new Set<Operation>(), new Set<Operation>()];
  const stack = [...successors.keys()].reverse();
  for (let op = stack.pop(); op; op = stack.pop()) {
    if (entered.has(op)) {
      finished.add(op);
      continue;
    }
    entered.add(op);
    stack.push(op);
    for (const next of successors.get(op) ?? NONE) if (!entered.has(next)) stack.push(next);
  }
  return [...finished];
}
