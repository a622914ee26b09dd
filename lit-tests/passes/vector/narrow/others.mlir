// RUN: terrace opt %s --emulate-narrow-types | FileCheck %s

// CHECK: @wide : memref<2xi32>
memref.global @wide : memref<2xi32> = dense<1>

// CHECK-LABEL: @foreign_cast
// CHECK-SAME: memref<2xi8>
// CHECK: unrealized_conversion_cast %{{.*}} : memref<4xi4> to i64
func.func @foreign_cast(%m: memref<4xi4>) -> i64 {
  %r = builtin.unrealized_conversion_cast %m : memref<4xi4> to i64
  return %r : i64
}
