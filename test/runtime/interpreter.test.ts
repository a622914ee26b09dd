import { expect, test } from 'vitest';
import { parseModule, runPasses } from '../../ir/index.ts';
import { execute } from '../../runtime/execute.ts';
import { spawnTerrace } from '../support/commands.ts';
import { outputOf } from '../support/generated.ts';

const program = (body) => `func.func @f() {
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  %m = memref.alloc() : memref<4xindex>
  ${body}
  return
}
func.func @main() {
  call @f() : () -> ()
  return
}`;
const run = (module) => execute(module, 'main', { engine: 'interpret', leaks: 'error' });
const FREE = 'memref.dealloc %m : memref<4xindex>';
const LOAD = '%x = memref.load %m[%c0] : memref<4xindex>';

test.each([
  ['%x = memref.load %m[%c4] : memref<4xindex>', 'out of bounds', 5],
  ['%x = vector.transfer_read %m[%c4], %c0 {in_bounds = [true]} : memref<4xindex>, vector<2xindex>', 'bounds', 5],
  [`${FREE}\n${LOAD}`, 'that was freed', 6],
  [`${FREE}\n${FREE}`, 'freed before', 6],
  ['', 'never freed: 32 bytes', 4],
  [`${LOAD}\nvector.print %x : index`, 'never set', 6],
  ['%x = ub.poison : index\nvector.print %x : index', 'poison', 6],
  ['%x = arith.divui %c4, %c0 : index', 'divisor is zero', 5],
  ['call @f() : () -> ()', 'no room for calls', undefined],
])('%s is reported with its place and its callers', (body, message, line) => {
  const module = parseModule(program(body));
  expect.assertions(line ? 3 : 2);
  try {
    run(module);
  } catch ({ diagnostics: [found] }) {
    expect(found.message).toContain(message);
    expect(found.notes[0].message).toBe('called from here');
    if (line) expect(found.loc.position.line).toBe(line);
  }
});

test('lowered code is checked too', () => {
  const module = parseModule(program(`${FREE}\n${LOAD}\nvector.print %x : index`));
  runPasses(module, 'lower-to-llvm');
  expect(() => run(module)).toThrow(/llvm.load.*freed/);
});

test('a large contraction rounds as its loops do', () => {
  const text = `func.func @main() {
    %a = memref.alloca() : memref<12x12xf32>
    %c = memref.alloca() : memref<12x12xf32>
    affine.for %i = 0 to 12 { affine.for %j = 0 to 12 {
      %n = affine.apply affine_map<(i, j) -> (i * 13 + j)>(%i, %j)
      %k = arith.index_cast %n : index to i32
      %f = arith.sitofp %k : i32 to f32
      %x = math.sqrt %f : f32
      affine.store %x, %a[%i, %j] : memref<12x12xf32>
      affine.store %f, %c[%i, %j] : memref<12x12xf32>
    } }
    linalg.matmul ins(%a, %a : memref<12x12xf32>, memref<12x12xf32>) outs(%c : memref<12x12xf32>)
    %v = affine.vector_load %c[0, 0] : memref<12x12xf32>, vector<12x12xf32>
    %bits = vector.bitcast %v : vector<12x12xf32> to vector<12x12xi32>
    vector.print %bits : vector<12x12xi32>
    return
  }`;
  const loops = parseModule(text);
  runPasses(loops, 'convert-linalg-to-loops');
  expect(outputOf(parseModule(text))).toBe(outputOf(loops));
});

test.each([
  ['%x = memref.load %m[%late] : memref<4xindex>', "'memref.load': [4] is out of bounds"],
  ['%d = arith.subi %late, %c4 : index\n%x = arith.divui %i, %d : index', "'arith.divui': the divisor is zero"],
  [
    `%n = arith.index_cast %i : index to i10
    %x = arith.addi %n, %n overflow<nsw> : i10
    %y = arith.muli %x, %n : i10
    vector.print %y : i10`,
    "'vector.print': the outcome depends on poison",
  ],
])('a block that has run often is checked as before: %s', (body, message) => {
  const loop = `affine.for %i = 0 to 500 {
    %late = affine.apply affine_map<(i) -> (i floordiv 100)>(%i)
    ${body}
  }`;
  expect(() => outputOf(parseModule(program(loop)))).toThrow(message);
});

test('a block that has run often computes as before', () => {
  const loop = `%k = arith.constant 100 : i8
  %h = arith.constant 0.1 : f16
  %s = arith.constant 0.1 : f32
  affine.for %i = 0 to 400 {
    %n = arith.muli %k, %k : i8
    %low, %high = arith.mulsi_extended %k, %n : i8
    %less = arith.cmpi slt, %low, %k : i8
    %pick = arith.select %less, %high, %n : i8
    %hh = arith.mulf %h, %h : f16
    %ss = arith.mulf %s, %s : f32
    %a = arith.extf %hh : f16 to f64
    %b = arith.extf %ss : f32 to f64
    %c = arith.sitofp %pick : i8 to f64
    %v = vector.from_elements %a, %b, %c : vector<3xf64>
    %bits = arith.bitcast %v : vector<3xf64> to vector<3xi64>
    vector.print %bits : vector<3xi64>
  }`;
  const lines = outputOf(parseModule(program(loop)))
    .trimEnd()
    .split('\n');
  expect(lines).toEqual(new Array(400).fill(lines[0]));
});

test('a built-in function that is declared wrongly is an error at the call', () => {
  const text = `func.func private @puts(f32)
  ${program('%x = arith.constant 1.0 : f32\ncall @puts(%x) : (f32) -> ()')}`;
  expect(() => run(parseModule(text))).toThrow("'func.call': @puts is built in, but takes other arguments");
});

test('the command gives an interpreted program a deep stack', () => {
  const input = `func.func @count(%n: index) -> index {
    %c1 = arith.constant 1 : index
    %isLast = arith.cmpi eq, %n, %c1 : index
    cf.cond_br %isLast, ^last, ^more
  ^last:
    return %c1 : index
  ^more:
    %fewer = arith.subi %n, %c1 : index
    %rest = call @count(%fewer) : (index) -> index
    %all = arith.addi %rest, %c1 : index
    return %all : index
  }
  func.func @main() -> index {
    %n = arith.constant 20000 : index
    %all = call @count(%n) : (index) -> index
    return %all : index
  }`;
  expect(spawnTerrace(['run', '--engine=interpret'], { input })).toMatchObject({ status: 0, stdout: '20000\n' });
});
