// RUN: terrace opt %s --convert-scf-to-cf --verify-diagnostics

func.func @inside_one_block(%c: i1) {
  // expected-note @below {{lower this op first}}
  affine.for %i = 0 to 4 {
    // expected-error @below {{cannot become blocks inside 'affine.for'}}
    scf.if %c {}
  }
  return
}
