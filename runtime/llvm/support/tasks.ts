/** What lets other threads call LLVM. They cannot enter JavaScript, whose thread is working or waiting with them. */
import { byName, type Definitions } from './definitions.ts';

/** A task is the address of a function, five arguments, and a word for the result. */
export const TASK_WORDS = 7;
const ARGUMENTS = [1, 2, 3, 4, 5];

/** The list is the next task that nobody has taken, and the end. */
const PERFORM = `void @terrace_perform(ptr %list) {
entry:
  %end.at = getelementptr i64, ptr %list, i64 1
  %end = load i64, ptr %end.at
  br label %take
take:
  %address = atomicrmw add ptr %list, i64 ${8 * TASK_WORDS} monotonic
  %more = icmp ult i64 %address, %end
  br i1 %more, label %perform, label %done
perform:
  %task = inttoptr i64 %address to ptr
  %function = load ptr, ptr %task
${ARGUMENTS.map((i) => `  %at${i} = getelementptr i64, ptr %task, i64 ${i}\n  %word${i} = load i64, ptr %at${i}`).join('\n')}
  %result = call i64 %function(${ARGUMENTS.map((i) => `i64 %word${i}`).join(', ')})
  %result.at = getelementptr i64, ptr %task, i64 ${TASK_WORDS - 1}
  store i64 %result, ptr %result.at
  br label %take
done:
  ret void
}`;

const KEEP_ERROR = `void @terrace_keep_error(ptr %diagnostic, ptr %first) {
  %severity = call i32 @LLVMGetDiagInfoSeverity(ptr %diagnostic)
  %earlier = load ptr, ptr %first
  %is.error = icmp eq i32 %severity, 0
  %is.first = icmp eq ptr %earlier, null
  %wanted = and i1 %is.error, %is.first
  br i1 %wanted, label %keep, label %done
keep:
  %message = call ptr @LLVMGetDiagInfoDescription(ptr %diagnostic)
  store ptr %message, ptr %first
  br label %done
done:
  ret void
}`;

const giveUp = (preface: string): string => `void @terrace_give_up(ptr %reason) {
  %length = call i64 @strcspn(ptr %reason, ptr @"\\0A")
  %shown = trunc i64 %length to i32
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @"${preface}%.*s\\0A", i32 %shown, ptr %reason)
  call void @_exit(i32 1)
  unreachable
}`;

/** `preface` goes before the reason of a fatal error. */
export function taskDefinitions(preface: string): Definitions {
  return byName([PERFORM, KEEP_ERROR, giveUp(preface)]);
}
