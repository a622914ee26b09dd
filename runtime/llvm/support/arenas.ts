/**
 * A function's arena waits in a slot of its program between calls, so that its pages are faulted in once. A call empties
 * the slot while it runs, so one that runs beside it allocates its own. A block starts with its capacity.
 */
import { FAILURES } from '../../../passes/lowering/verification/runtime-names.ts';
import { isDarwin, MADV_HUGEPAGE } from '../libc.ts';
import { track, untrack } from './aborts.ts';
import { byName, type Definitions } from './definitions.ts';

/** Keeps `malloc`'s alignment. */
const HEADER_BYTES = 16;
const PAGE_BYTES = 4096;

/** Only whole huge pages within the range become such. It is advice, so a refusal does not matter. */
const ASK_FOR_HUGE_PAGES = `%page = call ptr @llvm.ptrmask.p0.i64(ptr %fresh, i64 ${-PAGE_BYTES})
  call i32 @madvise(ptr %page, i64 %bytes, i32 ${MADV_HUGEPAGE})`;

const TAKE = `ptr @${FAILURES.takeArena}(ptr %slot, i64 %bytes, ptr %message) {
entry:
  %word = atomicrmw xchg ptr %slot, i64 0 acq_rel
  %kept = inttoptr i64 %word to ptr
  %empty = icmp eq i64 %word, 0
  br i1 %empty, label %replace, label %measure
measure:
  %capacity = load i64, ptr %kept
  %fits = icmp ule i64 %bytes, %capacity
  br i1 %fits, label %reuse, label %replace
reuse:
  call void @${track}(ptr %kept, ptr %message)
  br label %done
replace:
  call void @free(ptr %kept)
  %whole = add i64 %bytes, ${HEADER_BYTES}
  %fresh = call ptr @${FAILURES.allocate}(i64 %whole, ptr %message)
  ${isDarwin ? '' : ASK_FOR_HUGE_PAGES}
  store i64 %bytes, ptr %fresh
  br label %done
done:
  %block = phi ptr [%kept, %reuse], [%fresh, %replace]
  %arena = getelementptr i8, ptr %block, i64 ${HEADER_BYTES}
  ret ptr %arena
}`;

const RETURN = `void @${FAILURES.returnArena}(ptr %slot, ptr %arena) {
  %block = getelementptr i8, ptr %arena, i64 ${-HEADER_BYTES}
  call void @${untrack}(ptr %block)
  %word = ptrtoint ptr %block to i64
  %other.word = atomicrmw xchg ptr %slot, i64 %word acq_rel
  %other = inttoptr i64 %other.word to ptr
  call void @free(ptr %other)
  ret void
}`;

export const arenaDefinitions = (): Definitions => byName([TAKE, RETURN]);
