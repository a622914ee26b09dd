// RUN: terrace opt %s --vectorize-loops=explain --verify-diagnostics | FileCheck %s
// RUN: terrace opt %s --vectorize-loops=target=avx512 | FileCheck %s --check-prefix=AVX512
// RUN: terrace opt %s --vectorize-loops=target=sve | FileCheck %s --check-prefix=SVE
// RUN: terrace opt %s --vectorize-loops="factor=16 fast-math" | FileCheck %s --check-prefix=FORCED
// RUN: not terrace opt %s --vectorize-loops=factor=0 2>&1 | FileCheck %s --check-prefix=BAD
// BAD: a number from 1 to 256

// CHECK-LABEL: func @copy
// CHECK: memref.extract_aligned_pointer_as_index
// CHECK: scf.if
// CHECK-COUNT-5: vector.store {{.*}} vector<8xf32>
// CHECK: memref.store
// AVX512-LABEL: func @copy
// AVX512: vector.maskedstore {{.*}} vector<16xf32>
// SVE-LABEL: func @copy
// SVE: vector.maskedstore {{.*}} vector<[4]xf32>
func.func @copy(%a: memref<?xf32>, %b: memref<?xf32>, %n: index) {
  // expected-remark@below {{factor 8, interleave 4, scalar tail; accesses: widened, widened; overlap checks: 1; cost per lane by factor: 1: 4.00, 2: 2.00, 4: 1.00, 8: 0.50}}
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    affine.store %0, %a[%i] : memref<?xf32>
  }
  return
}

// CHECK-LABEL: func @apart_and_whole
// CHECK-NOT: scf.if
// CHECK: vector.shuffle {{.*}} [7, 6, 5, 4, 3, 2, 1, 0]
// CHECK-NOT: memref.store
func.func @apart_and_whole(%a: memref<?xf32> {llvm.noalias}, %b: memref<?xf32>) {
  // expected-remark@below {{accesses: reversed, interleaved, widened; cost}}
  affine.for %i = 0 to 64 {
    %0 = affine.load %b[63 - %i] : memref<?xf32>
    %1 = affine.load %b[2 * %i] : memref<?xf32>
    %2 = arith.addf %0, %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
  }
  return
}

// CHECK-LABEL: func @distance
// FORCED-LABEL: func @distance
// FORCED-NOT: vector
func.func @distance(%a: memref<?xf32>, %n: index) {
  // expected-remark@below {{factor 4, interleave 1}}
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i] : memref<?xf32>
    affine.store %0, %a[%i + 4] : memref<?xf32>
  }
  // expected-remark-re@below {{stays scalar: 'memref.load' on line {{[0-9]+}} touches what 'memref.store' on line {{[0-9]+}} touched in the iteration before}}
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i] : memref<?xf32>
    affine.store %0, %a[%i + 1] : memref<?xf32>
  }
  // The loads would wait for the stores that they straddle.
  // expected-remark@below {{stays scalar: no factor is clearly cheaper}}
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i] : memref<?xf32>
    affine.store %0, %a[%i + 3] : memref<?xf32>
  }
  return
}

// FORCED-LABEL: func @floats
// FORCED: vector.reduction <mul>, {{.*}} vector<16xf32>
// FORCED: vector.reduction <add>, {{.*}} fastmath<reassoc> : vector<16xf32>
// FORCED: vector.reduction <maxnumf>
func.func @floats(%a: memref<?xf32>, %n: index, %x: f32) -> (f32, f32, f32, f32) {
  // expected-remark@below {{lacks the fast-math flag 'reassoc'}}
  %product = affine.for %i = 0 to %n iter_args(%acc = %x) -> f32 {
    %0 = affine.load %a[%i] : memref<?xf32>
    %1 = arith.mulf %acc, %0 : f32
    affine.yield %1 : f32
  }
  // A sum in order is worth it where its terms are dear.
  // CHECK: math.sqrt {{.*}} vector<8xf32>
  // CHECK: vector.reduction <add>, %{{[0-9]+}}, %{{[a-z0-9]+}} : vector<8xf32>
  // expected-remark@below {{vectorized: factor 8}}
  %roots = affine.for %i = 0 to %n iter_args(%acc = %x) -> f32 {
    %0 = affine.load %a[%i] : memref<?xf32>
    %1 = math.sqrt %0 : f32
    %2 = arith.addf %acc, %1 : f32
    affine.yield %2 : f32
  }
  // expected-remark@below {{lacks the fast-math flag 'nsz'}}
  %chosen = affine.for %i = 0 to %n iter_args(%acc = %x) -> f32 {
    %0 = affine.load %a[%i] : memref<?xf32>
    %1 = arith.cmpf ogt, %0, %acc : f32
    %2 = arith.select %1, %0, %acc : f32
    affine.yield %2 : f32
  }
  // expected-remark@below {{vectorized: factor 8, interleave 4}}
  %largest = affine.for %i = 0 to %n iter_args(%acc = %x) -> f32 {
    %0 = affine.load %a[%i] : memref<?xf32>
    %1 = arith.maximumf %0, %acc : f32
    affine.yield %1 : f32
  }
  return %product, %roots, %chosen, %largest : f32, f32, f32, f32
}

// AVX512-LABEL: func @indirect
// AVX512: vector.gather
func.func @indirect(%a: memref<?xf32>, %b: memref<?xf32>, %p: memref<?xi32>, %n: index) {
  // expected-remark@below {{accesses: scalarized, scalarized, widened}}
  affine.for %i = 0 to %n {
    %0 = affine.load %p[%i] : memref<?xi32>
    %j = arith.index_cast %0 : i32 to index
    %1 = memref.load %b[%j] : memref<?xf32>
    %2 = math.sqrt %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
  }
  // expected-remark@below {{may touch what 'memref.store'}}
  affine.for %i = 0 to %n {
    %0 = affine.load %p[%i] : memref<?xi32>
    %j = arith.index_cast %0 : i32 to index
    %1 = memref.load %b[%j] : memref<?xf32>
    %2 = arith.addf %1, %1 : f32
    memref.store %2, %b[%j] : memref<?xf32>
  }
  return
}

func.func private @effect()
func.func @unfit(%bits: memref<?xi1>, %t: tensor<4xf32>, %n: index, %bit: i1) {
  // expected-remark@below {{has no vector form}}
  affine.for %i = 0 to %n {
    func.call @effect() : () -> ()
  }
  // expected-remark@below {{moves i1}}
  affine.for %i = 0 to %n {
    affine.store %bit, %bits[%i] : memref<?xi1>
  }
  // expected-remark@below {{it does nothing}}
  affine.for %i = 0 to %n {
  }
  return
}
