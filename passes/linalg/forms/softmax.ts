import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  AffineMap,
  definePass,
  FloatType,
  MemRefType,
  type Operation,
  pattern,
  type Rewriter,
  rewriteOnce,
  TensorType,
  type Value,
} from '../../../ir/index.ts';

function whyNotDecomposable({ input, output }: linalg.SoftmaxOp): string | undefined {
  if (!(input.type.element instanceof FloatType)) return 'the elements are not floats';
  return input.is(TensorType) === output.is(TensorType) ? undefined : 'one operand is a tensor and the other a buffer';
}

/** softmax x  =>  e / sum(e), where e = exp(x - max(x)). Gives the last of the new ops. */
export function decomposeSoftmax(rw: Rewriter, op: linalg.SoftmaxOp): linalg.GenericOp | string {
  const obstacle = whyNotDecomposable(op);
  if (obstacle) return obstacle;
  rw.focus(op);
  const { input, output, dimension } = op;
  const { rank, element } = input.type;
  const whole = AffineMap.identity(rank);
  const perRow = whole.dropResults([dimension]);
  const sizes = perRow.apply(linalg.buildSizes(rw, input));
  const scratch = linalg.buildScratch(rw, input, sizes);
  const outcome = (step: Operation, init: Value): Value => step.results[0] ?? init;
  const reduce = (source: Value, kind: 'maxnumf' | 'addf'): Value => {
    const init = outcome(
      linalg.buildFill(rw, rw.constant(arith.identityAttr(kind, element) ?? 0, element), scratch),
      scratch,
    );
    const parts = { inputs: [source], inits: [init], maps: [whole, perRow], iterators: linalg.iteratorsFor(perRow) };
    return outcome(
      linalg.buildGeneric(rw, parts, ([lhs, rhs]) => arith.combine(rw, kind, lhs, rhs)),
      init,
    );
  };
  const eachWithRow = (inputs: readonly Value[], body: linalg.BodyFn): linalg.GenericOp =>
    linalg.buildGeneric(
      rw,
      { inputs, inits: [output], maps: [whole, perRow, whole], iterators: linalg.allParallel(rank) },
      body,
    );
  const scalars = new linalg.Payload(rw);
  const peaks = reduce(input, 'maxnumf');
  const weights = outcome(
    eachWithRow([input, peaks], ([x, peak]) => scalars.unary('exp', scalars.binary('sub', x, peak))),
    output,
  );
  const last = eachWithRow([weights, reduce(weights, 'addf')], ([weight, total]) =>
    scalars.binary('div', weight, total),
  );
  if (scratch.is(MemRefType)) rw.create(memref.Dealloc, { memref: scratch });
  rw.replace(op, last);
  return last;
}

/** softmax x  =>  e / sum(e), where e = exp(x - max(x)) */
const softmaxToStructuredOps = pattern('decompose-softmax', linalg.Softmax, {
  match: (op) => whyNotDecomposable(op) ?? true,
  rewrite(_, rw, op) {
    decomposeSoftmax(rw, op);
  },
});

definePass('linalg-decompose-softmax', {
  summary: 'Turns linalg.softmax into two reductions and two elementwise ops.',
  removes: ['linalg.softmax'],
  standard: {},
  creates: ['linalg', 'arith', 'math', 'tensor', 'memref'],
  run: (root) => rewriteOnce(root, [softmaxToStructuredOps]),
});
