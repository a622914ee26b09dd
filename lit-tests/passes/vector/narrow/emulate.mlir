// RUN: terrace opt %s --split-input-file --verify-diagnostics --emulate-narrow-types | FileCheck %s --check-prefixes=CHECK,TESTED
// RUN: terrace opt %s --split-input-file --verify-diagnostics --emulate-narrow-types=assume-aligned | FileCheck %s --check-prefixes=CHECK,ASSUMED
// RUN: not terrace opt %s --split-input-file --emulate-narrow-types=memref-load-bitwidth=0 2>&1 | FileCheck %s --check-prefix=WIDTH
// WIDTH: powers of two up to 1024, not 0

// CHECK-LABEL: @row(%arg0: memref<12xi8>
// TESTED: scf.if
// ASSUMED-NOT: scf.if
// CHECK: vector.load {{.*}} : memref<12xi8>, vector<4xi8>
func.func @row(%m: memref<3x8xi4>, %i: index) -> vector<8xi4> {
  %v = vector.load %m[%i, %i] : memref<3x8xi4>, vector<8xi4>
  return %v : vector<8xi4>
}

// -----

// CHECK: ceildiv 2
// CHECK-LABEL: @odd_count
// CHECK: memref.alloc(%{{.*}}) : memref<?xi8>
// CHECK: memref.atomic_rmw andi
// CHECK: memref.atomic_rmw ori
func.func @odd_count(%n: index, %i: index, %x: i4) {
  %m = memref.alloc(%n, %n) : memref<?x?xi4>
  memref.store %x, %m[%i, %i] : memref<?x?xi4>
  return
}

// -----

func.func @size_is_lost(%m: memref<?x?xi4>, %i: index) -> i4 {
  // expected-error @below {{'memref.dim' cannot work on memref<?x?xi4>}}
  %x = memref.load %m[%i, %i] : memref<?x?xi4>
  return %x : i4
}

// -----

func.func @starts_within_a_word(%m: memref<4xi4, strided<[1], offset: 1>>, %i: index) -> i4 {
  // expected-error @below {{'memref.load' cannot work on}}
  %x = memref.load %m[%i] : memref<4xi4, strided<[1], offset: 1>>
  return %x : i4
}

// -----

func.func @scalable(%m: memref<64xi4>, %i: index) -> vector<[2]xi4> {
  // expected-error @below {{'vector.load' cannot work on}}
  %v = vector.load %m[%i] : memref<64xi4>, vector<[2]xi4>
  return %v : vector<[2]xi4>
}
