import * as llvm from '../../../dialects/llvm/index.ts';
import { lookupSymbol, type ModuleOp, memo, type Operation } from '../../../ir/index.ts';

/** Who uses whom among the functions and globals of a lowered module, and how large each is. */
export class References {
  private readonly used = new Map<Operation, Set<Operation>>();
  private readonly sizes = new Map<Operation, number>();
  private readonly calls = new Map<Operation, llvm.CallOp[]>();
  private readonly addressed = new Set<Operation>();

  constructor(module: ModuleOp) {
    for (const symbol of module.body.entry.ops) {
      const used = new Set<Operation>();
      let size = 0;
      symbol.walk((op) => {
        size++;
        const name = op.is(llvm.Call) ? op.callee : op.is(llvm.AddressOf) ? op.globalName : undefined;
        const target = name === undefined ? undefined : lookupSymbol(module, name);
        if (!target) return;
        used.add(target);
        if (op.is(llvm.Call)) memo(this.calls, target, (): llvm.CallOp[] => []).push(op);
        else this.addressed.add(target);
      });
      this.used.set(symbol, used);
      this.sizes.set(symbol, size);
    }
  }

  usedBy(symbol: Operation): Iterable<Operation> {
    return this.used.get(symbol) ?? [];
  }

  /** In ops. */
  sizeOf(symbols: Iterable<Operation>): number {
    return [...symbols].reduce((sum, symbol) => sum + (this.sizes.get(symbol) ?? 0), 0);
  }

  /** The calls of a function, unless its address is taken too. */
  onlyCallsOf(symbol: Operation): readonly llvm.CallOp[] | undefined {
    return this.addressed.has(symbol) ? undefined : (this.calls.get(symbol) ?? []);
  }

  /** The roots, and what they lead to through symbols that `follows` accepts. */
  closure(roots: Iterable<Operation>, follows: (symbol: Operation) => boolean): Set<Operation> {
    const reached = new Set(roots);
    for (const symbol of reached) for (const next of this.usedBy(symbol)) if (follows(next)) reached.add(next);
    return reached;
  }
}
