import { expect, test } from 'vitest';
import { parseModule, runPasses } from '../../ir/index.ts';
import { execute } from '../../runtime/execute.ts';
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
