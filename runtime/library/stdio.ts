/** What `vector.print` calls, on top of C's `printf`, for code that runs with no JavaScript around it. */
import { punctuation } from '../interpreter/printing.ts';

/** Each prints one value by a format. C's variadic calls pass every integer and pointer in a word. */
const say = (type: string): string => `
func.func private @say.${type}(%format: !llvm.ptr, %x: ${type}) {
  %flag = llvm.mlir.addressof @terrace_prints_errors : !llvm.ptr
  %to_errors = llvm.load %flag : !llvm.ptr -> i1
  scf.if %to_errors {
    %errors = arith.constant 2 : i32
    llvm.call @dprintf(%errors, %format, %x) vararg(!llvm.func<i32 (i32, ptr, ...)>) : (i32, !llvm.ptr, ${type}) -> i32
  } else {
    llvm.call @printf(%format, %x) vararg(!llvm.func<i32 (ptr, ...)>) : (!llvm.ptr, ${type}) -> i32
  }
  return
}
`;

/** `prepare` makes `%value`, of the type `passed`. */
const printer = (name: string, parameters: string, format: string, passed: string, prepare = ''): string => `
llvm.mlir.global private constant @${name}.format("${format.replace('\n', '\\n')}\\00")

func.func @${name}(${parameters}) {
  ${prepare}
  %format = llvm.mlir.addressof @${name}.format : !llvm.ptr
  call @say.${passed}(%format, %value) : (!llvm.ptr, ${passed}) -> ()
  return
}
`;

const shortFloatPrinter = (name: string, type: string): string =>
  printer(
    name,
    '%bits: i16',
    '%g',
    'f64',
    `%x = arith.bitcast %bits : i16 to ${type}\n%value = arith.extf %x : ${type} to f64`,
  );

const STREAMS = `
llvm.func @printf(!llvm.ptr, ...) -> i32

llvm.func @dprintf(i32, !llvm.ptr, ...) -> i32

llvm.mlir.global weak @terrace_prints_errors(false) : i1

func.func @terrace_gather(%descriptor: i32) {
  %flag = llvm.mlir.addressof @terrace_prints_errors : !llvm.ptr
  %errors = arith.constant 2 : i32
  %bit = arith.cmpi eq, %descriptor, %errors : i32
  llvm.store %bit, %flag : i1, !llvm.ptr
  return
}

llvm.mlir.global private constant @printFlops.format("%f GFLOPS\\n\\00")

func.func @printFlops(%flops: f64) {
  %errors = arith.constant 2 : i32
  %format = llvm.mlir.addressof @printFlops.format : !llvm.ptr
  %billion = arith.constant 1.0e9 : f64
  %value = arith.divf %flops, %billion : f64
  llvm.call @dprintf(%errors, %format, %value) vararg(!llvm.func<i32 (i32, ptr, ...)>) : (i32, !llvm.ptr, f64) -> i32
  return
}
`;

export const stdio = (): string =>
  [
    STREAMS,
    say('i64'),
    say('f64'),
    printer('printI64', '%value: i64', '%lld', 'i64'),
    printer('printU64', '%value: i64', '%llu', 'i64'),
    printer('printF64', '%value: f64', '%g', 'f64'),
    printer('printF32', '%x: f32', '%g', 'f64', '%value = arith.extf %x : f32 to f64'),
    shortFloatPrinter('printF16', 'f16'),
    shortFloatPrinter('printBF16', 'bf16'),
    printer('printString', '%text: !llvm.ptr', '%s', 'i64', '%value = llvm.ptrtoint %text : !llvm.ptr to i64'),
    ...Object.entries(punctuation).map(([name, text]) =>
      printer(name, '', text, 'i64', '%value = arith.constant 0 : i64'),
    ),
  ].join('');
