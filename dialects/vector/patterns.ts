/**
 * Patterns on ops that may be masked. A pattern says which masks it handles, and declines the others without being asked.
 * Its rewrite builds before the `vector.mask`, if there is one, and what it returns replaces that.
 */
import {
  type Matched,
  type Operation,
  type OpMatcher,
  type Pattern,
  pattern,
  type Replacement,
  type Rewriter,
} from '../../ir/index.ts';
import { maskingOpOf } from './masking.ts';
import { type ReadTransfer, type Transfer, transferOf, type WriteTransfer } from './transfer.ts';
import {
  anyTransfer,
  type TransferOp,
  TransferRead,
  type TransferReadOp,
  TransferWrite,
  type TransferWriteOp,
} from './transfer-ops.ts';
import type { VectorValue } from './types.ts';

type Outcome = Replacement | undefined | void;

export interface MaskablePatternSpec<O, Match, R> {
  readonly benefit?: number;
  /** The pattern takes ops within a `vector.mask`, and applies `mask` itself: see `maskOp` and `combine`. */
  readonly handlesMask?: boolean;
  match(op: O, mask: VectorValue | undefined): Match | string;
  rewrite(match: Match, rewriter: R, op: O, mask: VectorValue | undefined): Outcome;
}

/** Like `pattern`, but it declines an op within a `vector.mask` unless it says that it handles one. */
export function maskablePattern<O, Match extends Matched, R extends Rewriter = Rewriter>(
  name: string,
  root: OpMatcher<O>,
  spec: MaskablePatternSpec<O & Operation, Match, R>,
): Pattern<R> {
  return pattern<O, Match, R>(name, root, {
    benefit: spec.benefit,
    match(op) {
      const masking = maskingOpOf(op);
      if (masking && !spec.handlesMask) return "it is within a 'vector.mask'";
      if (masking?.passthru) return "its 'vector.mask' has a pass-through value";
      return spec.match(op, masking?.mask);
    },
    rewrite(match, rewriter, op) {
      const masking = maskingOpOf(op);
      const replacement = spec.rewrite(match, rewriter.focus(masking ?? op), op, masking?.mask);
      if (replacement) rewriter.replace(masking ?? op, replacement);
    },
  });
}

export interface TransferPatternSpec<View, Match, R> {
  readonly benefit?: number;
  /** The masks that the pattern handles: none by default, only an operand, or also a `vector.mask` around the op. */
  readonly masks?: 'none' | 'operand' | 'any';
  /** The pattern takes bases whose elements are vectors. */
  readonly handlesVectorElements?: boolean;
  match(transfer: View): Match | string;
  rewrite(match: Match, rewriter: R, transfer: View): Outcome;
}

function patternsOn<O extends TransferOp, View extends Transfer>(root: OpMatcher<O>, view: (op: O) => View) {
  return <Match extends Matched, R extends Rewriter = Rewriter>(
    name: string,
    spec: TransferPatternSpec<View, Match, R>,
  ): Pattern<R> =>
    maskablePattern<O, { transfer: View; match: Match }, R>(name, root, {
      benefit: spec.benefit,
      handlesMask: spec.masks === 'any',
      match(op) {
        const transfer = view(op);
        if (transfer.mask && (spec.masks ?? 'none') === 'none') return 'it has a mask';
        if (!transfer.hasSimpleMask) return 'it has two masks';
        if (transfer.movesVectors && !spec.handlesVectorElements) return 'the elements of its base are vectors';
        const match = spec.match(transfer);
        return typeof match === 'string' ? match : { transfer, match };
      },
      rewrite: ({ match, transfer }, rewriter) => spec.rewrite(match, rewriter, transfer),
    });
}

/** One pattern for reads and writes alike. */
export const transferPattern = patternsOn<TransferOp, Transfer>(anyTransfer, (op) => transferOf(op));
/** `transferPattern` for reads alone. */
export const readPattern = patternsOn<TransferReadOp, ReadTransfer>(TransferRead, (op) => transferOf(op));
/** `transferPattern` for writes alone. */
export const writePattern = patternsOn<TransferWriteOp, WriteTransfer>(TransferWrite, (op) => transferOf(op));
