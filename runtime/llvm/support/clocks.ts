import { byName, type Definitions } from './definitions.ts';

const nanoTime = `i64 @_mlir_ciface_nanoTime() {
  %time = alloca [2 x i64]
  call i32 @clock_gettime(i32 0, ptr %time)
  %seconds = load i64, ptr %time
  %second.field = getelementptr i64, ptr %time, i64 1
  %fraction = load i64, ptr %second.field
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

/** For profiles. It has a name of its own, since a program may declare the others as it likes. */
const kernelClock = `i64 @terrace_clock() {
  %ticks = call i64 @_mlir_ciface_nanoTime()
  ret i64 %ticks
}`;

/** The clocks are native code, since crossing into JavaScript would show in what they measure. */
export function clockDefinitions(): Definitions {
  return byName([nanoTime, rtclock, kernelClock]);
}
