import { bf16, decodeFloat, type FloatType, f16, f32, f64, formatFloat } from '../../../ir/index.ts';
import { formatByte, formatFlops, Output, punctuation, type Write } from '../../interpreter/printing.ts';
import { MersenneTwister } from '../../mersenne-twister.ts';
import { type Callback, callback } from '../ffi.ts';
import { byName, type Definitions } from './definitions.ts';

function unsigned(value: number | bigint): bigint {
  return BigInt.asUintN(64, BigInt(value));
}

function randomCallbacks(): Record<string, Callback> {
  const generators = new Map<bigint, MersenneTwister>();
  let lastHandle = 0n;
  return {
    rtsrand: callback(['ptr', 'i64'], (seed) => {
      generators.set(++lastHandle, new MersenneTwister(unsigned(seed)));
      return lastHandle;
    }),
    rtrand: callback(['i64', 'ref', 'i64'], (handle, largest) => {
      const generator = generators.get(handle);
      if (!generator) throw new RangeError('rtrand needs a generator that rtsrand made and rtdrand has not freed');
      return BigInt.asIntN(64, generator.upTo(unsigned(largest)));
    }),
    rtdrand: callback(['void', 'ref'], (handle) => generators.delete(handle)),
  };
}

/** Finds by name the support functions that are written in JavaScript. */
export function supportCallbacks(plainOutput: Write, errorOutput: Write): (name: string) => Callback | undefined {
  const stream = new Output(plainOutput, errorOutput);
  const output: Write = (text) => stream.write(text);
  const printBits = ({ format, width }: FloatType, type: 'i16' | 'i32' | 'i64'): Callback =>
    callback(['void', type], (bits) =>
      output(formatFloat(decodeFloat(format, BigInt.asUintN(width, BigInt(bits))), bits < 0)),
    );
  const table: Record<string, Callback> = {
    printI64: callback(['void', 'i64'], (value) => output(String(value))),
    printU64: callback(['void', 'i64'], (value) => output(String(unsigned(value)))),
    printF16: printBits(f16, 'i16'),
    printBF16: printBits(bf16, 'i16'),
    terrace_print_f32: printBits(f32, 'i32'),
    terrace_print_f64: printBits(f64, 'i64'),
    terrace_gather: callback(['void', 'i32'], (descriptor) => stream.gather(descriptor)),
    printString: callback(['void', 'string'], output),
    printFlops: callback(['void', 'double'], (flops) => errorOutput(formatFlops(flops))),
    puts: callback(['i32', 'string'], (line) => {
      output(`${line}\n`);
      return 0;
    }),
    putchar: callback(['i32', 'i32'], (code) => {
      output(formatByte(code));
      return code;
    }),
    ...randomCallbacks(),
  };
  for (const [name, text] of Object.entries(punctuation)) table[name] = callback(['void'], () => output(text));
  return (name) => (Object.hasOwn(table, name) ? table[name] : undefined);
}

/** A float crosses as its bits, because a NaN would lose its sign on the way. */
function printFloat(width: number, type: string): string {
  return `void @printF${width}(${type} %x) {
  %bits = bitcast ${type} %x to i${width}
  call void @terrace_print_f${width}(i${width} %bits)
  ret void
}`;
}

/** A `va_list` is one pointer, passed by value, on Apple's ARM and on RISC-V; elsewhere its address is passed. */
function capturedPrintf(): string {
  const byValue = process.arch === 'riscv64' || (process.arch === 'arm64' && process.platform === 'darwin');
  return `i32 @printf(ptr %format, ...) {
  %list = alloca [4 x i64]
  %slot = alloca ptr
  call void @llvm.va_start(ptr %list)
  %first = load ptr, ptr %list
  %length = call i32 @vasprintf(ptr %slot, ptr %format, ptr ${byValue ? '%first' : '%list'})
  call void @llvm.va_end(ptr %list)
  %failed = icmp slt i32 %length, 0
  br i1 %failed, label %done, label %print
print:
  %text = load ptr, ptr %slot
  call void @printString(ptr %text)
  call void @free(ptr %text)
  br label %done
done:
  ret i32 %length
}`;
}

/** Printing functions that need a step in native code before they reach a callback. */
export function callbackAdapters(): Definitions {
  return byName([printFloat(32, 'float'), printFloat(64, 'double'), capturedPrintf()]);
}
