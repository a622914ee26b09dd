// RUN: terrace opt %s --split-input-file --schedule-kernels=fast-math=false --verify-diagnostics

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{must be a dictionary}}
  linalg.matmul {terrace.schedule = 4}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{no field 'lane'}}
  linalg.matmul {terrace.schedule = {lane = 4}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{'rows' must be a whole number that is not negative}}
  linalg.matmul {terrace.schedule = {rows = -1}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{'tail' must be}}
  linalg.matmul {terrace.schedule = {tail = "peeled"}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{'blocks' must be a list}}
  linalg.matmul {terrace.schedule = {blocks = 8}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{vectorLoop is 3, but the kernel has 3 loops (9x20x7)}}
  linalg.matmul {terrace.schedule = {vectorLoop = 3}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{threadLoop is 2, which is a reduction}}
  linalg.matmul {terrace.schedule = {threadLoop = 2}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{order must name each loop once}}
  linalg.matmul {terrace.schedule = {order = [0, 0, 1]}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{blocks has 2 sizes}}
  linalg.matmul {terrace.schedule = {blocks = [4, 4]}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{an input that the op does not have}}
  linalg.matmul {terrace.schedule = {pack = [2]}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{lanes must be a power of two}}
  linalg.matmul {terrace.schedule = {lanes = 6}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{a vector needs two lanes}}
  linalg.matmul {terrace.schedule = {lanes = 1}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{needs a row and a vector}}
  linalg.matmul {terrace.schedule = {vectors = 0}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{at most 256 vectors}}
  linalg.matmul {terrace.schedule = {rows = 100, vectors = 100}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{both the rows and the lanes}}
  linalg.matmul {terrace.schedule = {vectorLoop = 1, rowLoop = 1}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{rows need a rowLoop}}
  linalg.matmul {terrace.schedule = {rowLoop = "none", rows = 2}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{an output is not contiguous along loop 0}}
  linalg.matmul {terrace.schedule = {vectorLoop = 0}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{would reorder a reduction of floats}}
  linalg.matmul {terrace.schedule = {vectorLoop = 2}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{the vectors must be fixed and the tail scalar}}
  linalg.matmul {terrace.schedule = {vectorLoop = 2, tail = "masked"}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{whole squares}}
  linalg.matmul {terrace.schedule = {transpose = "lines"}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{cannot be cut into pieces}}
  linalg.matmul {terrace.schedule = {scalable = true, tail = "pieces"}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{pack must name input 1}}
  linalg.matmul {terrace.schedule = {pack = [0]}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{must come last in order}}
  linalg.matmul {terrace.schedule = {pack = [0, 1], blocks = [0, 8, 4], order = [0, 1, 2]}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<9x7xf32>, %b: memref<7x20xf32>, %c: memref<9x20xf32>) {
  // expected-error @below {{only a kernel that packs can prefetch}}
  linalg.matmul {terrace.schedule = {pack = [], prefetch = true}}
      ins(%a, %b : memref<9x7xf32>, memref<7x20xf32>) outs(%c : memref<9x20xf32>)
  return
}

// -----

func.func @f(%a: memref<2x9x4xf32>, %b: memref<3x4x16xf32>, %c: memref<2x7x16xf32>) {
  // expected-error @below {{the reductions outside it need blocks of 1}}
  linalg.conv_1d_nwc_wcf {terrace.schedule = {blocks = [0, 0, 0, 0, 2]}}
      ins(%a, %b : memref<2x9x4xf32>, memref<3x4x16xf32>) outs(%c : memref<2x7x16xf32>)
  return
}

// -----

func.func @f(%a: memref<2x9x4xf32>, %b: memref<3x4x16xf32>, %c: memref<2x7x16xf32>) {
  // expected-error @below {{the reductions must keep their order}}
  linalg.conv_1d_nwc_wcf {terrace.schedule = {order = [0, 1, 2, 4, 3]}}
      ins(%a, %b : memref<2x9x4xf32>, memref<3x4x16xf32>) outs(%c : memref<2x7x16xf32>)
  return
}

// -----

func.func @f(%a: memref<2x9x4xf32>, %b: memref<3x4x16xf32>, %c: memref<2x7x16xf32>) {
  // expected-error @below {{a packed input changes along loop 0}}
  linalg.conv_1d_nwc_wcf {terrace.schedule = {pack = [0, 1], blocks = [0, 0, 0, 0, 0]}}
      ins(%a, %b : memref<2x9x4xf32>, memref<3x4x16xf32>) outs(%c : memref<2x7x16xf32>)
  return
}

// -----

func.func @f(%a: memref<2x9x4xf32>, %b: memref<3x4x16xf32>, %c: memref<2x7x16xf32>) {
  // expected-error @below {{only a kernel with one reduction can prefetch}}
  linalg.conv_1d_nwc_wcf {terrace.schedule = {pack = [1], prefetch = true}}
      ins(%a, %b : memref<2x9x4xf32>, memref<3x4x16xf32>) outs(%c : memref<2x7x16xf32>)
  return
}

// -----

func.func @f(%a: memref<64xf32>) {
  // expected-error @below {{nothing can be packed}}
  linalg.negf {terrace.schedule = {pack = [0]}} ins(%a : memref<64xf32>) outs(%a : memref<64xf32>)
  return
}

// -----

func.func @f(%a: memref<64xbf16>) {
  // expected-error @below {{no scalable vector holds}}
  linalg.negf {terrace.schedule = {scalable = true}} ins(%a : memref<64xbf16>) outs(%a : memref<64xbf16>)
  return
}

// -----

func.func @f(%a: memref<64xf128>) {
  // expected-error @below {{it has an operand of type}}
  linalg.negf {terrace.schedule = {lanes = 2}} ins(%a : memref<64xf128>) outs(%a : memref<64xf128>)
  return
}

// -----

func.func @f(%a: memref<64xf32>) {
  // expected-error @below {{the target has no scalable vectors}}
  linalg.negf {terrace.schedule = {scalable = true}} ins(%a : memref<64xf32>) outs(%a : memref<64xf32>)
  return
}
