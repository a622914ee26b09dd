/**
 * How native code gives up a call and leaves the process well. Each call from JavaScript keeps a record, which its
 * thread can find. A failure jumps back to where the record was made, and frees the memory that the record lists.
 */
import { FAILURES } from '../../../passes/lowering/verification/runtime-names.ts';
import { type CType, type Pointer, type Prototype, stackBytes } from '../ffi.ts';
import { byName, type Definitions } from './definitions.ts';

/** `void terrace_fail(ptr cause)` does not return. The cause is a message, or the negative ticket of a JavaScript error. */
export const fail = FAILURES.fail;
/** `void (ptr loop, ptr body, ptr context, i64 count)` runs a parallel loop, and fails after it if an iteration did. */
export const containLoop = 'terrace_contain_loop';

/** `void (ptr memory, ptr message)` lists a block of `malloc`'s, or fails if there is none; `void (ptr)` takes it off the list. */
export const [track, untrack] = ['terrace_track', 'terrace_untrack'];

/** The first member has room for a `jmp_buf` on every supported system. */
const RECORD = '{ [64 x i64], ptr, i64, ptr, i64, i64, ptr, ptr }';
const FIELDS = ['jump', 'cause', 'limit', 'list', 'count', 'capacity', 'outer', 'parent'] as const;

/** Defines `%name.at` for each of these fields. */
const fields = (record: string, ...names: (typeof FIELDS)[number][]): string =>
  names
    .map((name) => `%${name}.at = getelementptr ${RECORD}, ptr ${record}, i32 0, i32 ${FIELDS.indexOf(name)}`)
    .join('\n  ');

/** Goes on at `%run`, and after a failure at `%failed`. */
const openRecord = (parent: string): string => `%record = alloca ${RECORD}, align 16
  call void @terrace_open(ptr %record, ptr ${parent})
  %jumped = call i32 @_setjmp(ptr %record)
  %first = icmp eq i32 %jumped, 0
  br i1 %first, label %run, label %failed`;

/** How a thread finds its innermost record, and what a failure does where there is none. */
interface Host {
  /** The right side of an instruction. */
  readonly get: string;
  set(record: string): string;
  readonly giveUp: string;
}

/** Under the JIT, only a thread that a library started has no record. */
const inProcess = (key: bigint): Host => ({
  get: `call ptr @pthread_getspecific(i64 ${key})`,
  set: (record) => `call i32 @pthread_setspecific(i64 ${key}, ptr ${record})`,
  giveUp: `%is.ticket = icmp slt ptr %cause, null
  %message = select i1 %is.ticket, ptr @"a callback threw an error", ptr %cause
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @"error: %s\\0A", ptr %message)
  call void @_exit(i32 1)`,
});

/** A call from C has no record, and fails as it does in an object file. */
const IN_LIBRARY: Host = {
  get: 'load ptr, ptr @terrace_record',
  set: (record) => `store ptr ${record}, ptr @terrace_record`,
  giveUp: `call i32 @puts(ptr %cause)
  call void @abort()`,
};

/** A call from within a callback goes on down the same stack, so it keeps the limit. */
const opening = (host: Host): string => `void @terrace_open(ptr %record, ptr %parent) {
  %outer = ${host.get}
  ${host.set('%record')}
  ${fields('%record', 'cause', 'limit', 'list', 'count', 'capacity', 'outer', 'parent')}
  store ptr null, ptr %cause.at
  store ptr null, ptr %list.at
  store i64 0, ptr %count.at
  store i64 0, ptr %capacity.at
  store ptr %outer, ptr %outer.at
  store ptr %parent, ptr %parent.at
  %top = ptrtoint ptr %record to i64
  %bottom = sub i64 %top, ${stackBytes - STACK_RESERVE}
  store i64 %bottom, ptr %limit.at
  %nested = icmp ne ptr %outer, null
  %model = select i1 %nested, ptr %outer, ptr %record
  %model.limit = getelementptr ${RECORD}, ptr %model, i32 0, i32 ${FIELDS.indexOf('limit')}
  %limit = load i64, ptr %model.limit
  store i64 %limit, ptr %limit.at
  ret void
}`;

const closing = (host: Host): string => `ptr @terrace_close(ptr %record) {
entry:
  ${fields('%record', 'cause', 'list', 'count', 'outer')}
  %cause = load ptr, ptr %cause.at
  %list = load ptr, ptr %list.at
  %count = load i64, ptr %count.at
  %failed = icmp ne ptr %cause, null
  br i1 %failed, label %test, label %done
test:
  %i = phi i64 [0, %entry], [%next, %free]
  %more = icmp ult i64 %i, %count
  br i1 %more, label %free, label %done
free:
  %item = getelementptr ptr, ptr %list, i64 %i
  %memory = load ptr, ptr %item
  call void @free(ptr %memory)
  %next = add i64 %i, 1
  br label %test
done:
  call void @free(ptr %list)
  %outer = load ptr, ptr %outer.at
  ${host.set('%outer')}
  ret ptr %cause
}`;

const failing = (current: string, host: Host): string => `void @${fail}(ptr %cause) {
  ${current}
  br i1 %open, label %leave, label %exit
leave:
  ${fields('%record', 'cause')}
  store ptr %cause, ptr %cause.at
  call void @_longjmp(ptr %record, i32 1)
  unreachable
exit:
  ${host.giveUp}
  unreachable
}`;

const ABORT = `void @abort() {
  call void @${fail}(ptr @"the program called abort")
  unreachable
}`;

const stackLimit = (current: string): string => `i64 @${FAILURES.stackLimit}() {
  ${current}
  br i1 %open, label %known, label %unknown
known:
  ${fields('%record', 'limit')}
  %limit = load i64, ptr %limit.at
  ret i64 %limit
unknown:
  ret i64 0
}`;

const ALLOCATE = `ptr @${FAILURES.allocate}(i64 %bytes, ptr %message) {
  %empty = icmp eq i64 %bytes, 0
  %asked = select i1 %empty, i64 1, i64 %bytes
  %memory = call ptr @malloc(i64 %asked)
  call void @${track}(ptr %memory, ptr %message)
  ret ptr %memory
}`;

const RELEASE = `void @${FAILURES.release}(ptr %memory) {
  call void @${untrack}(ptr %memory)
  call void @free(ptr %memory)
  ret void
}`;

const tracking = (current: string): string => `void @${track}(ptr %memory, ptr %message) {
  %lacking = icmp eq ptr %memory, null
  br i1 %lacking, label %fail, label %got
got:
  ${current}
  br i1 %open, label %look, label %done
look:
  ${fields('%record', 'list', 'count', 'capacity')}
  %count = load i64, ptr %count.at
  %capacity = load i64, ptr %capacity.at
  %full = icmp eq i64 %count, %capacity
  br i1 %full, label %grow, label %note
grow:
  %old = load ptr, ptr %list.at
  %doubled = shl i64 %capacity, 1
  %more = add i64 %doubled, 16
  %list.bytes = shl i64 %more, 3
  %grown = call ptr @realloc(ptr %old, i64 %list.bytes)
  %stuck = icmp eq ptr %grown, null
  br i1 %stuck, label %fail, label %grew
grew:
  store ptr %grown, ptr %list.at
  store i64 %more, ptr %capacity.at
  br label %note
note:
  call void @terrace_note(ptr %record, ptr %memory)
  br label %done
done:
  ret void
fail:
  call void @free(ptr %memory)
  call void @${fail}(ptr %message)
  unreachable
}`;

const NOTE = `void @terrace_note(ptr %record, ptr %memory) {
  ${fields('%record', 'list', 'count')}
  %list = load ptr, ptr %list.at
  %count = load i64, ptr %count.at
  %item = getelementptr ptr, ptr %list, i64 %count
  store ptr %memory, ptr %item
  %more = add i64 %count, 1
  store i64 %more, ptr %count.at
  ret void
}`;

/** Searches from the end, since the newest memory tends to go first. What is not there may be in the parent's list. */
const untracking = (current: string): string => `void @${untrack}(ptr %memory) {
  ${current}
  br i1 %open, label %look, label %done
look:
  ${fields('%record', 'list', 'count', 'parent')}
  %list = load ptr, ptr %list.at
  %count = load i64, ptr %count.at
  br label %test
test:
  %left = phi i64 [%count, %look], [%i, %compare]
  %more = icmp ne i64 %left, 0
  br i1 %more, label %compare, label %absent
compare:
  %i = sub i64 %left, 1
  %item = getelementptr ptr, ptr %list, i64 %i
  %listed = load ptr, ptr %item
  %found = icmp eq ptr %listed, %memory
  br i1 %found, label %remove, label %test
remove:
  %fewer = sub i64 %count, 1
  %last.at = getelementptr ptr, ptr %list, i64 %fewer
  %last = load ptr, ptr %last.at
  store ptr %last, ptr %item
  store i64 %fewer, ptr %count.at
  br label %done
absent:
  %parent = load ptr, ptr %parent.at
  call void @terrace_forget(ptr %parent)
  br label %done
done:
  ret void
}`;

const FORGET = `void @terrace_forget(ptr %record) {
  %open = icmp ne ptr %record, null
  br i1 %open, label %forget, label %done
forget:
  ${fields('%record', 'count', 'parent')}
  store i64 0, ptr %count.at
  %parent = load ptr, ptr %parent.at
  call void @terrace_forget(ptr %parent)
  br label %done
done:
  ret void
}`;

const keeping = (current: string): string => `void @${FAILURES.keep}() {
  ${current}
  call void @terrace_forget(ptr %record)
  ret void
}`;

/** The body, its context, the record of the call, and the cause of the first failure. */
const JOB = '{ ptr, ptr, ptr, ptr }';

/** No jump may leave a parallel region, so each iteration has a record of its own. None starts after a failure. */
const containingLoops = (current: string): string[] => [
  `void @${containLoop}(ptr %loop, ptr %body, ptr %context, i64 %count) {
  ${current}
  %job = alloca ${JOB}
  %with.body = insertvalue ${JOB} zeroinitializer, ptr %body, 0
  %with.context = insertvalue ${JOB} %with.body, ptr %context, 1
  %with.record = insertvalue ${JOB} %with.context, ptr %record, 2
  store ${JOB} %with.record, ptr %job
  call void %loop(ptr @terrace_contain_iteration, ptr %job, i64 %count)
  %ended = load ${JOB}, ptr %job
  %cause = extractvalue ${JOB} %ended, 3
  %failed = icmp ne ptr %cause, null
  br i1 %failed, label %fail, label %done
fail:
  call void @${fail}(ptr %cause)
  unreachable
done:
  ret void
}`,
  `void @terrace_contain_iteration(ptr %job, i64 %i) {
  %cause.at = getelementptr ${JOB}, ptr %job, i32 0, i32 3
  %earlier = load atomic ptr, ptr %cause.at monotonic, align 8
  %well = icmp eq ptr %earlier, null
  br i1 %well, label %start, label %skip
start:
  %given = load ${JOB}, ptr %job
  %parent = extractvalue ${JOB} %given, 2
  ${openRecord('%parent')}
run:
  %body = extractvalue ${JOB} %given, 0
  %context = extractvalue ${JOB} %given, 1
  call void %body(ptr %context, i64 %i)
  br label %failed
failed:
  %cause = call ptr @terrace_close(ptr %record)
  cmpxchg ptr %cause.at, ptr null, ptr %cause monotonic monotonic
  br label %skip
skip:
  ret void
}`,
];

/** Left free below the limit, for the frame that crosses it and the C functions which that calls. */
const STACK_RESERVE = 1 << 20;

function definitionsFor(host: Host): Definitions {
  const current = `%record = ${host.get}
  %open = icmp ne ptr %record, null`;
  return byName([
    opening(host),
    closing(host),
    failing(current, host),
    ...[stackLimit, tracking, untracking, keeping, containingLoops].flatMap((define) => define(current)),
    ALLOCATE,
    RELEASE,
    NOTE,
    FORGET,
  ]);
}

/** For the JIT. `key` is the thread-specific slot for the innermost record. */
export const abortDefinitions = (key: bigint): Definitions => ({
  ...definitionsFor(inProcess(key)),
  ...byName([ABORT]),
});

export const libraryAbortDefinitions = (): Definitions => definitionsFor(IN_LIBRARY);

function llvmType(type: Prototype[number]): string {
  return type === 'string' || type === 'ref' ? 'ptr' : type;
}

function llvmParameter(type: Prototype[number], index: number): string {
  const extension = type === 'i1' ? ' zeroext' : type === 'i8' || type === 'i16' ? ' signext' : '';
  return `${llvmType(type)}${extension} %argument${index}`;
}

/** The parts of a function that hands its arguments on, and gives back what it gets. */
function forwarding([result, ...parameters]: Prototype): { head: string; list: string[]; call: string; ret: string } {
  const type = llvmType(result);
  return {
    head: `${result === 'i1' ? 'zeroext ' : ''}${type}`,
    list: parameters.map(llvmParameter),
    call: `${result === 'void' ? '' : '%result = '}call ${type}`,
    ret: `ret ${result === 'void' ? 'void' : `${type} %result`}`,
  };
}

/** Takes where to store the cause of a failure, a function of this type, and its arguments. */
export function guardedCall(name: string, result: CType, parameters: readonly CType[]): string {
  const { head, list, call, ret } = forwarding([result, ...parameters]);
  return `${head} @${name}(${['ptr %failure', 'ptr %callee', ...list].join(', ')}) {
  ${openRecord('null')}
run:
  ${call} %callee(${list.join(', ')})
  call ptr @terrace_close(ptr %record)
  ${ret}
failed:
  %cause = call ptr @terrace_close(ptr %record)
  store ptr %cause, ptr %failure
  ret ${result === 'void' ? 'void' : `${llvmType(result)} zeroinitializer`}
}`;
}

/** Calls the JavaScript function at `address`, which takes first where to leave a ticket if it throws. */
export function guardedCallback(name: string, address: Pointer, prototype: Prototype): string {
  const { head, list, call, ret } = forwarding(prototype);
  return `${head} @${name}(${list.join(', ')}) {
  %ticket.at = alloca ptr
  store ptr null, ptr %ticket.at
  ${call} inttoptr (i64 ${address} to ptr)(${['ptr %ticket.at', ...list].join(', ')})
  %ticket = load ptr, ptr %ticket.at
  %threw = icmp ne ptr %ticket, null
  br i1 %threw, label %fail, label %done
fail:
  call void @${fail}(ptr %ticket)
  unreachable
done:
  ${ret}
}`;
}
