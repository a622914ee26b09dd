import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';

import { formatFloat } from '../../ir/semantics/printing.ts';
import { callback, MissingSymbolError, NativeProgram, ProgramAbortedError } from '../../runtime/llvm/index.ts';
import { compilerHelperDefinitions } from '../../runtime/llvm/support/compiler-helpers.ts';
import { assemble } from '../../runtime/llvm/support/definitions.ts';
import { requireTools } from '../support/commands.ts';
import { countVisits, parallel, printed, printing, scale, withoutAddresses } from './programs.ts';

const programs = [];
const seeded = { seed: 1, numRuns: 2000 };
let output = '';

function compile(text, options = {}) {
  const write = (piece) => {
    output += piece;
  };
  programs.push(new NativeProgram(text, { output: write, errorOutput: write, ...options }));
  return programs.at(-1);
}

beforeEach((context) => {
  requireTools(context, 'libllvm');
  output = '';
});

afterEach(() => {
  for (const program of programs.splice(0)) program.dispose();
});

test.each([0, 1, 2, 3])('code at -O%d works on a typed array in place', async (optLevel) => {
  const data = Float32Array.from({ length: 101 }, (_, i) => i);
  const run = compile(scale, { optLevel }).function('scale', 'void', ['ptr', 'i64', 'float']);
  run(data, 100, 2);
  await run.async(data, 100, 3);
  expect([data[1], data[99], data[100]]).toEqual([6, 594, 100]);
});

test('bad IR is an exception with the place or the cause', () => {
  expect(() => compile('define void @f() {\n  oops\n}')).toThrow(
    /invalid LLVM IR: <llvm-ir>:2:3: expected instruction/,
  );
  expect(() => compile('define i32 @f() {\n%a = add i32 %b, 1\n%b = add i32 1, 1\nret i32 %a\n}')).toThrow(/dominate/);
  expect(() => compile('define void @f() {\ncall void asm "no_such_instruction", ""()\nret void\n}')).toThrow(
    /no_such_instruction/,
  );
});

test('missing symbols and libraries are named before anything runs', () => {
  const text = 'declare void @absent()\ndeclare void @unused()\ndefine void @f() {\ncall void @absent()\nret void\n}';
  expect(() => compile(text)).toThrow(new MissingSymbolError(['absent']));
  expect(() => compile('').address('main')).toThrow(new MissingSymbolError(['main']));
  expect(() => compile('', { sharedLibraries: ['./absent.so'] })).toThrow(/'.\/absent.so': .*o such file/);
});

test('a missing weak symbol is null, and a thread-local global is refused', () => {
  const text = 'declare extern_weak void @absent()\ndefine ptr @f() { ret ptr @absent }';
  expect(compile(text).function('f', 'ptr')()).toBeNull();
  expect(() => compile('@own = thread_local global i32 4')).toThrow(/thread-local global 'own'/);
});

test('integers wider than 128 bits divide, in every version of LLVM', () => {
  const text = `define void @f(ptr %p, i64 %n) {
    %a = load i192, ptr %p, align 8 %b = sext i64 %n to i192 %r = sdiv i192 %a, %b store i192 %r, ptr %p, align 8 ret void
  }`;
  const words = (value) => BigUint64Array.of(value, value >> 64n, value >> 128n);
  const result = words(3n ** 110n);
  compile(text).function('f', 'void', ['ptr', 'i64'])(result, -7);
  expect(result).toEqual(words(3n ** 110n / -7n));
});

test('a disposed program cannot be called', () => {
  const program = compile('define void @f() { ret void }');
  const f = program.function('f', 'void');
  program.dispose();
  expect(f).toThrow(/disposed/);
});

test('libm and JavaScript define symbols, and what a callback throws reaches the caller', () => {
  const text = `declare double @cbrt(double)
    declare double @check(double)
    define double @f(double %x) {
      %y = call double @check(double %x)
      %z = call double @cbrt(double %y)
      ret double %z
    }`;
  const check = callback(['double', 'double'], (x) => {
    if (x < 0) throw new Error('negative');
    return 2 * x;
  });
  const f = compile(text, { symbols: { check } }).function('f', 'double', ['double']);
  expect(() => f(-1)).toThrow('negative');
  expect(f(4)).toBe(2);
});

test('constructors run first and destructors last', () => {
  const structor = (list, value) => `
    @llvm.global_${list} = appending global [1 x {i32, ptr, ptr}] [{i32, ptr, ptr} {i32 0, ptr @${list}, ptr null}]
    define internal void @${list}() { call void @printI64(i64 ${value}) ret void }`;
  const program = compile(`declare void @printI64(i64)${structor('ctors', 1)}${structor('dtors', 2)}`, { optLevel: 2 });
  expect(output).toBe('1');
  program.dispose();
  expect(output).toBe('12');
});

test('printing reaches the output callback', () => {
  compile(printing).function('main', 'i32')();
  expect(withoutAddresses(output)).toBe(printed);
});

test("floats are formatted as by C's %g", () => {
  const text = `@format = constant [3 x i8] c"%g\\00"
    declare i32 @printf(ptr, ...)
    define void @f(double %x) { call i32 (ptr, ...) @printf(ptr @format, double %x) ret void }`;
  const print = compile(text).function('f', 'void', ['double']);
  const values = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer({ min: 0, max: 1e7 }).map((n) => n / 8),
  );
  const agrees = (value) => {
    output = '';
    print(value);
    expect(formatFloat(value)).toBe(output);
  };
  fc.assert(fc.property(values, agrees), seeded);
});

test.each([0, 3])('a failed assertion at -O%d throws its message and leaves the program usable', async (optLevel) => {
  const text = `@message = private constant [9 x i8] c"too many\\00"
    declare void @puts(ptr)
    declare void @abort()
    declare void @printI64(i64)
    define i64 @f(i64 %n) {
      call void @printI64(i64 %n)
      %ok = icmp slt i64 %n, 5
      br i1 %ok, label %good, label %bad
    good:
      ret i64 %n
    bad:
      call void @puts(ptr @message)
      call void @abort()
      unreachable
    }`;
  const f = compile(text, { optLevel }).function('f', 'i64', ['i64']);
  expect(() => f(7)).toThrow(new ProgramAbortedError('too many'));
  await expect(f.async(8)).rejects.toThrow('too many');
  expect([f(3), output]).toEqual([3, '783']);
});

test('memrefCopy and verifyMemRef follow offsets and strides', () => {
  const memref = (name, data, offset, strides) => `
    @${name}.ranked = constant {ptr, ptr, [5 x i64]} {ptr null, ptr @${data}, [5 x i64] [i64 ${offset}, i64 2, i64 2, ${strides}]}
    @${name} = constant {i64, ptr} {i64 2, ptr @${name}.ranked}`;
  const text = (strides) => `@a = constant [6 x i32] [i32 1, i32 2, i32 3, i32 4, i32 5, i32 6]
    @b = global [4 x i32] zeroinitializer
    ${memref('from', 'a', 1, 'i64 3, i64 1')}${memref('to', 'b', 0, strides)}
    declare void @memrefCopy(i64, ptr, ptr)
    declare void @_mlir_ciface_printMemrefI32(ptr)
    declare i64 @_mlir_ciface_verifyMemRefI32(ptr, ptr)
    define void @copy() { call void @memrefCopy(i64 4, ptr @from, ptr @to) call void @_mlir_ciface_printMemrefI32(ptr @to) ret void }
    define i64 @verify() { %n = call i64 @_mlir_ciface_verifyMemRefI32(ptr @to, ptr @from) ret i64 %n }`;
  for (const strides of ['i64 2, i64 1', 'i64 1, i64 2']) {
    const program = compile(text(strides));
    expect(program.function('verify', 'i64')()).toBe(4);
    program.function('copy', 'void')();
    expect(output.endsWith('[[2,   3], \n [5,   6]]\n')).toBe(true);
    expect(program.function('verify', 'i64')()).toBe(0);
  }
});

test('rtclock gives the time in seconds', () => {
  const text = 'declare double @rtclock()\ndefine double @f() { %t = call double @rtclock() ret double %t }';
  expect(Math.abs(compile(text).function('f', 'double')() - Date.now() / 1000)).toBeLessThan(600);
});

test.each([
  ['hf', 10],
  ['bf', 7],
])('the %s conversion rounds every midpoint to even', (kind, fractionBits) => {
  const text = `${assemble([`__truncdf${kind}2`, '__extendhfsf2'], compilerHelperDefinitions())}
    define i32 @narrow(double %x) {
      %h = call half @__truncdf${kind}2(double %x) %b = bitcast half %h to i16 %r = zext i16 %b to i32 ret i32 %r
    }
    define float @widen(i16 %b) { %h = bitcast i16 %b to half %r = call float @__extendhfsf2(half %h) ret float %r }`;
  const program = compile(text);
  const [narrow, widen] = [program.function('narrow', 'i32', ['double']), program.function('widen', 'float', ['i16'])];
  const [unit, bias] = [2 ** fractionBits, 2 ** (14 - fractionBits) - 1];
  const decode = (bits) =>
    (bits < unit ? 2 * bits : unit + (bits % unit)) * 2 ** ((bits >> fractionBits) - bias - fractionBits);
  const infinity = (2 * bias + 1) * unit;
  const wrong = [];
  for (let bits = 0; bits < infinity; bits++) {
    const middle = (decode(bits) + decode(bits + 1)) / 2;
    const got = [-decode(bits), middle * (1 - 2 ** -50), middle, middle * (1 + 2 ** -50)].map((x) => narrow(x));
    if (String(got) !== String([bits + 0x8000, bits, bits + (bits & 1), bits + 1])) wrong.push(bits);
    if (kind === 'hf' && widen(bits) !== decode(bits)) wrong.push(bits);
  }
  expect(wrong).toEqual([]);
  expect([narrow(1e300), narrow(NaN) > infinity, widen(-1024)]).toEqual([infinity, true, -Infinity]);
});

test('the code generator finds its helpers', () => {
  const text = `declare double @llvm.powi.f64.i32(double, i32)
    define double @power(double %x, i32 %n) { %r = call double @llvm.powi.f64.i32(double %x, i32 %n) ret double %r }
    define void @round(double %x, ptr %at) { %h = fptrunc double %x to bfloat store bfloat %h, ptr %at ret void }`;
  const program = compile(text);
  const power = program.function('power', 'double', ['double', 'i32']);
  expect([power(3, 5), power(2, -2), power(7, 0)]).toEqual([243, 0.25, 1]);
  const bits = new Uint16Array(1);
  program.function('round', 'void', ['double', 'ptr'])(1.1, bits);
  expect(bits[0]).toBe(0x3f8d);
});

test.each([
  ['__divti3', (a, b) => a / b],
  ['__modti3', (a, b) => a % b],
  ['__udivti3', (a, b) => BigInt.asUintN(128, a) / BigInt.asUintN(128, b)],
  ['__umodti3', (a, b) => BigInt.asUintN(128, a) % BigInt.asUintN(128, b)],
])('%s agrees with bigint', (name, expected) => {
  const text = `${assemble([name], compilerHelperDefinitions())}
    define void @f(ptr %p, ptr %q) {
      %a = load i128, ptr %p, align 8 %b = load i128, ptr %q, align 8
      %r = call i128 @${name}(i128 %a, i128 %b) store i128 %r, ptr %p, align 8 ret void
    }`;
  const f = compile(text).function('f', 'void', ['ptr', 'ptr']);
  const words = (value) => BigUint64Array.of(value, value >> 64n);
  const wide = fc.bigInt({ min: -(2n ** 127n), max: 2n ** 127n - 1n });
  const agrees = (a, b) => {
    const result = words(a);
    f(result, words(b));
    expect(result).toEqual(words(expected(a, b)));
  };
  fc.assert(fc.property(wide, wide.filter(Boolean), agrees), seeded);
});

test('maximum and minimum order zeros and keep NaN, in every version of LLVM', () => {
  const text = `declare float @llvm.maximum.f32(float, float)
    declare float @llvm.vector.reduce.fminimum.v2f32(<2 x float>)
    define float @max(float %a, float %b) { %r = call float @llvm.maximum.f32(float %a, float %b) ret float %r }
    define float @min(ptr %p) {
      %v = load <2 x float>, ptr %p, align 4 %r = call float @llvm.vector.reduce.fminimum.v2f32(<2 x float> %v) ret float %r
    }`;
  const program = compile(text);
  const [max, min] = [program.function('max', 'float', ['float', 'float']), program.function('min', 'float', ['ptr'])];
  const values = [-0, 0, -1, 2, NaN, Infinity];
  for (const [a, b] of values.flatMap((a) => values.map((b) => [a, b]))) {
    expect([max(a, b), min(Float32Array.of(a, b))]).toEqual([Math.max(a, b), Math.min(a, b)]);
  }
});

function runEach(program, count) {
  const data = new BigInt64Array(Math.max(count, 0) + 1);
  program.function('each', 'void', ['ptr', 'i64'])(data, count);
  return [...data];
}

test.each([1, 3])('a parallel loop on %d threads runs each iteration once', (threads) => {
  const program = compile(countVisits, { threads });
  for (const count of [-1, 0, 1, 2, 24, 1001]) {
    expect(runEach(program, count)).toEqual([...Array(Math.max(count, 0)).fill(1n), 0n]);
  }
});

test('a parallel loop uses several threads', () => {
  const program = compile(
    parallel('call i32 @usleep(i32 5000) %id = call i64 @pthread_self() store i64 %id, ptr %at'),
    { threads: 2 },
  );
  expect(new Set(runEach(program, 64).slice(0, -1)).size).toBe(2);
});

test('a parallel loop is serial, with a notice, when it prints', () => {
  const printer = compile(parallel('call void @printI64(i64 %i)'), { threads: 2 });
  runEach(printer, 4);
  expect([output, printer.notices]).toEqual(['0123', [expect.stringContaining('prints')]]);
});

test('parallel loops of several programs overlap, and each iteration still runs once', async () => {
  const programs = [2, 3, 5].map((threads) => compile(countVisits, { threads }));
  const rounds = 200;
  const visit = async (program) => {
    const [data, each] = [new BigInt64Array(50), program.function('each', 'void', ['ptr', 'i64'])];
    for (let round = 0; round < rounds; round += 2) {
      await each.async(data, data.length);
      each(data, data.length);
    }
    return [...new Set(data)];
  };
  expect(await Promise.all([...programs, ...programs].map(visit))).toEqual(Array(6).fill([BigInt(rounds)]));
});

test('a parallel loop may run within another', () => {
  const row = '%first = mul i64 %i, 8 %row = getelementptr i64, ptr %data, i64 %first';
  const text = `${countVisits}
    define void @row(ptr %data, i64 %i) { ${row} call void @each(ptr %row, i64 8) ret void }
    define void @all(ptr %data) { call void @terrace_parallel_for(ptr @row, ptr %data, i64 100) ret void }`;
  const data = new BigInt64Array(800);
  compile(text, { threads: 3 }).function('all', 'void', ['ptr'])(data);
  expect([...new Set(data)]).toEqual([1n]);
});
