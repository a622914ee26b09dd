/**
 * LLVM 22's x86 code generator pads a masked access to a power of two but keeps its old size on record. Once the mask
 * turns out to be constant, it loads a lane that is off, or aborts. So the padding is done here.
 */
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  type Builder,
  definePass,
  matcher,
  type Operation,
  pattern,
  range,
  rewriteOnce,
  similarOp,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { shuffle } from './rows.ts';

const MaskedAccess = matcher<Operation>(({ name }) => /^llvm\.intr\.masked\.(load|store)$/.test(name));

/** The first `count` lanes of a row that goes on with zeros. */
function resized(b: Builder, row: Value, count: number): Value {
  const { type } = row.as(VectorType);
  const lanes = range(count).map((lane) => Math.min(lane, type.dims[0].min));
  return shuffle(b, row, b.createFlat(llvm.Zero, [], [type]).results[0], lanes);
}

/** masked.load of 5 lanes  =>  the first 5 of a masked.load of 8, whose last 3 are off */
const padMaskedAccess = pattern('pad-masked-access', MaskedAccess, {
  match({ operands }) {
    const dim = operands.find((operand) => operand.is(VectorType))?.type.dims[0];
    if (!dim || dim.scalable) return 'its vectors are scalable';
    const padded = 2 ** Math.ceil(Math.log2(dim.min));
    return padded === dim.min ? 'its length is a power of two' : { lanes: dim.min, padded };
  },
  rewrite({ lanes, padded }, rw, op) {
    const operands = op.operands.map((operand) => (operand.is(VectorType) ? resized(rw, operand, padded) : operand));
    const types = op.results.map((result) => result.as(VectorType).type.withDims([padded]));
    return rw.insert(similarOp(op, operands, types)).results.map((result) => resized(rw, result, lanes));
  },
});

export const padMaskedAccesses = definePass('llvm-pad-masked-accesses', {
  summary: 'Pads each masked load and store to a power of two lanes, which LLVM compiles reliably.',
  creates: ['llvm'],
  run: (root) => rewriteOnce(root, [padMaskedAccess]),
});
