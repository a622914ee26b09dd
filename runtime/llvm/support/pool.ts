/**
 * The threads that help with parallel work. Each has a mailbox, which is empty, holds an offered task, or holds a task
 * that is taken, marked by its lowest bit. Whoever has work offers it to those that are free, does it too, and takes back
 * the offers that nobody took. So nobody waits for a thread that has not begun, and calls may nest or overlap.
 */
import { constants } from 'node:os';
import { stackBytes } from '../ffi.ts';
import { isDarwin } from '../libc.ts';
import { clockDefinitions } from './clocks.ts';
import { byName, type Definitions } from './definitions.ts';

/** `void (ptr work, ptr data, i64 threads)` calls `work(data)` on this thread and on at most `threads - 1` others. */
export const RUN_TOGETHER = 'terrace_run_together';

/** The bytes of a helper, and where its fields lie. Mailboxes are apart, so that no two share a cache line. */
export const HELPER = { bytes: 256, status: 8, mutex: 64, condition: 128 } as const;
const Status = { absent: 0, awake: 1, asleep: 2 };

/** Longer than the serial stretches between a network's parallel kernels. */
const SPIN_NANOSECONDS = 1_000_000;
/** A helper then ends, so that a worker thread which has exited leaves none behind. */
const SLEEP_SECONDS = 2;
const PAUSES_BETWEEN_YIELDS = 128;
export const SIGNAL_STACK_BYTES = 64 << 10;

const PAUSES: Readonly<Record<string, string>> = {
  x64: 'call void @llvm.x86.sse2.pause()',
  arm64: 'call void @llvm.aarch64.hint(i32 1)',
};

const FIELDS = (['status', 'mutex', 'condition'] as const)
  .map((name) => `%${name} = getelementptr i8, ptr %helper, i64 ${HELPER[name]}`)
  .join('\n  ');

/** Spins for microseconds, and says whether the mail changed. If not, a thread that waits for this core gets its turn. */
const WATCH = `i1 @terrace_watch(ptr %helper, ptr %old) {
entry:
  br label %look
look:
  %turn = phi i32 [0, %entry], [%next, %pause]
  %mail = load atomic ptr, ptr %helper acquire, align 8
  %same = icmp eq ptr %mail, %old
  br i1 %same, label %pause, label %changed
pause:
  ${PAUSES[process.arch] ?? ''}
  %next = add i32 %turn, 1
  %more = icmp ult i32 %next, ${PAUSES_BETWEEN_YIELDS}
  br i1 %more, label %look, label %yield
yield:
  call i32 @sched_yield()
  ret i1 false
changed:
  ret i1 true
}`;

/** Says whether the helper is to go on. It states that it sleeps before it reads its mail; a sender does the reverse. */
const SLEEP = `i1 @terrace_sleep(ptr %helper) {
entry:
  ${FIELDS}
  %deadline = alloca [2 x i64]
  call i32 @clock_gettime(i32 0, ptr %deadline)
  atomicrmw add ptr %deadline, i64 ${SLEEP_SECONDS} monotonic
  call i32 @pthread_mutex_lock(ptr %mutex)
  store atomic i64 ${Status.asleep}, ptr %status seq_cst, align 8
  %mail = load atomic ptr, ptr %helper seq_cst, align 8
  %empty = icmp eq ptr %mail, null
  br i1 %empty, label %wait, label %done
wait:
  %error = call i32 @pthread_cond_timedwait(ptr %condition, ptr %mutex, ptr %deadline)
  %called = icmp ne i32 %error, ${constants.errno.ETIMEDOUT}
  br label %done
done:
  %stays = phi i1 [true, %entry], [%called, %wait]
  %then = select i1 %stays, i64 ${Status.awake}, i64 ${Status.absent}
  store atomic i64 %then, ptr %status seq_cst, align 8
  call i32 @pthread_mutex_unlock(ptr %mutex)
  ret i1 %stays
}`;

/** A helper's life. With a stack for signals, an overflow of its own can be reported. */
const HELP = `ptr @terrace_help(ptr %helper) {
entry:
  %signal.stack = alloca [${SIGNAL_STACK_BYTES} x i8], align 16
  %stack = alloca [3 x i64]
  store [3 x i64] [i64 0, i64 ${isDarwin ? `${SIGNAL_STACK_BYTES}, i64 0` : `0, i64 ${SIGNAL_STACK_BYTES}`}], ptr %stack
  store ptr %signal.stack, ptr %stack
  call i32 @sigaltstack(ptr %stack, ptr null)
  br label %idle
idle:
  %since = call i64 @_mlir_ciface_nanoTime()
  br label %spin
spin:
  %has.mail = call i1 @terrace_watch(ptr %helper, ptr null)
  br i1 %has.mail, label %read, label %tire
tire:
  %now = call i64 @_mlir_ciface_nanoTime()
  %spun = sub i64 %now, %since
  %fresh = icmp ult i64 %spun, ${SPIN_NANOSECONDS}
  br i1 %fresh, label %spin, label %sleep
sleep:
  %stays = call i1 @terrace_sleep(ptr %helper)
  br i1 %stays, label %idle, label %end
read:
  %task = load atomic ptr, ptr %helper monotonic, align 8
  %withdrawn = icmp eq ptr %task, null
  br i1 %withdrawn, label %idle, label %take
take:
  %marked = getelementptr i8, ptr %task, i64 1
  %taking = cmpxchg ptr %helper, ptr %task, ptr %marked acquire monotonic
  %taken = extractvalue { ptr, i1 } %taking, 1
  br i1 %taken, label %work, label %idle
work:
  %function = load ptr, ptr %task
  %data.at = getelementptr ptr, ptr %task, i64 1
  %data = load ptr, ptr %data.at
  call void %function(ptr %data)
  store atomic ptr null, ptr %helper release, align 8
  br label %idle
end:
  ret ptr null
}`;

/** If the system refuses a thread, the offer is never taken, and the sender does the work. */
const WAKE = `void @terrace_wake(ptr %helper) {
  ${FIELDS}
  %thread = alloca ptr
  %attributes = alloca [16 x i64]
  call i32 @pthread_mutex_lock(ptr %mutex)
  %was = load atomic i64, ptr %status monotonic, align 8
  %absent = icmp eq i64 %was, ${Status.absent}
  br i1 %absent, label %start, label %signal
start:
  call i32 @pthread_attr_init(ptr %attributes)
  call i32 @pthread_attr_setstacksize(ptr %attributes, i64 ${stackBytes + SIGNAL_STACK_BYTES})
  %error = call i32 @pthread_create(ptr %thread, ptr %attributes, ptr @terrace_help, ptr %helper)
  call i32 @pthread_attr_destroy(ptr %attributes)
  %runs = icmp eq i32 %error, 0
  br i1 %runs, label %started, label %done
started:
  store atomic i64 ${Status.awake}, ptr %status monotonic, align 8
  %id = load ptr, ptr %thread
  call i32 @pthread_detach(ptr %id)
  br label %done
signal:
  call i32 @pthread_cond_signal(ptr %condition)
  br label %done
done:
  call i32 @pthread_mutex_unlock(ptr %mutex)
  ret void
}`;

const OFFER = `void @terrace_offer(ptr %helper, ptr %task) {
  ${FIELDS}
  %offer = cmpxchg ptr %helper, ptr null, ptr %task seq_cst monotonic
  %was.free = extractvalue { ptr, i1 } %offer, 1
  %is = load atomic i64, ptr %status seq_cst, align 8
  %rests = icmp ne i64 %is, ${Status.awake}
  %needs.waking = and i1 %was.free, %rests
  br i1 %needs.waking, label %wake, label %done
wake:
  call void @terrace_wake(ptr %helper)
  br label %done
done:
  ret void
}`;

const WITHDRAW = `void @terrace_withdraw(ptr %helper, ptr %task) {
  cmpxchg ptr %helper, ptr %task, ptr null acquire acquire
  %marked = getelementptr i8, ptr %task, i64 1
  br label %wait
wait:
  %finished = call i1 @terrace_watch(ptr %helper, ptr %marked)
  br i1 %finished, label %done, label %wait
done:
  ret void
}`;

const EACH_HELPER = `void @terrace_each_helper(ptr %action, ptr %task, i64 %threads) {
entry:
  br label %test
test:
  %helper = phi ptr [@terrace_helpers, %entry], [%next, %act]
  %left = phi i64 [%threads, %entry], [%fewer, %act]
  %more = icmp sgt i64 %left, 1
  br i1 %more, label %act, label %done
act:
  call void %action(ptr %helper, ptr %task)
  %next = getelementptr i8, ptr %helper, i64 ${HELPER.bytes}
  %fewer = sub i64 %left, 1
  br label %test
done:
  ret void
}`;

const TOGETHER = `void @${RUN_TOGETHER}(ptr %work, ptr %data, i64 %threads) {
  %task = alloca [2 x ptr]
  %data.at = getelementptr ptr, ptr %task, i64 1
  store ptr %work, ptr %task
  store ptr %data, ptr %data.at
  call void @terrace_each_helper(ptr @terrace_offer, ptr %task, i64 %threads)
  call void %work(ptr %data)
  call void @terrace_each_helper(ptr @terrace_withdraw, ptr %task, i64 %threads)
  ret void
}`;

/** They need the symbol `terrace_helpers`: the helpers, one after another. */
export function helperDefinitions(): Definitions {
  return { ...clockDefinitions(), ...byName([WATCH, SLEEP, HELP, WAKE, OFFER, WITHDRAW, EACH_HELPER, TOGETHER]) };
}
