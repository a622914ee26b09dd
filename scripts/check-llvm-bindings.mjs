// usage: node scripts/check-llvm-bindings.mjs FOLDER
// Tests toLlvmModule against the llvm-bindings that is installed in FOLDER. It needs a full build, and lli-14.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { NativeError, toLlvmModule } from 'terrace-ir/jit';

const llvm = createRequire(resolve(process.argv[2] ?? '.', 'index.js'))('llvm-bindings');

/** Each `main` gives 42. */
const PROGRAMS = {
  'a matmul with tails': `func.func @main() -> i32 {
    %i = arith.constant 36 : index
    %a = arith.constant dense<1.0> : tensor<37x41xf32>
    %b = arith.constant dense<1.0> : tensor<41x37xf32>
    %c = arith.constant dense<1.0> : tensor<37x37xf32>
    %m = linalg.matmul ins(%a, %b : tensor<37x41xf32>, tensor<41x37xf32>) outs(%c : tensor<37x37xf32>) -> tensor<37x37xf32>
    %x = tensor.extract %m[%i, %i] : tensor<37x37xf32>
    %r = arith.fptosi %x : f32 to i32
    return %r : i32
  }`,
  'gathers, scatters and atomics': `memref.global @"ptr @g" : memref<4xi32> = dense<[1, 2, 20, 21]>
  func.func @main() -> i32 {
    %c0 = arith.constant 0 : index
    %one = arith.constant 1 : i32
    %g = memref.get_global @"ptr @g" : memref<4xi32>
    %at = arith.constant dense<[3, 2]> : vector<2xi32>
    %all = arith.constant dense<true> : vector<2xi1>
    %v = vector.gather %g[%c0][%at], %all, %at : memref<4xi32>, vector<2xi32>, vector<2xi1>, vector<2xi32> into vector<2xi32>
    vector.scatter %g[%c0][%at], %all, %v : memref<4xi32>, vector<2xi32>, vector<2xi1>, vector<2xi32>
    %old = memref.atomic_rmw addi %one, %g[%c0] : (i32, memref<4xi32>) -> i32
    %r = vector.reduction <add>, %v, %old : vector<2xi32> into i32
    return %r : i32
  }`,
  'structs, and a call through a pointer': `llvm.func @ptr() -> i32 {
    %r = llvm.mlir.constant(42 : i32) : i32
    llvm.return %r : i32
  }
  llvm.func @main() -> i32 {
    %one = llvm.mlir.constant(1 : i32) : i32
    %s = llvm.alloca %one x !llvm.struct<(ptr, array<2 x ptr>)> : (i32) -> !llvm.ptr
    llvm.store %s, %s : !llvm.ptr, !llvm.ptr
    %same = llvm.load %s : !llvm.ptr -> !llvm.ptr
    %slot = llvm.getelementptr %same[0, 1, 1] : (!llvm.ptr) -> !llvm.ptr, !llvm.struct<(ptr, array<2 x ptr>)>
    %f = llvm.mlir.addressof @ptr : !llvm.ptr
    llvm.store %f, %slot : !llvm.ptr, !llvm.ptr
    %g = llvm.load %slot : !llvm.ptr -> !llvm.ptr
    %r = llvm.call %g() : !llvm.ptr, () -> i32
    llvm.return %r : i32
  }`,
};

for (const [name, source] of Object.entries(PROGRAMS)) {
  for (const optLevel of [0, 3]) {
    const module = toLlvmModule(source, llvm, new llvm.LLVMContext(), { optLevel });
    assert(module instanceof llvm.Module);
    assert.equal(module.getFunction('probe'), null);
    const { status, stderr, error } = spawnSync('lli-14', { input: module.print(), encoding: 'utf8' });
    assert.equal(status, 42, `${name} at level ${optLevel}: ${error ?? stderr}`);
    console.log(`ok: ${name}, at level ${optLevel}`);
  }
}

const TOO_NEW = `llvm.func @f(%p: !llvm.ptr, %x: f32) {
  %old = llvm.atomicrmw fmax %p, %x monotonic : !llvm.ptr, f32
  llvm.return
}`;
assert.throws(() => toLlvmModule(TOO_NEW, llvm, new llvm.LLVMContext()), NativeError);
console.log('ok: what LLVM 14 cannot read is an error');
