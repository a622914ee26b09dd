import { byName, type Definitions } from './definitions.ts';

/** Loads `%name`, the 64-bit word at an index of `base`. */
export function loadWord(name: string, base: string, index: string | number, type = 'i64'): string {
  return `%${name}.field = getelementptr i64, ptr ${base}, i64 ${index}
  %${name} = load ${type}, ptr %${name}.field`;
}

/** Opens a ranked descriptor as `%name.data`, `%name.offset` and the arrays `%name.sizes` and `%name.strides`. */
export function openDescriptor(name: string, descriptor: string, rank: string): string {
  return `${loadWord(`${name}.data`, descriptor, 1, 'ptr')}
  ${loadWord(`${name}.offset`, descriptor, 2)}
  %${name}.sizes = getelementptr i64, ptr ${descriptor}, i64 3
  %${name}.strides = getelementptr i64, ptr %${name}.sizes, i64 ${rank}`;
}

function openOperand(name: string): string {
  return `${loadWord(`${name}.descriptor`, `%${name}`, 1, 'ptr')}
  ${openDescriptor(name, `%${name}.descriptor`, '%rank')}
  %${name}.skip = mul i64 %${name}.offset, %bytes
  %${name}.first = getelementptr i8, ptr %${name}.data, i64 %${name}.skip`;
}

function stepOperand(name: string): string {
  return `%${name}.index = mul i64 %i, %${name}.stride
  %${name}.skip = mul i64 %${name}.index, %bytes
  %${name}.row = getelementptr i8, ptr %${name}, i64 %${name}.skip
  %${name}.inner = getelementptr i64, ptr %${name}.strides, i64 1`;
}

const memrefCopy = `void @memrefCopy(i64 %bytes, ptr %from, ptr %to) {
  %rank = load i64, ptr %from
  ${openOperand('from')}
  ${openOperand('to')}
  call void @terrace_copy(i64 %bytes, i64 %rank, ptr %from.sizes, ptr %from.first, ptr %from.strides, ptr %to.first, ptr %to.strides)
  ret void
}`;

/** Recurses over the dimensions. A contiguous innermost one is moved in one piece. */
const copyDimensions = `void @terrace_copy(i64 %bytes, i64 %rank, ptr %sizes, ptr %from, ptr %from.strides, ptr %to, ptr %to.strides) {
entry:
  %scalar = icmp eq i64 %rank, 0
  br i1 %scalar, label %move, label %dimension
dimension:
  %size = load i64, ptr %sizes
  %from.stride = load i64, ptr %from.strides
  %to.stride = load i64, ptr %to.strides
  %innermost = icmp eq i64 %rank, 1
  %from.dense = icmp eq i64 %from.stride, 1
  %to.dense = icmp eq i64 %to.stride, 1
  %dense = and i1 %from.dense, %to.dense
  %whole = and i1 %innermost, %dense
  br i1 %whole, label %move, label %test
move:
  %count = phi i64 [1, %entry], [%size, %dimension]
  %length = mul i64 %count, %bytes
  call ptr @memmove(ptr %to, ptr %from, i64 %length)
  ret void
test:
  %i = phi i64 [0, %dimension], [%next, %row]
  %more = icmp slt i64 %i, %size
  br i1 %more, label %row, label %done
row:
  ${stepOperand('from')}
  ${stepOperand('to')}
  %inner.rank = sub i64 %rank, 1
  %inner.sizes = getelementptr i64, ptr %sizes, i64 1
  call void @terrace_copy(i64 %bytes, i64 %inner.rank, ptr %inner.sizes, ptr %from.row, ptr %from.inner, ptr %to.row, ptr %to.inner)
  %next = add i64 %i, 1
  br label %test
done:
  ret void
}`;

const nanoTime = `i64 @_mlir_ciface_nanoTime() {
  %time = alloca [2 x i64]
  call i32 @clock_gettime(i32 0, ptr %time)
  ${loadWord('seconds', '%time', 0)}
  ${loadWord('fraction', '%time', 1)}
  %whole = mul i64 %seconds, 1000000000
  %nanoseconds = add i64 %whole, %fraction
  ret i64 %nanoseconds
}`;

const rtclock = `double @rtclock() {
  %ticks = call i64 @_mlir_ciface_nanoTime()
  %nanoseconds = sitofp i64 %ticks to double
  %seconds = fdiv double %nanoseconds, 1.0e9
  ret double %seconds
}`;

/** The support functions that are too hot to cross into JavaScript. */
export function utilityDefinitions(): Definitions {
  return byName([memrefCopy, copyDimensions, nanoTime, rtclock]);
}
