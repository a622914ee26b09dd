/** `printMemref*`. */
import type { Element } from './elements.ts';

/** What is printed after `terrace_gather(descriptor)` is one text for that descriptor, until `terrace_gather(0)`. */
export const PRINTING = `
func.func private @terrace_gather(i32)

func.func private @begin_output() {
  %output = arith.constant 1 : i32
  call @terrace_gather(%output) : (i32) -> ()
  return
}

func.func private @begin_error() {
  %errors = arith.constant 2 : i32
  call @terrace_gather(%errors) : (i32) -> ()
  return
}

func.func private @end_line() {
  vector.print str "\\n"
  %none = arith.constant 0 : i32
  call @terrace_gather(%none) : (i32) -> ()
  return
}

func.func private @terrace.c.putchar(i32) -> i32

func.func private @print_character(%at: !llvm.ptr) {
  %byte = llvm.load %at : !llvm.ptr -> i8
  %code = arith.extui %byte : i8 to i32
  call @terrace.c.putchar(%code) : (i32) -> i32
  return
}

func.func private @print_hex(%number: i64) {
  %zero = arith.constant 0 : i64
  %ten = arith.constant 10 : i64
  %sixteen = arith.constant 16 : i64
  %rest = arith.divui %number, %sixteen : i64
  %has_more = arith.cmpi ne, %rest, %zero : i64
  scf.if %has_more {
    func.call @print_hex(%rest) : (i64) -> ()
  }
  %digit = arith.remui %number, %sixteen : i64
  %is_letter = arith.cmpi uge, %digit, %ten : i64
  %digit_base = arith.constant 48 : i64
  %letter_base = arith.constant 87 : i64
  %base = arith.select %is_letter, %letter_base, %digit_base : i64
  %wide = arith.addi %base, %digit : i64
  %code = arith.trunci %wide : i64 to i32
  call @terrace.c.putchar(%code) : (i32) -> i32
  return
}

func.func private @print_list(%words: !llvm.ptr, %count: i64) {
  %zero = arith.constant 0 : i64
  %one = arith.constant 1 : i64
  vector.print str "["
  scf.for %i = %zero to %count step %one : i64 {
    %is_later = arith.cmpi ne, %i, %zero : i64
    scf.if %is_later {
      vector.print str ", "
    }
    %word = func.call @word(%words, %i) : (!llvm.ptr, i64) -> i64
    vector.print %word : i64 punctuation <no_punctuation>
  }
  vector.print str "]"
  return
}

func.func private @print_layout(%rank: i64, %descriptor: !llvm.ptr) {
  %data, %offset, %sizes, %strides = call @fields(%rank, %descriptor)
    : (i64, !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr)
  %address = llvm.ptrtoint %data : !llvm.ptr to i64
  vector.print str "Memref base@ = 0x"
  call @print_hex(%address) : (i64) -> ()
  vector.print str " rank = "
  vector.print %rank : i64 punctuation <no_punctuation>
  vector.print str " offset = "
  vector.print %offset : i64 punctuation <no_punctuation>
  vector.print str " sizes = "
  call @print_list(%sizes, %rank) : (!llvm.ptr, i64) -> ()
  vector.print str " strides = "
  call @print_list(%strides, %rank) : (!llvm.ptr, i64) -> ()
  return
}

// What stands between two items inside as many brackets as the depth. Rows get a line each.
func.func private @print_separator(%depth: i64, %rank: i64) {
  %zero = arith.constant 0 : i64
  %one = arith.constant 1 : i64
  %is_between_rows = arith.cmpi slt, %depth, %rank : i64
  scf.if %is_between_rows {
    vector.print str ", \\n"
  } else {
    vector.print str ", "
  }
  scf.for %i = %zero to %depth step %one : i64 {
    vector.print str " "
  }
  return
}
`;

/** A memref of i8 is shown as characters. */
export function printingOf({ suffix, bytes }: Element): string {
  const printElement = suffix === 'I8' ? 'print_character' : `print_value.${suffix}`;
  return `
func.func private @print_items.${suffix}(%at: !llvm.ptr, %dim: i64, %rank: i64, %sizes: !llvm.ptr, %strides: !llvm.ptr) {
  %is_element = arith.cmpi eq, %dim, %rank : i64
  scf.if %is_element {
    func.call @${printElement}(%at) : (!llvm.ptr) -> ()
  } else {
    %zero = arith.constant 0 : i64
    %one = arith.constant 1 : i64
    %bytes = arith.constant ${bytes} : i64
    %next = arith.addi %dim, %one : i64
    %size = func.call @word(%sizes, %dim) : (!llvm.ptr, i64) -> i64
    %stride = func.call @word(%strides, %dim) : (!llvm.ptr, i64) -> i64
    %step = arith.muli %stride, %bytes : i64
    vector.print str "["
    scf.for %i = %zero to %size step %one : i64 {
      %is_later = arith.cmpi ne, %i, %zero : i64
      scf.if %is_later {
        func.call @print_separator(%next, %rank) : (i64, i64) -> ()
      }
      %item = func.call @advance(%at, %i, %step) : (!llvm.ptr, i64, i64) -> !llvm.ptr
      func.call @print_items.${suffix}(%item, %next, %rank, %sizes, %strides)
        : (!llvm.ptr, i64, i64, !llvm.ptr, !llvm.ptr) -> ()
    }
    vector.print str "]"
  }
  return
}

func.func private @print_contents.${suffix}(%rank: i64, %descriptor: !llvm.ptr) {
  call @print_layout(%rank, %descriptor) : (i64, !llvm.ptr) -> ()
  vector.print str " data = \\n"
  %data, %offset, %sizes, %strides = call @fields(%rank, %descriptor)
    : (i64, !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr)
  %zero = arith.constant 0 : i64
  %bytes = arith.constant ${bytes} : i64
  %first = call @advance(%data, %offset, %bytes) : (!llvm.ptr, i64, i64) -> !llvm.ptr
  %is_scalar = arith.cmpi eq, %rank, %zero : i64
  scf.if %is_scalar {
    vector.print str "["
    func.call @${printElement}(%first) : (!llvm.ptr) -> ()
    vector.print str "]"
  } else {
    func.call @print_items.${suffix}(%first, %zero, %rank, %sizes, %strides)
      : (!llvm.ptr, i64, i64, !llvm.ptr, !llvm.ptr) -> ()
  }
  call @end_line() : () -> ()
  return
}

func.func private @print_ranked.${suffix}(%rank: i64, %descriptor: !llvm.ptr) {
  call @begin_output() : () -> ()
  call @print_contents.${suffix}(%rank, %descriptor) : (i64, !llvm.ptr) -> ()
  return
}

func.func @printMemref${suffix}(%rank: i64, %descriptor: !llvm.ptr) {
  call @begin_output() : () -> ()
  vector.print str "Unranked "
  call @print_contents.${suffix}(%rank, %descriptor) : (i64, !llvm.ptr) -> ()
  return
}

func.func @printMemrefShape${suffix}(%rank: i64, %descriptor: !llvm.ptr) {
  call @begin_output() : () -> ()
  vector.print str "Unranked "
  call @print_layout(%rank, %descriptor) : (i64, !llvm.ptr) -> ()
  call @end_line() : () -> ()
  return
}
`;
}
