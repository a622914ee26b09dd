/** What the library does with one element, for each suffix of its functions' names. */

export interface Element {
  readonly suffix: string;
  readonly bytes: number;
  /** Defines `@print_value.SUFFIX` and `@agree.SUFFIX`, which take addresses. */
  readonly text: string;
}

const printValue = (suffix: string, type: string): string => `
func.func private @print_value.${suffix}(%at: !llvm.ptr) {
  %x = llvm.load %at : !llvm.ptr -> ${type}
  vector.print %x : ${type} punctuation <no_punctuation>
  return
}
`;

/** An index is printed without a sign. */
const printIndex = `
func.func private @print_value.Ind(%at: !llvm.ptr) {
  %x = llvm.load %at : !llvm.ptr -> i64
  %index = arith.index_cast %x : i64 to index
  vector.print %index : index punctuation <no_punctuation>
  return
}
`;

const agree = (suffix: string, type: string, test: string): string => `
func.func private @agree.${suffix}(%actual_at: !llvm.ptr, %expected_at: !llvm.ptr) -> i1 {
  %actual = llvm.load %actual_at : !llvm.ptr -> ${type}
  %expected = llvm.load %expected_at : !llvm.ptr -> ${type}
  ${test}
  return %agree : i1
}
`;

function integer(suffix: string, bytes: number, print = printValue(suffix, `i${8 * bytes}`)): Element {
  const type = `i${8 * bytes}`;
  const test = `%agree = arith.cmpi eq, %actual, %expected : ${type}`;
  return { suffix, bytes, text: print + agree(suffix, type, test) };
}

function shortFloat(suffix: string, type: string): Element {
  const test = `%agree = arith.cmpf oeq, %actual, %expected : ${type}`;
  return { suffix, bytes: 2, text: printValue(suffix, type) + agree(suffix, type, test) };
}

/** The tolerance is relative to the expected value. An infinity or a NaN on either side makes the last test fail. */
function float(suffix: string, bytes: number, tolerance: string): Element {
  const type = `f${8 * bytes}`;
  const test = `%tolerance = arith.constant ${tolerance} : ${type}
  %zero = arith.constant 0.0 : ${type}
  %size = math.absf %expected : ${type}
  %allowed = arith.mulf %size, %tolerance : ${type}
  %difference = arith.subf %actual, %expected : ${type}
  %error = math.absf %difference : ${type}
  %excess = arith.subf %error, %allowed : ${type}
  %agree = arith.cmpf ole, %excess, %zero : ${type}`;
  return { suffix, bytes, text: printValue(suffix, type) + agree(suffix, type, test) };
}

function complex(suffix: string, part: Element): Element {
  const second = (name: string): string =>
    `%${name}_second = llvm.getelementptr %${name}[${part.bytes}] : (!llvm.ptr) -> !llvm.ptr, i8`;
  const text = `${part.text}
func.func private @print_value.${suffix}(%at: !llvm.ptr) {
  ${second('at')}
  vector.print str "("
  call @print_value.${part.suffix}(%at) : (!llvm.ptr) -> ()
  vector.print str ","
  call @print_value.${part.suffix}(%at_second) : (!llvm.ptr) -> ()
  vector.print str ")"
  return
}

func.func private @agree.${suffix}(%actual: !llvm.ptr, %expected: !llvm.ptr) -> i1 {
  ${second('actual')}
  ${second('expected')}
  %real = call @agree.${part.suffix}(%actual, %expected) : (!llvm.ptr, !llvm.ptr) -> i1
  %imaginary = call @agree.${part.suffix}(%actual_second, %expected_second) : (!llvm.ptr, !llvm.ptr) -> i1
  %agree = arith.andi %real, %imaginary : i1
  return %agree : i1
}
`;
  return { suffix, bytes: 2 * part.bytes, text };
}

const F32 = (): Element => float('F32', 4, '1.0e-6');
const F64 = (): Element => float('F64', 8, '1.0e-12');

export const ELEMENTS: Readonly<Record<string, () => Element>> = {
  I8: () => integer('I8', 1),
  I16: () => integer('I16', 2),
  I32: () => integer('I32', 4),
  I64: () => integer('I64', 8),
  Ind: () => integer('Ind', 8, printIndex),
  F16: () => shortFloat('F16', 'f16'),
  BF16: () => shortFloat('BF16', 'bf16'),
  F32,
  F64,
  C32: () => complex('C32', F32()),
  C64: () => complex('C64', F64()),
};
