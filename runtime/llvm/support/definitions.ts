/**
 * Functions in LLVM IR by name, each from its result type on. They are written for LLVM 15, which later versions
 * read. `@"text"` stands for the address of that C string, with LLVM's escapes.
 */
export type Definitions = Readonly<Record<string, string>>;

/** The functions and data that the definitions use, unless one of them defines it. */
const declarations: Definitions = {
  GOMP_parallel: 'void (ptr, ptr, i32, i32)',
  LLVMGetDiagInfoDescription: 'ptr (ptr)',
  LLVMGetDiagInfoSeverity: 'i32 (ptr)',
  _exit: 'void (i32)',
  _longjmp: 'void (ptr, i32) noreturn',
  _setjmp: 'i32 (ptr) returns_twice',
  abort: 'void () noreturn',
  clock_gettime: 'i32 (i32, ptr)',
  dprintf: 'i32 (i32, ptr, ...)',
  free: 'void (ptr)',
  'llvm.aarch64.hint': 'void (i32)',
  'llvm.ptrmask.p0.i64': 'ptr (ptr, i64)',
  'llvm.va_end': 'void (ptr)',
  'llvm.va_start': 'void (ptr)',
  'llvm.x86.sse2.pause': 'void ()',
  madvise: 'i32 (ptr, i64, i32)',
  malloc: 'ptr (i64)',
  printString: 'void (ptr)',
  pthread_attr_destroy: 'i32 (ptr)',
  pthread_attr_init: 'i32 (ptr)',
  pthread_attr_setstacksize: 'i32 (ptr, i64)',
  pthread_cond_signal: 'i32 (ptr)',
  pthread_cond_timedwait: 'i32 (ptr, ptr, ptr)',
  pthread_create: 'i32 (ptr, ptr, ptr, ptr)',
  pthread_detach: 'i32 (ptr)',
  pthread_getspecific: 'ptr (i64)',
  pthread_mutex_lock: 'i32 (ptr)',
  pthread_mutex_unlock: 'i32 (ptr)',
  pthread_setspecific: 'i32 (i64, ptr)',
  puts: 'i32 (ptr)',
  realloc: 'ptr (ptr, i64)',
  sched_yield: 'i32 ()',
  sigaltstack: 'i32 (ptr, ptr)',
  strcspn: 'i64 (ptr, ptr)',
  strlen: 'i64 (ptr)',
  terrace_close: 'ptr (ptr)',
  terrace_contain_loop: 'void (ptr, ptr, ptr, i64)',
  terrace_fail: 'void (ptr) noreturn',
  terrace_helpers: 'external global i8',
  terrace_open: 'void (ptr, ptr)',
  terrace_print_f32: 'void (i32)',
  terrace_print_f64: 'void (i64)',
  terrace_record: 'internal thread_local global ptr null',
  terrace_run_together: 'void (ptr, ptr, i64)',
  vasprintf: 'i32 (ptr, ptr, ptr)',
  write: 'i64 (i32, ptr, i64)',
};

/** A module with the named definitions and all that they use. */
export function assemble(names: readonly string[], definitions: Definitions, linkage: '' | 'weak' = ''): string {
  const wanted = new Set(names);
  const strings = new Map<string, string>();
  const parts: string[] = [];
  const internString = (text: string): string => {
    let global = strings.get(text);
    if (!global) {
      global = `@.text${strings.size}`;
      strings.set(text, global);
      parts.push(`${global} = private constant [${text.replace(/\\../g, '.').length + 1} x i8] c"${text}\\00"`);
    }
    return global;
  };
  for (const name of wanted) {
    if (!Object.hasOwn(definitions, name)) {
      const type = declarations[name];
      parts.push(type.includes('(') ? `declare ${type.replace('(', `@${name}(`)}` : `@${name} = ${type}`);
      continue;
    }
    const body = definitions[name].replace(/@"([^"]*)"|@([\w.]+)/g, (reference, text, used) => {
      if (used === undefined) return internString(text);
      wanted.add(used);
      return reference;
    });
    parts.push(`define ${linkage} ${body}`);
  }
  return parts.join('\n');
}

/** Indexes definitions by the name that each defines. */
export function byName(functions: readonly string[]): Definitions {
  return Object.fromEntries(functions.map((text) => [text.slice(text.indexOf('@') + 1, text.indexOf('(')), text]));
}
