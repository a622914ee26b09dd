/** Reading and copying memrefs of any rank. A descriptor is two pointers, an offset, the sizes and the strides. */
export const DESCRIPTORS = `
func.func private @word(%words: !llvm.ptr, %position: i64) -> i64 {
  %at = llvm.getelementptr %words[%position] : (!llvm.ptr, i64) -> !llvm.ptr, i64
  %word = llvm.load %at : !llvm.ptr -> i64
  return %word : i64
}

// The rank and the descriptor of an unranked memref in memory.
func.func private @open(%unranked: !llvm.ptr) -> (i64, !llvm.ptr) {
  %rank = llvm.load %unranked : !llvm.ptr -> i64
  %at = llvm.getelementptr %unranked[1] : (!llvm.ptr) -> !llvm.ptr, i64
  %descriptor = llvm.load %at : !llvm.ptr -> !llvm.ptr
  return %rank, %descriptor : i64, !llvm.ptr
}

// The data, the offset, and where the sizes and the strides are.
func.func private @fields(%rank: i64, %descriptor: !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr) {
  %data_at = llvm.getelementptr %descriptor[1] : (!llvm.ptr) -> !llvm.ptr, i64
  %data = llvm.load %data_at : !llvm.ptr -> !llvm.ptr
  %offset_at = llvm.getelementptr %descriptor[2] : (!llvm.ptr) -> !llvm.ptr, i64
  %offset = llvm.load %offset_at : !llvm.ptr -> i64
  %sizes = llvm.getelementptr %descriptor[3] : (!llvm.ptr) -> !llvm.ptr, i64
  %strides = llvm.getelementptr %sizes[%rank] : (!llvm.ptr, i64) -> !llvm.ptr, i64
  return %data, %offset, %sizes, %strides : !llvm.ptr, i64, !llvm.ptr, !llvm.ptr
}

func.func private @advance(%from: !llvm.ptr, %count: i64, %bytes: i64) -> !llvm.ptr {
  %skip = arith.muli %count, %bytes : i64
  %to = llvm.getelementptr %from[%skip] : (!llvm.ptr, i64) -> !llvm.ptr, i8
  return %to : !llvm.ptr
}

func.func @memrefCopy(%bytes: i64, %source: !llvm.ptr, %target: !llvm.ptr) {
  %rank, %source_descriptor = call @open(%source) : (!llvm.ptr) -> (i64, !llvm.ptr)
  %same_rank, %target_descriptor = call @open(%target) : (!llvm.ptr) -> (i64, !llvm.ptr)
  %s:4 = call @fields(%rank, %source_descriptor) : (i64, !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr)
  %t:4 = call @fields(%rank, %target_descriptor) : (i64, !llvm.ptr) -> (!llvm.ptr, i64, !llvm.ptr, !llvm.ptr)
  %from = call @advance(%s#0, %s#1, %bytes) : (!llvm.ptr, i64, i64) -> !llvm.ptr
  %to = call @advance(%t#0, %t#1, %bytes) : (!llvm.ptr, i64, i64) -> !llvm.ptr
  call @copy(%bytes, %rank, %s#2, %from, %s#3, %to, %t#3)
    : (i64, i64, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr) -> ()
  return
}

// A contiguous last dimension moves in one piece.
func.func private @copy(%bytes: i64, %rank: i64, %sizes: !llvm.ptr,
                        %from: !llvm.ptr, %from_strides: !llvm.ptr, %to: !llvm.ptr, %to_strides: !llvm.ptr) {
  %zero = arith.constant 0 : i64
  %one = arith.constant 1 : i64
  %is_element = arith.cmpi eq, %rank, %zero : i64
  scf.if %is_element {
    "llvm.intr.memmove"(%to, %from, %bytes) <{isVolatile = false}> : (!llvm.ptr, !llvm.ptr, i64) -> ()
  } else {
    %size = llvm.load %sizes : !llvm.ptr -> i64
    %from_stride = llvm.load %from_strides : !llvm.ptr -> i64
    %to_stride = llvm.load %to_strides : !llvm.ptr -> i64
    %is_last = arith.cmpi eq, %rank, %one : i64
    %from_dense = arith.cmpi eq, %from_stride, %one : i64
    %to_dense = arith.cmpi eq, %to_stride, %one : i64
    %both_dense = arith.andi %from_dense, %to_dense : i1
    %is_run = arith.andi %is_last, %both_dense : i1
    scf.if %is_run {
      %length = arith.muli %size, %bytes : i64
      "llvm.intr.memmove"(%to, %from, %length) <{isVolatile = false}> : (!llvm.ptr, !llvm.ptr, i64) -> ()
    } else {
      %inner_rank = arith.subi %rank, %one : i64
      %inner_sizes = llvm.getelementptr %sizes[1] : (!llvm.ptr) -> !llvm.ptr, i64
      %from_inner = llvm.getelementptr %from_strides[1] : (!llvm.ptr) -> !llvm.ptr, i64
      %to_inner = llvm.getelementptr %to_strides[1] : (!llvm.ptr) -> !llvm.ptr, i64
      %from_step = arith.muli %from_stride, %bytes : i64
      %to_step = arith.muli %to_stride, %bytes : i64
      scf.for %i = %zero to %size step %one : i64 {
        %from_skip = arith.muli %i, %from_step : i64
        %to_skip = arith.muli %i, %to_step : i64
        %from_row = llvm.getelementptr %from[%from_skip] : (!llvm.ptr, i64) -> !llvm.ptr, i8
        %to_row = llvm.getelementptr %to[%to_skip] : (!llvm.ptr, i64) -> !llvm.ptr, i8
        func.call @copy(%bytes, %inner_rank, %inner_sizes, %from_row, %from_inner, %to_row, %to_inner)
          : (i64, i64, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr, !llvm.ptr) -> ()
      }
    }
  }
  return
}
`;
