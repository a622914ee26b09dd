/** `verifyMemRef*`. */
import type { Element } from './elements.ts';

export const COMPARING = `
func.func private @end_report() {
  vector.print str " was expected"
  call @end_line() : () -> ()
  return
}

func.func private @check_shape(%rank: i64, %sizes: !llvm.ptr, %expected_rank: i64, %expected_sizes: !llvm.ptr) -> i1 {
  %zero = arith.constant 0 : i64
  %one = arith.constant 1 : i64
  %same_rank = arith.cmpi eq, %rank, %expected_rank : i64
  %shared = arith.minsi %rank, %expected_rank : i64
  %same = scf.for %dim = %zero to %shared step %one iter_args(%so_far = %same_rank) -> i1 : i64 {
    %size = func.call @word(%sizes, %dim) : (!llvm.ptr, i64) -> i64
    %expected_size = func.call @word(%expected_sizes, %dim) : (!llvm.ptr, i64) -> i64
    %same_size = arith.cmpi eq, %size, %expected_size : i64
    %both = arith.andi %so_far, %same_size : i1
    scf.yield %both : i1
  }
  scf.if %same {
  } else {
    func.call @begin_error() : () -> ()
    vector.print str "the shape is "
    func.call @print_list(%sizes, %rank) : (!llvm.ptr, i64) -> ()
    vector.print str ", but "
    func.call @print_list(%expected_sizes, %expected_rank) : (!llvm.ptr, i64) -> ()
    func.call @end_report() : () -> ()
  }
  return %same : i1
}
`;

const MOST_MISMATCHES_SHOWN = 10;

export const comparingOf = ({ suffix, bytes }: Element): string => `
func.func private @compare_elements.${suffix}(%before: i64, %actual: !llvm.ptr, %expected: !llvm.ptr,
                                              %indices: !llvm.ptr, %rank: i64) -> i64 {
  %agree = call @agree.${suffix}(%actual, %expected) : (!llvm.ptr, !llvm.ptr) -> i1
  %after = scf.if %agree -> i64 {
    scf.yield %before : i64
  } else {
    %most = arith.constant ${MOST_MISMATCHES_SHOWN} : i64
    %is_shown = arith.cmpi slt, %before, %most : i64
    scf.if %is_shown {
      func.call @begin_error() : () -> ()
      vector.print str "element "
      func.call @print_list(%indices, %rank) : (!llvm.ptr, i64) -> ()
      vector.print str " is "
      func.call @print_value.${suffix}(%actual) : (!llvm.ptr) -> ()
      vector.print str ", but "
      func.call @print_value.${suffix}(%expected) : (!llvm.ptr) -> ()
      func.call @end_report() : () -> ()
    }
    %one = arith.constant 1 : i64
    %more = arith.addi %before, %one : i64
    scf.yield %more : i64
  }
  return %after : i64
}

// Adds to the count the mismatches among the elements whose indices before this dimension are those given.
func.func private @compare_items.${suffix}(%before: i64, %dim: i64, %indices: !llvm.ptr, %rank: i64, %sizes: !llvm.ptr,
    %actual: !llvm.ptr, %actual_strides: !llvm.ptr, %expected: !llvm.ptr, %expected_strides: !llvm.ptr) -> i64 {
  %is_element = arith.cmpi eq, %dim, %rank : i64
  %after = scf.if %is_element -> i64 {
    %count = func.call @compare_elements.${suffix}(%before, %actual, %expected, %indices, %rank)
      : (i64, !llvm.ptr, !llvm.ptr, !llvm.ptr, i64) -> i64
    scf.yield %count : i64
  } else {
    %zero = arith.constant 0 : i64
    %one = arith.constant 1 : i64
    %bytes = arith.constant ${bytes} : i64
    %next = arith.addi %dim, %one : i64
    %index_at = llvm.getelementptr %indices[%dim] : (!llvm.ptr, i64) -> !llvm.ptr, i64
    %size = func.call @word(%sizes, %dim) : (!llvm.ptr, i64) -> i64
    %actual_stride = func.call @word(%actual_strides, %dim) : (!llvm.ptr, i64) -> i64
    %expected_stride = func.call @word(%expected_strides, %dim) : (!llvm.ptr, i64) -> i64
    %actual_step = arith.muli %actual_stride, %bytes : i64
    %expected_step = arith.muli %expected_stride, %bytes : i64
    %total = scf.for %i = %zero to %size step %one iter_args(%so_far = %before) -> i64 : i64 {
      llvm.store %i, %index_at : i64, !llvm.ptr
      %actual_item = func.call @advance(%actual, %i, %actual_step) : (!llvm.ptr, i64, i64) -> !llvm.ptr
      %expected_item = func.call @advance(%expected, %i, %expected_step) : (!llvm.ptr, i64, i64) -> !llvm.ptr
      %count = func.call @compare_items.${suffix}(%so_far, %next, %indices, %rank, %sizes,
          %actual_item, %actual_strides, %expected_item, %expected_strides)
        : (i64, i64, !llvm.ptr, i64, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr) -> i64
      scf.yield %count : i64
    }
    scf.yield %total : i64
  }
  return %after : i64
}

// The number of elements that differ, or -1 if the shapes do.
func.func @verifyMemRef${suffix}(%rank: i64, %actual: !llvm.ptr, %expected_rank: i64, %expected: !llvm.ptr) -> i64 {
  %a:4 = call @fields(%rank, %actual) : (i64, !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr)
  %e:4 = call @fields(%expected_rank, %expected) : (i64, !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr)
  %indices = llvm.alloca %rank x i64 : (i64) -> !llvm.ptr
  %same_shape = call @check_shape(%rank, %a#2, %expected_rank, %e#2) : (i64, !llvm.ptr, i64, !llvm.ptr) -> i1
  %result = scf.if %same_shape -> i64 {
    %zero = arith.constant 0 : i64
    %bytes = arith.constant ${bytes} : i64
    %actual_first = func.call @advance(%a#0, %a#1, %bytes) : (!llvm.ptr, i64, i64) -> !llvm.ptr
    %expected_first = func.call @advance(%e#0, %e#1, %bytes) : (!llvm.ptr, i64, i64) -> !llvm.ptr
    %count = func.call @compare_items.${suffix}(%zero, %zero, %indices, %rank, %a#2,
        %actual_first, %a#3, %expected_first, %e#3)
      : (i64, i64, !llvm.ptr, i64, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr) -> i64
    scf.yield %count : i64
  } else {
    %failed = arith.constant -1 : i64
    scf.yield %failed : i64
  }
  return %result : i64
}
`;
