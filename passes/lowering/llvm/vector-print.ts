import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  type ConversionRewriter,
  FloatType,
  f64,
  IntegerType,
  i1,
  i8,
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
import { advance, apply, bitcast, compare, number, plus, resize, select, stackSlot } from './values.ts';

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

/** Fills a buffer from its end with every digit that the type can have, and prints from the first that counts. */
function printWideInteger(rw: Rewriter, value: Value, isSigned: boolean): void {
  const { type } = value;
  callHelper(rw, isSigned ? 'print.signed' : 'print.unsigned', [value], llvm.voidType, ([whole]) => {
    const [zero, ten] = [number(rw, 0, type), number(rw, 10, type)];
    const character = (text: string): Value => number(rw, text.charCodeAt(0), i8);
    const digitCount = Math.ceil(arith.widthOf(type) * Math.log10(2));
    const end = advance(rw, stackSlot(rw, i8, digitCount + 2), i8, digitCount + 1);
    rw.create(llvm.Store, { value: character('\0'), addr: end });
    const isNegative = compare(rw, isSigned ? 'slt' : 'ult', whole, zero);
    const magnitude = select(rw, isNegative, apply(rw, llvm.Sub, [zero, whole]), whole);
    const last = advance(rw, end, i8, -1);
    const [, , first] = countedLoop(rw, digitCount, [magnitude, last, last], (_, [rest, addr, start]) => {
      const quotient = apply(rw, llvm.UDiv, [rest, ten]);
      const digit = apply(rw, llvm.Sub, [rest, apply(rw, llvm.Mul, [quotient, ten])]);
      rw.create(llvm.Store, { value: apply(rw, llvm.Add, [resize(rw, digit, i8, llvm.ZExt), character('0')]), addr });
      return [quotient, advance(rw, addr, i8, -1), select(rw, compare(rw, 'ne', rest, zero), addr, start)];
    });
    const sign = advance(rw, first, i8, -1);
    rw.create(llvm.Store, { value: character('-'), addr: sign });
    callExternal(rw, 'printString', [select(rw, isNegative, sign, first)]);
    return undefined;
  });
}

/** `type` is what the scalar was before it was converted. An index and an i1 are printed without a sign. */
function printScalar(b: Rewriter, value: Value, type: Type): void {
  const format = smallFormatOf(type);
  if (format) {
    printScalar(b, decodeSmallFloat(b, value, format), f64);
    return;
  }
  if (arith.widthOf(type) > 64) {
    if (type instanceof FloatType) printScalar(b, apply(b, llvm.FPTrunc, [value], f64), f64);
    else printWideInteger(b, value, type instanceof IntegerType && type.signedness !== 'unsigned');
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

export const printPattern = toLlvm(vector.Print, ({ source, stringLiteral, punctuation }, rw) => {
  if (source?.is(VectorType)) printVector(rw, source, NONE);
  else if (source) printScalar(rw, rw.converted(source), source.type);
  if (stringLiteral === undefined) punctuate(rw, punctuation);
  else callExternal(rw, 'printString', [stringAddress(rw, stringLiteral)]);
  return [];
});
