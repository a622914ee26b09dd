import { Call, type CallView, type Operation } from '../../../ir/index.ts';
import { SymbolUses } from '../symbol-uses.ts';

/**
 * The calls within a module. A question that is given these counts only the overlap that the module itself can cause.
 * They are searched for when first needed, so make one for a whole pass. It must not outlive the pass.
 */
export class Callers {
  private readonly module: Operation;
  private uses: SymbolUses | undefined;

  /** `op` is any op of the module. */
  constructor(op: Operation) {
    let top = op;
    while (top.parentOp) top = top.parentOp;
    this.module = top;
  }

  /** Undefined if the function is also taken as a value, and so may be called with anything. */
  of(callee: Operation): CallView[] | undefined {
    // Transformations replace calls with copies of them.
    if (!this.uses || this.uses.usersOf(callee).some((user) => user.isErased)) this.uses = new SymbolUses(this.module);
    const calls = this.uses.usersOf(callee).map((user) => Call.of(user));
    return calls.every((call): call is CallView => call?.callee === callee) ? calls : undefined;
  }
}
