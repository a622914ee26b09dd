import type { Attribute } from '../attributes/attribute.ts';
import type { Mixed } from '../define/fields.ts';
import { defineInterface } from '../define/interface.ts';
import type { Block, Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Use, Value } from '../graph/value.ts';
import type { Rewriter } from '../rewrite/rewriter.ts';

/** The constant that a value is known to be. An analysis may know more than `value.constant` does. */
export type ConstantLookup = (value: Value) => Attribute | undefined;

/** A terminator that passes values to its successors. */
export interface BranchView {
  /** The operands that become the arguments of a successor. */
  forwarded(successor: number): readonly Use[];
  /** Replaces them in place. */
  setForwarded(successor: number, values: readonly Value[]): void;
  /** The only successor that can be taken, if the constants decide it. */
  taken?(constantOf: ConstantLookup): Block | undefined;
}

/** A terminator that passes values to other blocks. See `BranchView`. */
export const Branch = defineInterface<BranchView>('Branch');

/** One way for control to pass into, between or out of an op's regions. `sources[i]` becomes `targets[i]`. */
export interface FlowEdge {
  /** The op itself for the way in, else a terminator of one of its regions. */
  readonly from: Operation;
  /** Undefined for the way out. */
  readonly to: Region | undefined;
  readonly sources: readonly Use[];
  /** Arguments of the region, or results of the op. Induction variables are not among them. */
  readonly targets: readonly Value[];
}

/** An op whose regions are structured control flow. The verifier checks the types along each edge. */
export interface RegionFlowView {
  /** Every edge; given constants, only those that can still be taken. */
  edges(constantOf?: ConstantLookup): readonly FlowEdge[];
}

/** An op whose regions are structured control flow. Dataflow analyses follow its edges. */
export const RegionFlow = defineInterface<RegionFlowView>('RegionFlow');

/** A loop's counter, with its range. */
export interface Induction {
  readonly variable: Value;
  /** Undefined where a bound is not a plain number or value. */
  readonly lower: Mixed | undefined;
  readonly upper: Mixed | undefined;
  readonly step: Mixed;
}

/** One value that a loop carries from each iteration to the next. */
export interface Carried {
  readonly init: Use;
  readonly arg: Value;
  /** Undefined if the terminator does not yield it. */
  readonly yielded: Use | undefined;
  readonly result: Value | undefined;
}

/** What a loop tells the passes that hoist from it and analyse it. */
export interface LoopView {
  /** The regions that run repeatedly. */
  readonly bodies: readonly Region[];
  readonly inductions: readonly Induction[];
  readonly carried: readonly Carried[];
  /** How often the body runs, if that is known. */
  readonly tripCount: bigint | undefined;
  /**
   * Replaces the loop with one that carries more values, after the existing ones. `next` is called before the terminator
   * with the new block arguments, and gives what to yield for them. Returns the new loop.
   */
  carryMore?(
    rewriter: Rewriter,
    inits: readonly Value[],
    next: (args: readonly Value[]) => readonly Value[],
  ): Operation;
}

/** An op that runs its regions repeatedly. See `LoopView`. */
export const Loop = defineInterface<LoopView>('Loop');

/** What a call tells the inliner and the analyses. */
export interface CallView {
  /** The function op, if the call is direct and the symbol is defined. */
  readonly callee: Operation | undefined;
  readonly args: readonly Use[];
}

/** An op that calls a function. See `CallView`. */
export const Call = defineInterface<CallView>('Call');
