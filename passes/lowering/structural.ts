/** Conversion patterns for the ops that only pass values along. They work for any `TypeConverter`, one-to-many too. */

import * as cf from '../../dialects/cf/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  anyOp,
  Branch,
  type ConversionPattern,
  type ConversionRewriter,
  type DictionaryAttr,
  FunctionType,
  NONE,
  type Operation,
  type OpMatcher,
  pattern,
  similarOp,
  type Type,
  type TypeConverter,
  takeRegion,
  typesOf,
} from '../../ir/index.ts';

function typesWithin(op: Operation): Type[] {
  const args = op.regions.flatMap((region) => region.blocks.flatMap((block) => block.args));
  const signature = op.is(func.Func) ? [...op.functionType.inputs, ...op.functionType.results] : NONE;
  return [...typesOf([...op.operands, ...op.results, ...args]), ...signature];
}

/** Each part of a converted value gets the attributes of the whole. */
function repeatPerPart(
  converter: TypeConverter,
  types: readonly Type[],
  attrs: readonly DictionaryAttr[] | undefined,
): DictionaryAttr[] | undefined {
  return attrs?.flatMap((entry, i) => converter.convertAll([types[i]]).map(() => entry));
}

/** Replaces `op` with `converted`, which has taken over its regions. */
function finish(rw: ConversionRewriter, op: Operation, converted: Operation): void {
  for (const region of converted.regions) rw.convertRegion(region);
  rw.replaceWithParts(op, rw.groupParts(op.results, converted.results));
}

const resultTypes = (rw: ConversionRewriter, op: Operation): Type[] => rw.types.convertAll(typesOf(op.results));

/** A pattern that applies where the op mentions a type that must change, and all its types can. */
function structural<O>(
  converter: TypeConverter,
  kind: OpMatcher<O>,
  rewrite: (op: O & Operation, rw: ConversionRewriter) => void,
): ConversionPattern {
  return pattern('convert-passed-types', kind, {
    match(op) {
      const types = typesWithin(op);
      const stuck = types.find((type) => !converter.convert(type));
      if (stuck) return `the type ${stuck} cannot be converted`;
      return types.some((type) => !converter.isLegal(type)) || 'its types need no converting';
    },
    rewrite: (_, rw: ConversionRewriter, op) => rewrite(op, rw),
  });
}

function convertOperands(op: Operation, rw: ConversionRewriter): void {
  rw.modify(op, () => op.setOperands(rw.convertedAll(op.operands)));
}

/** Signatures, calls and returns. All blocks of a function are converted, so one with branches needs `cfTypePatterns` too. */
export function funcTypePatterns(converter: TypeConverter): ConversionPattern[] {
  return [
    structural(converter, func.Func, (op, rw) => {
      const { inputs, results } = op.functionType;
      rw.update(op, {
        functionType: FunctionType.get(converter.convertAll(inputs), converter.convertAll(results)),
        argAttrs: repeatPerPart(converter, inputs, op.argAttrs),
        resAttrs: repeatPerPart(converter, results, op.resAttrs),
      });
      rw.convertRegion(op.body);
    }),
    structural(converter, func.Call, (op, rw) => {
      const argAttrs = repeatPerPart(converter, typesOf(op.operands), op.argAttrs);
      const resAttrs = repeatPerPart(converter, typesOf(op.results), op.resAttrs);
      const operands = rw.convertedAll(op.operands);
      finish(rw, op, rw.recreate(op, { operands, results: resultTypes(rw, op), argAttrs, resAttrs }));
    }),
    structural(converter, func.Return, convertOperands),
  ];
}

/** Branches, and the blocks that they lead to. */
function cfTypePatterns(converter: TypeConverter): ConversionPattern[] {
  return [
    structural(converter, anyOp(cf.Br, cf.CondBranch, cf.Switch), (op, rw) => {
      const branch = Branch.of(op);
      for (const [i, block] of op.successors.entries()) {
        rw.convertBlock(block);
        const passed = branch?.forwarded(i).map((use) => use.value) ?? NONE;
        rw.modify(op, () => branch?.setForwarded(i, rw.convertedAll(passed)));
      }
    }),
  ];
}

/** The scf ops that carry or yield values of any type. */
export function scfTypePatterns(converter: TypeConverter): ConversionPattern[] {
  return [
    structural(converter, scf.For, (op, rw) => {
      const [lowerBound, upperBound, step, ...initArgs] = rw.convertedAll(op.operands);
      finish(rw, op, rw.recreate(op, { lowerBound, upperBound, step, initArgs, results: typesOf(initArgs) }));
    }),
    structural(converter, scf.While, (op, rw) =>
      finish(rw, op, rw.recreate(op, { inits: rw.convertedAll(op.inits), results: resultTypes(rw, op) })),
    ),
    structural(converter, anyOp(scf.If, scf.IndexSwitch, scf.ExecuteRegion), (op, rw) =>
      finish(rw, op, rw.insert(similarOp(op, op.operands, resultTypes(rw, op), op.regions.map(takeRegion)))),
    ),
    structural(converter, anyOp(scf.Yield, scf.Condition), convertOperands),
  ];
}

export function structuralPatterns(converter: TypeConverter): ConversionPattern[] {
  return [...funcTypePatterns(converter), ...cfTypePatterns(converter), ...scfTypePatterns(converter)];
}
