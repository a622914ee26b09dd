import { punctuation } from '../interpreter/printing.ts';
import { byName, type Definitions } from './definitions.ts';
import { elementKinds, type MemrefFunction, parseMemrefFunction } from './elements.ts';
import { loadWord, openDescriptor } from './utilities.ts';

/** The printing functions on top of C's `printf`, for object files. */

function printf(format: string, ...values: string[]): string {
  return `call i32 (ptr, ...) @printf(${[`ptr @"${format.replaceAll('\n', '\\0A')}"`, ...values].join(', ')})`;
}

function procedure(header: string, ...instructions: string[]): string {
  return `void @${header} {\n  ${[...instructions, 'ret void'].join('\n  ')}\n}`;
}

function scalarPrinters(): string[] {
  const printSingle = 'call void @printF32(float %single)';
  return [
    ...Object.entries(punctuation).map(([name, text]) => procedure(`${name}()`, printf(text))),
    procedure('printI64(i64 %x)', printf('%lld', 'i64 %x')),
    procedure('printU64(i64 %x)', printf('%llu', 'i64 %x')),
    procedure('printF64(double %x)', printf('%g', 'double %x')),
    procedure('printF32(float %x)', '%wide = fpext float %x to double', printf('%g', 'double %wide')),
    procedure('printF16(i16 %x)', '%half = bitcast i16 %x to half', '%single = fpext half %half to float', printSingle),
    procedure(
      'printBF16(i16 %x)',
      '%low = zext i16 %x to i32',
      '%high = shl i32 %low, 16',
      '%single = bitcast i32 %high to float',
      printSingle,
    ),
    procedure('printString(ptr %x)', printf('%s', 'ptr %x')),
    procedure(
      'printFlops(double %x)',
      '%giga = fdiv double %x, 1.0e9',
      'call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @"%f GFLOPS\\0A", double %giga)',
    ),
  ];
}

/** `terrace_print_F32(ptr)` and its kin print the element at an address. */
function elementPrinters(): string[] {
  const loading = (element: string, type: string, ...rest: string[]): string =>
    procedure(`terrace_print_${element}(ptr %at)`, `%x = load ${type}, ptr %at`, ...rest);
  const narrow = (element: string, type: string, format: string): string =>
    loading(element, type, `%wide = sext ${type} %x to i32`, printf(format, 'i32 %wide'));
  const scalar = (element: string, type: string, printer = element): string =>
    loading(element, type, `call void @print${printer}(${type} %x)`);
  const complex = (width: number): string =>
    procedure(
      `terrace_print_C${width}(ptr %at)`,
      `%imaginary = getelementptr i${width}, ptr %at, i64 1`,
      printf('('),
      `call void @terrace_print_F${width}(ptr %at)`,
      printf(','),
      `call void @terrace_print_F${width}(ptr %imaginary)`,
      printf(')'),
    );
  return [
    narrow('I8', 'i8', '%c'),
    narrow('I16', 'i16', '%d'),
    loading('I32', 'i32', printf('%d', 'i32 %x')),
    scalar('I64', 'i64'),
    scalar('Ind', 'i64', 'U64'),
    scalar('F16', 'i16'),
    scalar('BF16', 'i16'),
    scalar('F32', 'float'),
    scalar('F64', 'double'),
    complex(32),
    complex(64),
  ];
}

/** Runs `body` for each `%i` below `count`, with `separator` between the runs and brackets around them. Then returns. */
function bracketedLoop(count: string, separator: string, body: string): string {
  return `br label %open
open:
  ${printf('[')}
  %empty = icmp sle i64 ${count}, 0
  br i1 %empty, label %close, label %item
item:
  %i = phi i64 [0, %open], [%next, %separate]
  ${body}
  %next = add i64 %i, 1
  %more = icmp slt i64 %next, ${count}
  br i1 %more, label %separate, label %close
separate:
  ${separator}
  br label %item
close:
  ${printf(']')}`;
}

function memrefWalkers(): string[] {
  const list = procedure(
    'terrace_print_list(ptr %words, i64 %count)',
    bracketedLoop('%count', printf(', '), `${loadWord('word', '%words', '%i')}\n  ${printf('%lld', 'i64 %word')}`),
  );
  const header = procedure(
    'terrace_print_header(i64 %rank, ptr %descriptor)',
    openDescriptor('m', '%descriptor', '%rank'),
    printf('Memref base@ = 0x%llx rank = %lld offset = %lld sizes = ', 'ptr %m.data', 'i64 %rank', 'i64 %m.offset'),
    'call void @terrace_print_list(ptr %m.sizes, i64 %rank)',
    printf(' strides = '),
    'call void @terrace_print_list(ptr %m.strides, i64 %rank)',
  );
  const parameters = 'ptr %print, i64 %bytes, i64 %rank, ptr %descriptor';
  const dimension = procedure(
    `terrace_print_dimension(${parameters}, i64 %depth, i64 %position)`,
    `${openDescriptor('m', '%descriptor', '%rank')}
  %is.element = icmp eq i64 %depth, %rank
  br i1 %is.element, label %element, label %rows
element:
  %skip = mul i64 %position, %bytes
  %at = getelementptr i8, ptr %m.data, i64 %skip
  call void %print(ptr %at)
  ret void
rows:
  ${loadWord('size', '%m.sizes', '%depth')}
  ${loadWord('stride', '%m.strides', '%depth')}
  %deeper = add i64 %depth, 1
  %indent = trunc i64 %deeper to i32
  %innermost = icmp eq i64 %deeper, %rank
  %break = select i1 %innermost, ptr @"", ptr @"\\0A"`,
    bracketedLoop(
      '%size',
      printf(', %s%*s', 'ptr %break', 'i32 %indent', 'ptr @""'),
      `%step = mul i64 %i, %stride
  %inner = add i64 %position, %step
  call void @terrace_print_dimension(${parameters}, i64 %deeper, i64 %inner)`,
    ),
  );
  const data = procedure(
    `terrace_print_data(${parameters})`,
    loadWord('offset', '%descriptor', 2),
    '%scalar = icmp eq i64 %rank, 0',
    '%brackets = zext i1 %scalar to i32',
    printf(' data = \n%.*s', 'i32 %brackets', 'ptr @"["'),
    `call void @terrace_print_dimension(${parameters}, i64 0, i64 %offset)`,
    printf('%.*s', 'i32 %brackets', 'ptr @"]"'),
  );
  return [list, header, dimension, data];
}

function memrefPrinter(name: string, { action, element, cInterface, rank }: MemrefFunction): string {
  const isPair = cInterface && rank === undefined;
  const parameters = isPair ? 'ptr %pair' : cInterface ? 'ptr %descriptor' : 'i64 %rank, ptr %descriptor';
  const memref = `i64 ${rank ?? '%rank'}, ptr %descriptor`;
  const printData = `call void @terrace_print_data(ptr @terrace_print_${element}, i64 ${elementKinds[element].bytes}, ${memref})`;
  return procedure(
    `${name}(${parameters})`,
    ...(isPair ? [loadWord('rank', '%pair', 0), loadWord('descriptor', '%pair', 1, 'ptr')] : []),
    ...(rank === undefined ? [printf('Unranked ')] : []),
    `call void @terrace_print_header(${memref})`,
    ...(action === 'print' ? [printData] : []),
    printf('\n'),
  );
}

/** The scalar printing functions, and the memref printing functions among `names`. */
export function printfDefinitions(names: readonly string[]): Definitions {
  const memrefPrinters = names.flatMap((name) => {
    const parsed = parseMemrefFunction(name);
    return parsed && parsed.action !== 'verify' ? [memrefPrinter(name, parsed)] : [];
  });
  return byName([...scalarPrinters(), ...elementPrinters(), ...memrefWalkers(), ...memrefPrinters]);
}
