// A fault inside a built-in function is reported at the program's call.
// RUN: not terrace run %s --engine=interpret 2>&1 | FileCheck %s

func.func private @printMemrefF32(memref<*xf32>)

func.func @main() {
  %buffer = memref.alloc() : memref<2xf32>
  %any = memref.cast %buffer : memref<2xf32> to memref<*xf32>
  memref.dealloc %buffer : memref<2xf32>
  // CHECK: library-fault.mlir:[[@LINE+2]]:3: error: 'func.call': a read of memory that was freed
  // CHECK-NOT: called from here
  call @printMemrefF32(%any) : (memref<*xf32>) -> ()
  return
}
