/** LLVM IR that several tests share. */

export const printing = `
@data = constant [6 x float] [float 1.5, float 2.0, float 1.0e10, float 0xFFF8000000000000, float -0.0, float 123456.5]
@matrix = constant {ptr, ptr, i64, [2 x i64], [2 x i64]} {ptr null, ptr @data, i64 0, [2 x i64] [i64 3, i64 2], [2 x i64] [i64 1, i64 3]}
@scalar = constant {ptr, ptr, i64} {ptr null, ptr @data, i64 0}
@pair = constant {i64, ptr} {i64 2, ptr @matrix}
@text = constant [5 x i8] c"%d%%\\00"
declare void @printI64(i64)
declare void @printU64(i64)
declare void @printF32(float)
declare void @printF64(double)
declare void @printF16(i16)
declare void @printBF16(i16)
declare void @printString(ptr)
declare void @printOpen()
declare void @printComma()
declare void @printClose()
declare void @printNewline()
declare i32 @printf(ptr, ...)
declare void @printMemrefF32(i64, ptr)
declare void @printMemrefC32(i64, ptr)
declare void @_mlir_ciface_printMemrefShapeF32(ptr)
declare void @_mlir_ciface_printMemref0dF32(ptr)
define i32 @main() {
  call void @printOpen()
  call void @printI64(i64 -9223372036854775807)
  call void @printComma()
  call void @printU64(i64 -1)
  call void @printComma()
  call void @printF32(float 0xFFF8000000000000)
  call void @printComma()
  call void @printF64(double 0.1)
  call void @printComma()
  call void @printF16(i16 -17408)
  call void @printComma()
  call void @printBF16(i16 16269)
  call void @printClose()
  call void @printString(ptr @text)
  call i32 (ptr, ...) @printf(ptr @text, i32 7)
  call void @printNewline()
  call void @printMemrefF32(i64 2, ptr @matrix)
  call void @printMemrefC32(i64 0, ptr @scalar)
  call void @_mlir_ciface_printMemrefShapeF32(ptr @pair)
  call void @_mlir_ciface_printMemref0dF32(ptr @scalar)
  ret i32 0
}`;

export const printed = [
  '( -9223372036854775807, 18446744073709551615, -nan, 0.1, -1, 1.10156 )%d%%7%',
  'Unranked Memref base@ = 0x rank = 2 offset = 0 sizes = [3, 2] strides = [1, 3] data = ',
  '[[1.5,   -nan], ',
  ' [2,   -0], ',
  ' [1e+10,   123456]]',
  'Unranked Memref base@ = 0x rank = 0 offset = 0 sizes = [] strides = [] data = ',
  '[(1.5,2)]',
  'Unranked Memref base@ = 0x rank = 2 offset = 0 sizes = [3, 2] strides = [1, 3]',
  'Memref base@ = 0x rank = 0 offset = 0 sizes = [] strides = [] data = ',
  '[1.5]',
  '',
].join('\n');

export const withoutAddresses = (text) => text.replace(/0x[0-9a-f]+/g, '0x');

export const scale = `
define void @scale(ptr noalias %data, i64 %count, float %factor) {
entry:
  br label %loop
loop:
  %i = phi i64 [0, %entry], [%next, %loop]
  %at = getelementptr float, ptr %data, i64 %i
  %old = load float, ptr %at
  %new = fmul float %old, %factor
  store float %new, ptr %at
  %next = add i64 %i, 1
  %more = icmp slt i64 %next, %count
  br i1 %more, label %loop, label %done
done:
  ret void
}`;

/** `@each(data, count)` runs `body` in parallel, with `%at` the address of element `%i` of an i64 array. */
export const parallel = (body) => `
declare void @terrace_parallel_for(ptr, ptr, i64)
declare i64 @pthread_self()
declare i32 @usleep(i32)
declare void @printI64(i64)
declare void @abort()
define internal void @body(ptr %data, i64 %i) {
  %at = getelementptr i64, ptr %data, i64 %i
  ${body}
  ret void
}
define void @each(ptr %data, i64 %count) {
  call void @terrace_parallel_for(ptr @body, ptr %data, i64 %count)
  ret void
}`;

export const countVisits = parallel('atomicrmw add ptr %at, i64 1 monotonic');
