import * as func from '../../dialects/func/index.ts';
import type { Operation } from '../../ir/index.ts';

/** The ops that are bufferized together: `root` and all within it, apart from other functions. */
export class Scope {
  /** Outer ops before inner ones. */
  readonly topDown: Operation[] = [];
  /** Inner ops before outer ones. */
  readonly bottomUp: Operation[] = [];

  constructor(readonly root: Operation) {
    this.collect(root);
  }

  private collect(op: Operation): void {
    if (op !== this.root && op.def === func.Func) return;
    this.topDown.push(op);
    for (const region of op.regions) {
      for (const block of region.blocks) for (const inner of block.ops) this.collect(inner);
    }
    this.bottomUp.push(op);
  }
}
