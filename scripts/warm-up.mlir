// A little of everything that is common, so that the code cache covers what most runs need.
#rows = affine_map<(d0, d1) -> (d0, d1)>

func.func @scale(%x: tensor<4x?xf32>, %factor: f32) -> tensor<4x?xf32> {
  %scaled = linalg.generic {indexing_maps = [#rows, #rows], iterator_types = ["parallel", "parallel"]}
      ins(%x : tensor<4x?xf32>) outs(%x : tensor<4x?xf32>) {
  ^bb0(%in: f32, %out: f32):
    %product = arith.mulf %in, %factor : f32
    linalg.yield %product : f32
  } -> tensor<4x?xf32>
  return %scaled : tensor<4x?xf32>
}

func.func @sum(%buffer: memref<?xf32>, %count: index) -> vector<8xf32> {
  %c0 = arith.constant 0 : index
  %c8 = arith.constant 8 : index
  %padding = arith.constant 0.0 : f32
  %zeros = arith.constant dense<0.0> : vector<8xf32>
  %end = arith.addi %count, %c0 : index
  %total = scf.for %i = %c0 to %end step %c8 iter_args(%partial = %zeros) -> vector<8xf32> {
    %lanes = vector.transfer_read %buffer[%i], %padding : memref<?xf32>, vector<8xf32>
    %next = arith.addf %partial, %lanes : vector<8xf32>
    scf.yield %next : vector<8xf32>
  }
  return %total : vector<8xf32>
}
