import type { CType, Pointer } from '../llvm/ffi.ts';
import { libc } from '../llvm/libc.ts';
import { byName, type Definitions } from './definitions.ts';

/** `void terrace_fail(ptr message)` ends the call into the program, which then throws. It does not return. */
export const fail = 'terrace_fail';

/** Room for a `jmp_buf` on every supported system; the word after it holds the message. */
const jumpWords = 64;

let key: bigint | undefined;

/** The thread-specific slot that points to the jump buffer of the innermost call. */
function threadKey(): bigint {
  if (key === undefined) {
    const slot = new BigUint64Array(1);
    libc().pthread_key_create(slot, null);
    key = slot[0];
  }
  return key;
}

/** A parallel region cannot be left by a jump, so a failure inside one ends the process. */
export function abortDefinitions(usesOpenMp: boolean): Definitions {
  return byName([
    `void @abort() {
  call void @${fail}(ptr @"the program called abort")
  unreachable
}`,
    `void @${fail}(ptr %message) {
  %jump = call ptr @pthread_getspecific(i64 ${threadKey()})
  %depth = ${usesOpenMp ? 'call i32 @omp_in_parallel()' : 'add i32 0, 0'}
  %alone = icmp eq i32 %depth, 0
  %guarded = icmp ne ptr %jump, null
  %can.leave = and i1 %alone, %guarded
  br i1 %can.leave, label %leave, label %exit
leave:
  %slot = getelementptr i64, ptr %jump, i64 ${jumpWords}
  store ptr %message, ptr %slot
  call void @_longjmp(ptr %jump, i32 1)
  unreachable
exit:
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @"error: %s\\0A", ptr %message)
  call void @_exit(i32 1)
  unreachable
}`,
  ]);
}

function llvmType(type: CType): string {
  return type === 'string' ? 'ptr' : type;
}

function llvmParameter(type: CType, index: number): string {
  const extension = type === 'i1' ? ' zeroext' : type === 'i8' || type === 'i16' ? ' signext' : '';
  return `${llvmType(type)}${extension} %argument${index}`;
}

/** Calls the function at `address`. It takes one more parameter, first, where it stores the message of a failure. */
export function guardedCall(name: string, address: Pointer, result: CType, parameters: readonly CType[]): string {
  const type = llvmType(result);
  const isVoid = result === 'void';
  const list = parameters.map(llvmParameter);
  const restore = `call i32 @pthread_setspecific(i64 ${threadKey()}, ptr %outer)`;
  return `${result === 'i1' ? 'zeroext ' : ''}${type} @${name}(${['ptr %failure', ...list].join(', ')}) {
  %jump = alloca [${jumpWords + 1} x i64], align 16
  %outer = call ptr @pthread_getspecific(i64 ${threadKey()})
  call i32 @pthread_setspecific(i64 ${threadKey()}, ptr %jump)
  %jumped = call i32 @_setjmp(ptr %jump)
  %first = icmp eq i32 %jumped, 0
  br i1 %first, label %run, label %failed
run:
  ${isVoid ? '' : '%result = '}call ${type} inttoptr (i64 ${address} to ptr)(${list.join(', ')})
  ${restore}
  ret ${isVoid ? 'void' : `${type} %result`}
failed:
  %slot = getelementptr i64, ptr %jump, i64 ${jumpWords}
  %message = load volatile ptr, ptr %slot
  store ptr %message, ptr %failure
  ${restore}
  ret ${isVoid ? 'void' : `${type} zeroinitializer`}
}`;
}
