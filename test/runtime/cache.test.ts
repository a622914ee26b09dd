import { execFile, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { parseModule, report, Source, UNKNOWN_LOCATION, withDiagnostics } from '../../ir/index.ts';
import { keyOfModule } from '../../runtime/cache/module-key.ts';
import { Store } from '../../runtime/cache/store.ts';
import { compileKeyed } from '../../runtime/compile.ts';
import { folderWith, requireTools, root } from '../support/commands.ts';

let cache: string;
let builds: number;

beforeEach((context) => {
  requireTools(context, 'libllvm');
  vi.stubGlobal('TERRACE_BUILD', 'one');
  [cache, builds] = [join(folderWith(), 'cache'), 0];
});

afterEach(() => {
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
});

function load(module, options = {}, key = ['key']) {
  const build = () => ({ module, facts: { build: ++builds } });
  return compileKeyed(key, build, { cache, optLevel: 1, ...options });
}

const entries = () => fs.readdirSync(cache).filter((name) => name.endsWith('.terrace'));
const hex = (array) => `"0x${Buffer.from(array.buffer).toString('hex')}"`;
const table = (first) => `dense<${hex(Int32Array.from({ length: 20_000 }, (_, i) => first + i))}>`;
const lookup = (first = 0) => `func.func @at(%i: index) -> i32 {
  %table = arith.constant ${table(first)} : tensor<20000xi32>
  %x = tensor.extract %table[%i] : tensor<20000xi32>
  return %x : i32
}`;

function lookUp(...args) {
  const { program } = load(...args);
  const found = program.function('at')(7);
  program.dispose();
  return found;
}

function errorOf(work) {
  try {
    work();
  } catch (error) {
    return `${error}`;
  }
}

test('a hit builds nothing, and differs in nothing', () => {
  const text = `memref.global "private" @state : memref<20000xi32> = ${table(5)}
    func.func private @ask(i32) -> i32
    func.func @step(%i: index) -> i32 {
      %state = memref.get_global @state : memref<20000xi32>
      %old = memref.load %state[%i] : memref<20000xi32>
      %new = call @ask(%old) : (i32) -> i32
      memref.store %new, %state[%i] : memref<20000xi32>
      vector.print %new : i32
      return %old : i32
    }
    func.func @add(%a: tensor<?xf32>, %b: tensor<?xf32>) -> tensor<?xf32> {
      %sum = arith.addf %a, %b : tensor<?xf32>
      return %sum : tensor<?xf32>
    }`;
  const [miss, hit] = [1, 2].map(() => {
    const printed = [];
    const { program, facts } = load(text, { externals: { ask: (x) => 2 * x }, output: (piece) => printed.push(piece) });
    const [step, add, ones] = [program.function('step'), program.function('add'), Float32Array.of(1, 1)];
    const errors = [() => step(20_000), () => add(ones, ones.subarray(1)), () => program.function('ask')].map(errorOf);
    return { facts, results: [step(1), step(1), ...add(ones, ones).data], printed: printed.join(''), errors };
  });
  expect(miss).toEqual({
    facts: { build: 1 },
    results: [6, 12, 2, 2],
    printed: '12\n24\n',
    errors: [/<input>:5:14: .*\n.*memref.load/, /<input>:12:14: .*argument 0 is 2 and .* is 1/, /no body/].map(
      (cause) => expect.stringMatching(cause),
    ),
  });
  expect(hit).toEqual(miss);
});

test('a notice is given on a hit too', () => {
  const text = `llvm.func @terrace_parallel_for(!llvm.ptr, !llvm.ptr, i64)
    llvm.func @printI64(i64)
    llvm.func internal @body(%context: !llvm.ptr, %i: i64) {
      llvm.call @printI64(%i) : (i64) -> ()
      llvm.return
    }
    func.func @main(%count: i64) {
      %body = llvm.mlir.addressof @body : !llvm.ptr
      llvm.call @terrace_parallel_for(%body, %body, %count) : (!llvm.ptr, !llvm.ptr, i64) -> ()
      return
    }`;
  const notices = [1, 2].map(() => load(text, { threads: 2 }).program.notices);
  expect([builds, ...notices]).toEqual([1, ...Array(2).fill([expect.stringContaining('one thread')])]);
});

test('the key, each option that decides code, and the build tell programs apart', () => {
  const text = 'func.func private @f()';
  const options = [
    {},
    { optLevel: 0 },
    { checks: false },
    { threads: 2 },
    { strictFp: true },
    { externals: { f() {} } },
  ];
  const keys = [['ke', 'y'], [Buffer.from('key', 'utf16le')]];
  for (const _ of [1, 2]) {
    for (const option of options) load(text, option);
    for (const key of keys) load(text, {}, key);
    expect(builds).toBe(options.length + keys.length);
  }
  load(text, { output() {}, threads: 1, strictFp: undefined });
  vi.stubGlobal('TERRACE_BUILD', 'two');
  expect(load(text).facts.build).toBe(options.length + keys.length + 1);
});

test('instruments see the passes, and remarks are heard, every time', () => {
  const [passes, remarks] = [[], []];
  const instruments = [(step, _, run) => passes.push(step) && run()];
  load(lookup());
  load(lookup(), { instruments });
  const build = () => {
    report('remark', UNKNOWN_LOCATION, 'built');
    return { module: '', facts: undefined };
  };
  for (const _ of [1, 2])
    withDiagnostics(
      ({ message }) => remarks.push(message),
      () => compileKeyed(['loud'], build, { cache }),
    );
  expect([builds, passes.length > 0, remarks]).toEqual([2, true, ['built', 'built']]);
});

const flip = (at) => (path) => {
  const bytes = fs.readFileSync(path);
  bytes[at(bytes.length)] ^= 1;
  fs.writeFileSync(path, bytes);
};

test.each([
  ['its first bit flipped', flip(() => 0)],
  ['a bit flipped', flip((length) => length >> 1)],
  ['been cut short', (path) => fs.truncateSync(path, 10)],
  ['gone', (path) => fs.rmSync(path)],
  ['been opened to others', (path) => fs.chmodSync(path, 0o666)],
  ['become a pipe', (path) => fs.rmSync(path) ?? spawnSync('mkfifo', [path])],
])('a file that has %s is one miss', (_, damage) => {
  lookUp(lookup());
  expect(entries()).toHaveLength(2);
  for (const name of [...entries(), ...fs.readdirSync(cache).filter((name) => name.includes('secret'))]) {
    damage(join(cache, name));
    builds = 0;
    expect([lookUp(lookup()), lookUp(lookup()), builds]).toEqual([7, 7, 1]);
  }
});

test("another program's files are a miss", () => {
  lookUp(lookup());
  const bySize = (names) =>
    names.map((name) => join(cache, name)).sort((a, b) => fs.statSync(a).size - fs.statSync(b).size);
  const first = entries();
  lookUp(lookup(100), {}, ['other']);
  const [own, others] = [first, entries().filter((name) => !first.includes(name))].map(bySize);
  for (const i of [0, 1]) {
    fs.copyFileSync(others[i], own[i]);
    expect([lookUp(lookup()), builds]).toEqual([7, 3 + i]);
  }
});

test('programs share the file of a constant, and only the user can reach any', () => {
  for (const key of ['a', 'b', 'c']) lookUp(lookup(), {}, [key]);
  expect(entries()).toHaveLength(4);
  const paths = [cache, ...fs.readdirSync(cache).map((name) => join(cache, name))];
  expect(paths.filter((path) => fs.statSync(path).mode & 0o077)).toEqual([]);
});

test('the cache keeps to its limit, drops what was used longest ago, and leaves other files alone', () => {
  vi.stubEnv('TERRACE_CACHE_LIMIT', '1');
  const store = Store.open(cache);
  fs.writeFileSync(join(cache, 'notes.terrace'), 'mine');
  const names = Array.from({ length: 12 }, (_, i) => store.digest([`${i}`]));
  for (const [i, name] of names.entries()) {
    store.set(name, new Uint8Array(200_000), []);
    fs.utimesSync(join(cache, `${name}.terrace`), i, i);
    store.get(names[0]);
    expect(entries().reduce((sum, name) => sum + fs.statSync(join(cache, name)).size, 0)).toBeLessThan(2 ** 20);
  }
  store.set(store.digest(['huge']), '', [new Uint8Array(2 ** 20)]);
  expect(entries().sort()).toEqual([names[0], names[10], names[11], 'notes'].map((name) => `${name}.terrace`).sort());
});

test('a folder that cannot be made is no error, and the cache can be turned off', () => {
  expect(lookUp(lookup(), { cache: join(folderWith({ file: '' }), 'file/cache') })).toBe(7);
  vi.stubEnv('XDG_CACHE_HOME', cache);
  lookUp(lookup(), { cache: undefined });
  vi.stubEnv('TERRACE_CACHE', '');
  lookUp(lookup(), { cache: false });
  expect(fs.existsSync(cache)).toBe(false);
  lookUp(lookup(), { cache: undefined });
  expect(fs.readdirSync(cache)).toEqual(['terrace']);
  expect(() => load('', { cache: true })).toThrow('cache must be the path of a folder, or false');
});

test('the key of a module tells all that can show in its code', () => {
  const store = Store.open(cache);
  const keyOf = (module) => store.digest(keyOfModule(module));
  const subtract = 'func.func @f(%a: i32, %b: i32) -> i32 { %c = arith.subi %a, %b : i32 return %c : i32 }';
  const modules = () => {
    const all = [lookup(), lookup(), subtract, subtract, subtract, `${subtract} // why`, new Source('named', subtract)];
    const parsed = all.map((source) => parseModule(source));
    const firstOp = (module) => module.body.entry.first.body.entry.first;
    firstOp(parsed[1]).setAttr('value', firstOp(parseModule(lookup(1))).getAttr('value'));
    firstOp(parsed[3]).setOperands(firstOp(parsed[3]).operands.toReversed());
    firstOp(parsed[4]).loc = UNKNOWN_LOCATION;
    return parsed;
  };
  const keys = modules().map(keyOf);
  expect([new Set(keys).size, modules().map(keyOf)]).toEqual([7, keys]);
});

describe('the built library', () => {
  const script = (prelude = '') => `import * as ir from 'terrace-ir';
    import { compile } from 'terrace-ir/jit';
    ${prelude}
    const text = 'func.func @f(%a: i32) -> i32 { %b = arith.muli %a, %a : i32 return %b : i32 }';
    console.log([text, ir.parseModule(text)].map((source) => compile(source).function('f')(3)).join());`;

  async function run(text) {
    const env = { ...process.env, TERRACE_CACHE: cache };
    return (await promisify(execFile)(process.execPath, ['--input-type=module', '-e', text], { cwd: root, env }))
      .stdout;
  }

  test('shares its programs among processes', async () => {
    expect(await Promise.all([run(script()), run(script())])).toEqual(['9,9\n', '9,9\n']);
    const files = () => entries().map((name) => fs.statSync(join(cache, name)).ino);
    const written = files();
    expect([await run(script()), written.length, files()]).toEqual(['9,9\n', 2, written]);
  });

  test("is not cached once a user's pass or pattern may change the code", async () => {
    const prelude = "ir.definePass('mine', { summary: 'Does nothing.', run() {} });";
    expect([await run(script(prelude)), fs.existsSync(cache)]).toEqual(['9,9\n', false]);
  });
});
