/** The ways to make IR smaller. They need not keep its meaning, or even keep it valid: the verifier sorts that out. */
import * as cf from '../../dialects/cf/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as ub from '../../dialects/ub/index.ts';
import {
  before,
  eraseUnreachableBlocks,
  FunctionType,
  IsolatedFromAbove,
  isNumberType,
  type Operation,
  Rewriter,
  Terminator,
  type Type,
  typesOf,
  type Value,
} from '../../ir/index.ts';

/** Lists the edits of one kind that an op allows. Each must bring the IR closer to one that allows none. */
export type Cut = (op: Operation) => (() => void)[];

const rewriterAt = (op: Operation): Rewriter => new Rewriter().focus(op);
const isLeaf = (op: Operation): boolean => op.def.spec.constant !== undefined;

/** The first value of a type that `op` can see in the blocks around it. */
function earliestInSight(op: Operation, type: Type): Value | undefined {
  const { block, parentOp } = op;
  const outer = parentOp && !parentOp.has(IsolatedFromAbove) ? earliestInSight(parentOp, type) : undefined;
  let found = outer ?? block?.args.find((arg) => arg.type === type);
  for (let other = block?.first; !found && other && other !== op; other = other.next)
    found = other.results.find((result) => result.type === type);
  return found;
}

function standIn(op: Operation, { type }: Value): Value {
  const rewriter = rewriterAt(op);
  const existing = op.operands.find((operand) => operand.type === type) ?? earliestInSight(op, type);
  return (
    existing ??
    (isNumberType(type) ? rewriter.constant(1, type) : rewriter.createFlat(ub.Poison, [], [type]).results[0])
  );
}

const erase: Cut = (op) => {
  if (op.has(Terminator)) return [];
  const edit = (): void => {
    if (isLeaf(op) && op.results.some((result) => !result.isUnused && !earliestInSight(op, result.type))) return;
    for (const result of op.results) if (!result.isUnused) result.replaceUsesWith(standIn(op, result));
    op.erase();
  };
  return [edit];
};

/** Puts the body of a loop or of one branch in the place of its op. */
const unwrap: Cut = (op) =>
  (op.has(IsolatedFromAbove) ? [] : op.regions)
    .filter((region) => region.hasOneBlock && region.entry.last?.has(Terminator))
    .map(({ entry }) => () => {
      for (const arg of entry.args) if (!arg.isUnused) arg.replaceUsesWith(standIn(op, arg));
      const yielded = entry.terminator.operands;
      for (const inner of entry.bodyOps) rewriterAt(op).move(inner, before(op));
      for (const result of op.results.filter(({ isUnused }) => !isUnused))
        result.replaceUsesWith(
          yielded[result.index]?.type === result.type ? yielded[result.index] : standIn(op, result),
        );
      op.erase();
    });

/** Makes a branch with several successors always take one. */
const settleBranch: Cut = (op) =>
  (op.successors.length > 1 ? op.successors : []).map((dest) => () => {
    const [rewriter, region] = [rewriterAt(op), op.parentRegion];
    const destOperands = dest.args.map((arg) => standIn(op, arg));
    rewriter.create(cf.Branch, { dest, destOperands });
    op.erase();
    if (region) eraseUnreachableBlocks(region, rewriter);
  });

const dropResults: Cut = (op) => {
  if (!op.is(func.Func) || op.functionType.results.length === 0) return [];
  const edit = (): void => {
    for (const exit of op.findAll(func.Return)) exit.setOperands([]);
    op.setAttr('res_attrs', undefined);
    rewriterAt(op).update(op, { functionType: FunctionType.get(op.functionType.inputs, []) });
  };
  return [edit];
};

const dropUnusedArguments: Cut = (op) => {
  if (!op.is(func.Func) || op.body.isEmpty || !op.body.args.some((arg) => arg.isUnused)) return [];
  const edit = (): void => {
    op.body.entry.eraseArguments((arg) => arg.isUnused);
    op.setAttr('arg_attrs', undefined);
    rewriterAt(op).update(op, { functionType: FunctionType.get(typesOf(op.body.args), op.functionType.results) });
  };
  return [edit];
};

const dropAttributes: Cut = (op) =>
  op.attrs.entries.map(([name]) => () => {
    op.attrs = op.attrs.without(name);
  });

export const CUTS: readonly Cut[] = [dropResults, erase, unwrap, settleBranch, dropUnusedArguments, dropAttributes];
