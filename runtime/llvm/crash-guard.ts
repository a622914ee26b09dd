import { constants } from 'node:os';
import { memoryAt, type Pointer } from './ffi.ts';
import { findSymbol, isDarwin, libc } from './libc.ts';
import { compileGlue, LoadedCode } from './orc.ts';
import { assemble, byName } from './support/definitions.ts';
import { SIGNAL_STACK_BYTES } from './support/pool.ts';

const causes = {
  SIGSEGV: 'an invalid memory access or a stack overflow',
  SIGBUS: 'an invalid or misaligned memory access',
  SIGFPE: 'an integer division by zero or overflow',
  SIGILL: 'an illegal instruction or a trap',
  SIGTRAP: 'a trap',
  SIGABRT: 'an abort in a library, as after a double free',
} as const;

const subjectBytes = 64;

/** Writes one line and exits. The heap may be corrupt and its locks held, so there is no going back to JavaScript. */
function handlerText(subject: Pointer): string {
  const choices = Object.entries(causes).map(([name, cause], index) => {
    const number = new Map(Object.entries(constants.signals)).get(name);
    const otherwise = index === 0 ? 'null' : `%cause${index - 1}`;
    return `  %is${index} = icmp eq i32 %signal, ${number}
  %cause${index} = select i1 %is${index}, ptr @" crashed: ${cause} (${name})\\0A", ptr ${otherwise}`;
  });
  const say = (name: string, text: string): string => `  %${name}.length = call i64 @strlen(ptr ${text})
  call i64 @write(i32 2, ptr ${text}, i64 %${name}.length)`;
  const handler = `void @terrace_on_crash(i32 %signal) {
  %unread = icmp eq i32 %signal, ${constants.signals.SIGPIPE}
  br i1 %unread, label %quiet, label %crashed
quiet:
  call void @_exit(i32 0)
  unreachable
crashed:
${choices.join('\n')}
${say('subject', `inttoptr (i64 ${subject} to ptr)`)}
${say('cause', `%cause${choices.length - 1}`)}
  call void @_exit(i32 1)
  unreachable
}`;
  return assemble(['terrace_on_crash'], byName([handler]));
}

/** A `struct sigaction` for a handler that runs on the alternate stack. It is large enough on every system. */
function signalAction(handler: Pointer): DataView {
  const action = new DataView(new ArrayBuffer(256));
  action.setBigUint64(0, handler, true);
  const [flagsOffset, onStack] = isDarwin ? [12, 1] : [136, 0x08000000];
  action.setInt32(flagsOffset, onStack, true);
  return action;
}

interface Guard {
  readonly action: DataView;
  readonly subject: Uint8Array;
  readonly signals: readonly number[];
}

let guard: Guard | undefined;

function createGuard(): Guard {
  const subject = libc().calloc(subjectBytes, 1);
  const object = compileGlue(handlerText(subject));
  const code = new LoadedCode();
  code.add(object, (name) => findSymbol(name));
  // The handler needs a stack of its own to report that the usual one is full.
  const [stack, size] = [libc().calloc(SIGNAL_STACK_BYTES, 1), BigInt(SIGNAL_STACK_BYTES)];
  libc().sigaltstack(BigUint64Array.from(isDarwin ? [stack, size, 0n] : [stack, 0n, size]), null);
  return {
    action: signalAction(code.lookup('terrace_on_crash')),
    subject: new Uint8Array(memoryAt(subject, subjectBytes).buffer),
    signals: Object.entries(constants.signals).flatMap(([name, number]) => (name in causes ? [number] : [])),
  };
}

/** Runs `work` so that a crash of native code ends the process with a one-line diagnostic and status 1. */
export function exitingOnCrash<Result>(subject: 'LLVM' | 'the program', work: () => Result): Result {
  guard ??= createGuard();
  const { action } = guard;
  // Node ignores SIGPIPE, so a program that writes through libc would go on after its reader has gone.
  const signals = subject === 'LLVM' ? guard.signals : [...guard.signals, constants.signals.SIGPIPE];
  new TextEncoder().encodeInto(`error: ${subject}\0`, guard.subject);
  // Node has handlers of its own, for WebAssembly, which it gets back afterwards.
  const saved = signals.map((signal) => {
    const previous = new Uint8Array(action.byteLength);
    libc().sigaction(signal, action, previous);
    return previous;
  });
  try {
    return work();
  } finally {
    for (const [index, signal] of signals.entries()) libc().sigaction(signal, saved[index], null);
  }
}
