/** The reverse of fusion: generic ops as chains of simpler ones. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  isEffectFree,
  isIdentityPermutation,
  isNumberType,
  Mapping,
  pattern,
  range,
  TensorType,
  type Value,
} from '../../../ir/index.ts';

/** generic { a; rest }  =>  generic { rest } ins(generic { a }) */
export const peelFirstOp = pattern('peel-first-op-of-body', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    if (!view.onTensors || !view.isAllParallel) return 'the op is no parallel op on tensors';
    if (!view.initMaps.every((map) => map.isPermutation())) return 'an element of an init is not written exactly once';
    const [first, ...rest] = view.body.bodyOps;
    if (first?.results[0]?.constant) return 'a constant has yet to leave the body';
    if (rest.length === 0) return 'the body has at most one op';
    if (!isEffectFree(op)) return 'the body has effects';
    const isPlain = [...first.results, ...view.yielded].every(({ type }) => isNumberType(type));
    return isPlain ? { view, first, rest } : 'the body computes something other than numbers';
  },
  rewrite({ view, first, rest }, rw, op) {
    const { inputs, inits, iterators, inputMaps, initMaps, yielded } = view;
    const ranges = view.buildLoopRanges(rw);
    const maps = first.results.map((result) => initMaps[yielded.indexOf(result)] ?? AffineMap.identity(view.numLoops));
    const holders = first.results.map(
      (result, i) => inits[yielded.indexOf(result)] ?? tensor.empty(rw, maps[i].apply(ranges), result.type),
    );
    const zeros = yielded.map((value) => (value.op === first ? undefined : rw.constant(0, value.type)));
    const head = linalg.buildGeneric(
      rw,
      { inputs, inits: [...inits, ...holders], maps: [...view.maps, ...maps], iterators },
      (args) => {
        const mapping = new Mapping(view.body.args, args.slice(0, op.operands.length));
        const { results } = rw.clone(first, mapping);
        return [...yielded.map((value, i) => zeros[i] ?? mapping.get(value)), ...results];
      },
    );
    const passed = head.results.slice(inits.length);
    const parts = { inputs: [...inputs, ...passed], inits, maps: [...inputMaps, ...maps, ...initMaps], iterators };
    const tail = linalg.buildGeneric(rw, parts, (args) => {
      const mapping = new Mapping([...view.inputArgs, ...first.results, ...view.initArgs], args);
      for (const later of rest) rw.clone(later, mapping);
      return mapping.getAll(yielded);
    });
    return yielded.map((value, i) => (value.op === first ? head : tail).results[i]);
  },
});

/** generic ins(x) through (i, j, k) -> (k, i)  =>  generic ins(broadcast (transpose x)) through the identity */
export const unfoldInputMaps = pattern('unfold-input-maps', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    if (!view.isAllParallel || !view.isStatic || !op.operands.every((operand) => operand.is(TensorType)))
      return 'the op is no parallel op on static tensors';
    if (!view.hasProjectedPermutations || !view.initMaps.every((map) => map.isIdentity()))
      return 'the maps do more than transpose and broadcast inputs';
    if (view.inputs.length === 1 && view.body.bodyOps.length === 0) return 'the op only moves elements itself';
    return view.inputMaps.every((map) => map.isIdentity()) ? 'no input is transposed or broadcast' : view;
  },
  rewrite(view, rw, op) {
    const ranges = view.staticLoopRanges;
    const inputs = view.inputs.map((operand, i) => {
      const [loops, { element }] = [view.maps[i].asDims() ?? [], operand.as(TensorType).type];
      const sorted = loops.toSorted((a, b) => a - b);
      const permutation = sorted.map((loop) => loops.indexOf(loop));
      const dimensions = range(view.numLoops).filter((loop) => !loops.includes(loop));
      let input: Value = operand;
      if (!isIdentityPermutation(permutation)) {
        const init = tensor.empty(
          rw,
          sorted.map((loop) => ranges[loop]),
          element,
        );
        [input] = rw.create(linalg.Transpose, { input, init, permutation }).results;
      }
      return dimensions.length > 0
        ? rw.create(linalg.Broadcast, { input, init: tensor.empty(rw, ranges, element), dimensions }).results[0]
        : input;
    });
    rw.update(op, { inputs, indexingMaps: view.maps.map(() => AffineMap.identity(view.numLoops)) });
  },
});
