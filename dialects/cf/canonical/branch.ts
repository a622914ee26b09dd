import {
  type Block,
  before,
  canonical,
  constantInt,
  endOf,
  IntegerAttr,
  i1,
  NONE,
  sameElements,
  type Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import * as ub from '../../ub/index.ts';
import { Assert, Br, CondBranch, type CondBranchOp } from '../branches.ts';
import { forwardedPast, jumpTo } from '../forwarding.ts';
import type { Destination } from '../switch.ts';

const whenTrue = (op: CondBranchOp): Destination => ({ block: op.trueDest, values: op.trueDestOperands });
const whenFalse = (op: CondBranchOp): Destination => ({ block: op.falseDest, values: op.falseDestOperands });

/** assert true  =>  nothing */
canonical('drop-true-assert', Assert, {
  match: (op) => Boolean(constantInt(op.arg)) || 'the condition is not known to hold',
  rewrite: () => NONE,
});

/** br ^b, the only way to ^b  =>  the ops of ^b */
canonical('merge-only-successor', Br, {
  match(op) {
    if (op.dest === op.block || !op.dest.onlyBranch) return 'there is another way to the successor';
    return !op.destOperands.some((value) => value.block === op.dest) || 'it passes the successor its own values';
  },
  rewrite(_, rw, op) {
    const { dest, destOperands } = op;
    const point = endOf(before(op).block);
    rw.erase(op);
    rw.inlineBlock(dest, point, destOperands);
  },
});

/** br ^b;  ^b: br ^c  =>  br ^c */
canonical('skip-bare-jump', Br, {
  match: (op) => forwardedPast({ block: op.dest, values: op.destOperands }) ?? 'the successor does more than jump on',
  rewrite: ({ block, values }, rw, op) => rw.update(op, { dest: block, destOperands: values }),
});

/** cond_br true, ^a, ^b  =>  br ^a */
canonical('take-constant-branch', CondBranch, {
  match(op) {
    const condition = constantInt(op.condition);
    return condition === undefined ? 'the condition is not constant' : condition ? whenTrue(op) : whenFalse(op);
  },
  rewrite: jumpTo,
});

/** cond_br c, ^a, ^b;  ^a: br ^c  =>  cond_br c, ^c, ^b */
canonical('skip-bare-jumps', CondBranch, {
  match(op) {
    const [first, second] = [forwardedPast(whenTrue(op)), forwardedPast(whenFalse(op))];
    return first || second ? [first ?? whenTrue(op), second ?? whenFalse(op)] : 'both successors do more than jump on';
  },
  rewrite: ([first, second], rw, op) =>
    rw.update(op, {
      trueDest: first.block,
      trueDestOperands: first.values,
      falseDest: second.block,
      falseDestOperands: second.values,
    }),
});

/** cond_br c, ^a(x), ^a(y)  =>  br ^a(select c, x, y) */
canonical('select-for-one-successor', CondBranch, {
  match(op) {
    if (op.trueDest !== op.falseDest) return 'the successors differ';
    const isWorthIt = sameElements(op.trueDestOperands, op.falseDestOperands) || op.trueDest.branchCount === 1;
    return isWorthIt || 'the successor keeps its arguments anyway';
  },
  rewrite(_, rw, { condition, trueDest, trueDestOperands, falseDestOperands }) {
    const values = trueDestOperands.map((trueValue, i) =>
      trueValue === falseDestOperands[i]
        ? trueValue
        : rw.emit(arith.Select, { condition, trueValue, falseValue: falseDestOperands[i] }),
    );
    return jumpTo({ block: trueDest, values }, rw);
  },
});

/** In unreachable code, a block may be its own dominator, and so compute the condition anew. */
const isSettledIn = (condition: Value, block: Block): boolean => condition.block !== block;

/** cond_br c, ^a, ^b;  ^a: cond_br c, ^c, ^d  =>  ^a: br ^c */
canonical('repeat-earlier-branch', CondBranch, {
  match(op) {
    const earlier = op.block?.onlyBranch;
    if (!earlier?.is(CondBranch) || earlier.condition !== op.condition)
      return 'the way here does not test the same condition';
    return earlier.trueDest === op.block ? whenTrue(op) : whenFalse(op);
  },
  rewrite: jumpTo,
});

/** cond_br c, ^a, ^b;  ^a: use(c)  =>  ^a: use(true) */
canonical('know-condition-in-successors', CondBranch, {
  match({ condition, successors }) {
    if (condition.hasOneUse) return 'nothing else uses the condition';
    const { uses } = condition;
    const known = successors.map((block) =>
      block.onlyBranch && isSettledIn(condition, block) ? uses.filter((use) => use.op.block === block) : NONE,
    );
    return known.some((found) => found.length > 0) ? known : 'no successor of its own uses the condition';
  },
  rewrite(known, rw) {
    for (const [side, uses] of known.entries()) {
      if (uses.length === 0) continue;
      const truth = rw.constant(IntegerAttr.bool(side === 0), i1);
      for (const use of uses) rw.setOperand(use, truth);
    }
  },
});

/** cond_br c, ^a, ^b;  ^a: unreachable  =>  br ^b */
canonical('avoid-unreachable', CondBranch, {
  match(op) {
    if (op.trueDest.first?.is(ub.Unreachable)) return whenFalse(op);
    return op.falseDest.first?.is(ub.Unreachable) ? whenTrue(op) : 'both successors may be reached';
  },
  rewrite: jumpTo,
});
