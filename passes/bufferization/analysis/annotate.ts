/** Writes the decisions of the analysis into the IR, for people and tests to read. */

import * as func from '../../../dialects/func/index.ts';
import {
  ArrayAttr,
  IntegerAttr,
  i64,
  NONE,
  type Operation,
  printOp,
  StringAttr,
  UnitAttr,
  type Value,
} from '../../../ir/index.ts';
import { isTensor, tensorsDefinedBy } from '../interface.ts';
import type { InPlaceAnalysis } from './in-place.ts';

const strings = (items: readonly string[]): ArrayAttr => ArrayAttr.get(items.map((item) => StringAttr.get(item)));

export function annotate(analysis: InPlaceAnalysis): void {
  const { options, facts } = analysis;
  if (options.dumpAliasSets) markAliasSets(analysis);
  if (options.printConflicts) markObstacles(analysis);
  for (const op of facts.scope.topDown.filter((candidate) => candidate.operands.some(isTensor))) {
    op.setAttr(
      '__inplace_operands_attr__',
      strings(op.uses.map((use) => (isTensor(use.value) ? `${analysis.isInPlace(use)}` : 'none'))),
    );
    if (!op.is(func.Return) || !options.bufferizeFunctionBoundaries) continue;
    const args = op.parentRegion?.args ?? NONE;
    const positions = op.operands.map((value) =>
      args.findIndex((arg) => isTensor(arg) && analysis.areSame(arg, value)),
    );
    if (positions.some((position) => position >= 0)) {
      op.setAttr(
        '__equivalent_func_args__',
        ArrayAttr.get(positions.map((position) => IntegerAttr.get(position, i64))),
      );
    }
  }
}

function markObstacles({ obstacles, facts }: InPlaceAnalysis): void {
  const mark = (op: Operation | undefined, text: string): void => op?.setAttr(text, UnitAttr.instance);
  const markValue = (value: Value, prefix: string): void =>
    mark(value.op ?? value.block?.parentOp, `${prefix} ${value.op ? 'result' : 'bbArg'} ${value.index}]`);
  for (const [id, [use, obstacle]] of [...obstacles].entries()) {
    if (obstacle === 'race') mark(use.op, `P_${id}[SHARED-BY-THREADS: ${use.index}]`);
    else if (obstacle === 'read-only')
      markValue(facts.sourcesOf(use.value)[0]?.value ?? use.value, `W_${id}[NOT-WRITABLE:`);
    else {
      mark(obstacle.write.op, `C_${id}[CONFL-WRITE: ${obstacle.write.index}]`);
      mark(obstacle.read.op, `C_${id}[READ: ${obstacle.read.index}]`);
      markValue(obstacle.read.value, `C_${id}[DEF:`);
    }
  }
}

function markAliasSets(analysis: InPlaceAnalysis): void {
  const { root, topDown } = analysis.facts.scope;
  // Printing gives each value its name.
  printOp(root);
  const setsOf = (values: readonly Value[]): ArrayAttr =>
    ArrayAttr.get(
      values.filter(isTensor).map((value) => strings(analysis.aliasesOf(value).map((alias) => alias.label))),
    );
  for (const op of topDown) {
    if (op.results.some(isTensor)) op.setAttr('__opresult_alias_set_attr__', setsOf(op.results));
    if (tensorsDefinedBy(op).every((value) => value.op)) continue;
    const regions = op.regions.map((region) => ArrayAttr.get(region.blocks.map((block) => setsOf(block.args))));
    op.setAttr('__bbarg_alias_set_attr__', ArrayAttr.get(regions));
  }
}
