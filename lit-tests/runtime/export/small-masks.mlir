// Each of these functions, lowered as it is written, makes LLVM abort on AVX-512.
// REQUIRES: libllvm
// RUN: terrace compile %s -O0 --target=avx512 -o %t.s
// RUN: terrace compile %s -O3 --target=avx512 -o %t.s
// RUN: terrace run %s -O0 | FileCheck %s
// RUN: terrace run %s -O3 | FileCheck %s

func.func @show(%mask: vector<1xi1>) attributes {no_inline} {
  vector.print %mask : vector<1xi1>
  return
}

func.func @pass_on(%mask: vector<1xi1>) attributes {no_inline} {
  call @show(%mask) : (vector<1xi1>) -> ()
  return
}

func.func @both(%a: vector<1xi1>, %b: vector<1xi1>) -> i1 attributes {no_inline} {
  %and = arith.andi %a, %b : vector<1xi1>
  %lane = vector.extract %and[0] : i1 from vector<1xi1>
  return %lane : i1
}

func.func @pack(%mask: vector<4xi1>) -> vector<1xi4> attributes {no_inline} {
  %packed = vector.bitcast %mask : vector<4xi1> to vector<1xi4>
  return %packed : vector<1xi4>
}

func.func @constant() -> vector<4xi1> attributes {no_inline} {
  %mask = vector.constant_mask [3] : vector<4xi1>
  return %mask : vector<4xi1>
}

func.func @main() {
  // CHECK: ( 1 )
  %on = arith.constant dense<true> : vector<1xi1>
  call @pass_on(%on) : (vector<1xi1>) -> ()

  // CHECK-NEXT: {{^}}0
  %off = arith.constant dense<false> : vector<1xi1>
  %both = call @both(%on, %off) : (vector<1xi1>, vector<1xi1>) -> i1
  vector.print %both : i1

  // CHECK-NEXT: ( 6 )
  %four = arith.constant dense<[false, true, true, false]> : vector<4xi1>
  %packed = call @pack(%four) : (vector<4xi1>) -> vector<1xi4>
  vector.print %packed : vector<1xi4>

  // CHECK-NEXT: ( 1, 1, 1, 0 )
  %returned = call @constant() : () -> vector<4xi1>
  vector.print %returned : vector<4xi1>
  return
}
