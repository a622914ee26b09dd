import {
  anyType,
  Branch,
  counted,
  defineDialect,
  defineOp,
  fault,
  i1,
  i32,
  intArrayProp,
  isTrue,
  Jump,
  numberIn,
  type OpOf,
  Pure,
  stringProp,
  Terminator,
  update,
  variadic,
  writes,
} from '../../ir/index.ts';

export const Assert = defineOp('cf.assert', {
  summary: 'Stops the program with a message unless a condition holds.',
  operands: { arg: i1 },
  props: { msg: stringProp },
  format: '$arg `,` $msg attr-dict',
  effects: () => [writes()],
  evaluate: ({ arg }, op) => (isTrue(arg) ? undefined : fault(`assertion failed: ${op.msg}`)),
});

export const Br = defineOp('cf.br', {
  summary: 'Jumps to a block.',
  operands: { destOperands: variadic(anyType) },
  successors: { dest: 'one' },
  traits: Terminator | Pure,
  format: '$dest (`(` $destOperands^ `:` type($destOperands) `)`)? attr-dict',
  evaluate: ({ destOperands }, op) => new Jump(op.dest, destOperands),
});
export type BranchOp = OpOf<typeof Br>;

export const CondBranch = defineOp('cf.cond_br', {
  summary: 'Jumps to one of two blocks.',
  operands: { condition: i1, trueDestOperands: variadic(anyType), falseDestOperands: variadic(anyType) },
  props: { branch_weights: intArrayProp(i32).optional() },
  successors: { trueDest: 'one', falseDest: 'one' },
  traits: Terminator | Pure,
  format:
    '$condition (`weights` `(` $branch_weights^ `)`)? `,` ' +
    '$trueDest (`(` $trueDestOperands^ `:` type($trueDestOperands) `)`)? `,` ' +
    '$falseDest (`(` $falseDestOperands^ `:` type($falseDestOperands) `)`)? attr-dict',
  verify({ branchWeights }) {
    if (!branchWeights?.length) return undefined;
    if (branchWeights.length !== 2) return `has ${counted(branchWeights.length, 'weight')} for its 2 successors`;
    return branchWeights.some((weight) => weight !== 0) ? undefined : 'needs a weight that is not zero';
  },
  evaluate: ({ condition, trueDestOperands, falseDestOperands }, op) =>
    isTrue(condition) ? new Jump(op.trueDest, trueDestOperands) : new Jump(op.falseDest, falseDestOperands),
});
export type CondBranchOp = OpOf<typeof CondBranch>;

Branch.implement(Br, (op) => ({
  forwarded: () => op.uses,
  setForwarded: (_, destOperands) => update(op, { destOperands }),
  taken: () => op.dest,
}));

Branch.implement(CondBranch, (op) => ({
  forwarded: (successor) => op.usesOf(successor === 0 ? 'trueDestOperands' : 'falseDestOperands'),
  setForwarded: (successor, values) =>
    update(op, successor === 0 ? { trueDestOperands: values } : { falseDestOperands: values }),
  taken(constantOf) {
    const condition = numberIn(constantOf(op.condition));
    return condition === undefined ? undefined : condition ? op.trueDest : op.falseDest;
  },
}));

defineDialect('cf', { summary: 'Jumps between blocks.' });
