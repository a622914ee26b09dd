// Every value of each format is scaled and rounded just as in the interpreter.
// REQUIRES: libllvm
// RUN: terrace run %s --engine=interpret > %t.wanted
// RUN: terrace opt %s --convert-to-llvm | terrace run --engine=native > %t.got
// RUN: diff %t.wanted %t.got

func.func @main() {
  %steps = vector.step : vector<256xindex>
  %bits0 = arith.index_cast %steps : vector<256xindex> to vector<256xi8>
  %all0 = arith.bitcast %bits0 : vector<256xi8> to vector<256xf8E5M2>
  %factor0 = arith.constant dense<1.5> : vector<256xf8E5M2>
  %scaled0 = arith.mulf %all0, %factor0 : vector<256xf8E5M2>
  %equal0 = arith.cmpf oeq, %scaled0, %scaled0 : vector<256xf8E5M2>
  %shown0 = arith.select %equal0, %scaled0, %factor0 : vector<256xi1>, vector<256xf8E5M2>
  %wide0 = arith.extf %shown0 : vector<256xf8E5M2> to vector<256xf32>
  vector.print %wide0 : vector<256xf32>

  %bits1 = arith.index_cast %steps : vector<256xindex> to vector<256xi8>
  %all1 = arith.bitcast %bits1 : vector<256xi8> to vector<256xf8E4M3FN>
  %factor1 = arith.constant dense<1.5> : vector<256xf8E4M3FN>
  %scaled1 = arith.mulf %all1, %factor1 : vector<256xf8E4M3FN>
  %equal1 = arith.cmpf oeq, %scaled1, %scaled1 : vector<256xf8E4M3FN>
  %shown1 = arith.select %equal1, %scaled1, %factor1 : vector<256xi1>, vector<256xf8E4M3FN>
  %wide1 = arith.extf %shown1 : vector<256xf8E4M3FN> to vector<256xf32>
  vector.print %wide1 : vector<256xf32>

  %bits2 = arith.index_cast %steps : vector<256xindex> to vector<256xi8>
  %all2 = arith.bitcast %bits2 : vector<256xi8> to vector<256xf8E4M3FNUZ>
  %factor2 = arith.constant dense<1.5> : vector<256xf8E4M3FNUZ>
  %scaled2 = arith.mulf %all2, %factor2 : vector<256xf8E4M3FNUZ>
  %equal2 = arith.cmpf oeq, %scaled2, %scaled2 : vector<256xf8E4M3FNUZ>
  %shown2 = arith.select %equal2, %scaled2, %factor2 : vector<256xi1>, vector<256xf8E4M3FNUZ>
  %wide2 = arith.extf %shown2 : vector<256xf8E4M3FNUZ> to vector<256xf32>
  vector.print %wide2 : vector<256xf32>

  %bits3 = arith.index_cast %steps : vector<256xindex> to vector<256xi6>
  %all3 = arith.bitcast %bits3 : vector<256xi6> to vector<256xf6E3M2FN>
  %factor3 = arith.constant dense<1.5> : vector<256xf6E3M2FN>
  %scaled3 = arith.mulf %all3, %factor3 : vector<256xf6E3M2FN>
  %equal3 = arith.cmpf oeq, %scaled3, %scaled3 : vector<256xf6E3M2FN>
  %shown3 = arith.select %equal3, %scaled3, %factor3 : vector<256xi1>, vector<256xf6E3M2FN>
  %wide3 = arith.extf %shown3 : vector<256xf6E3M2FN> to vector<256xf32>
  vector.print %wide3 : vector<256xf32>

  return
}
