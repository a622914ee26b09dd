// RUN: terrace opt %s | FileCheck %s
// The attributes of a function's arguments use an alias only if something else asks for it.

// CHECK:      #map = affine_map<(d0) -> (d0 + 2)>
// CHECK-NEXT: module
// CHECK-NEXT: %arg0: i32 {my.own = affine_map<(d0) -> (d0 + 1)>, my.shared = #map}
func.func @f(%x: i32 {my.own = affine_map<(i) -> (i + 1)>, my.shared = affine_map<(i) -> (i + 2)>}) {
  return {my.shared = affine_map<(i) -> (i + 2)>}
}
