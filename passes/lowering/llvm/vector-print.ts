import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  type ConversionRewriter,
  elementTypeOf,
  FloatType,
  f64,
  IntegerType,
  i1,
  i16,
  i64,
  NONE,
  type Rewriter,
  range,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { lane, laneCount, rowOf } from './rows.ts';
import { decodeSmallFloat, smallFormatOf } from './small-floats.ts';
import { callExternal, callHelper, countedLoop, stringAddress } from './support.ts';
import { toLlvm } from './types.ts';
import { bitcast, plus, resize } from './values.ts';

const PUNCTUATORS = {
  no_punctuation: undefined,
  newline: 'printNewline',
  comma: 'printComma',
  open: 'printOpen',
  close: 'printClose',
};

function punctuate(b: Builder, punctuation: keyof typeof PUNCTUATORS): void {
  const name = PUNCTUATORS[punctuation];
  if (name) callExternal(b, name, NONE);
}

/** `type` is what the scalar was before it was converted. An index and an i1 are printed without a sign. */
function printScalar(b: Builder, value: Value, type: Type): void {
  const format = smallFormatOf(type);
  if (format) {
    printScalar(b, decodeSmallFloat(b, value, format), f64);
    return;
  }
  if (type instanceof FloatType) {
    callExternal(b, `print${type.spell().toUpperCase()}`, [type.width === 16 ? bitcast(b, value, i16) : value]);
    return;
  }
  const isUnsigned = !(type instanceof IntegerType) || type.signedness === 'unsigned';
  callExternal(b, isUnsigned ? 'printU64' : 'printI64', [
    resize(b, value, i64, isUnsigned || type === i1 ? llvm.ZExt : llvm.SExt),
  ]);
}

function printRow(rw: Rewriter, row: Value, element: Type): void {
  callHelper(rw, `print.${element}`, [row], llvm.voidType, ([lanes]) => {
    punctuate(rw, 'open');
    printScalar(rw, lane(rw, lanes, 0), element);
    countedLoop(rw, plus(rw, laneCount(rw, lanes.type), -1), NONE, (done) => {
      punctuate(rw, 'comma');
      printScalar(rw, lane(rw, lanes, plus(rw, done, 1)), element);
      return NONE;
    });
    punctuate(rw, 'close');
    return undefined;
  });
}

function printVector(rw: ConversionRewriter, value: Value<VectorType>, position: readonly number[]): void {
  const { dims, rank, element } = value.type;
  if (position.length >= rank - 1) {
    printRow(rw, rowOf(rw, value, position), element);
    return;
  }
  for (const at of range(dims[position.length].min)) {
    punctuate(rw, at === 0 ? 'open' : 'comma');
    printVector(rw, value, [...position, at]);
  }
  punctuate(rw, 'close');
}

function whyUnprintable({ source }: vector.PrintOp): string | undefined {
  const element = source && elementTypeOf(source.type);
  return !element || arith.widthOf(element) <= 64 ? undefined : `native code cannot print ${element}`;
}

export const printPattern = toLlvm(
  vector.Print,
  ({ source, stringLiteral, punctuation }, rw) => {
    if (source?.is(VectorType)) printVector(rw, source, NONE);
    else if (source) printScalar(rw, rw.converted(source), source.type);
    if (stringLiteral === undefined) punctuate(rw, punctuation);
    else callExternal(rw, 'printString', [stringAddress(rw, stringLiteral)]);
    return [];
  },
  whyUnprintable,
);
