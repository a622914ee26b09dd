// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @index_to_index(%x: index) {
  // expected-error @below {{needs index on exactly one side}}
  %0 = index.casts %x : index to index
  return
}
