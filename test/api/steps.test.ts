import { expect, test } from 'vitest';
import * as linalg from '../../api/dialects/linalg.ts';
import { interpret, parseModule, Rewriter } from '../../api/index.ts';
import * as steps from '../../api/passes.ts';

test('fusion, unit-dim folding and flattening can be done from public names alone', () => {
  const type = 'tensor<1x2x3xf32>';
  const module = parseModule(`func.func @f(%x: ${type}) -> ${type} {
    %y = linalg.negf ins(%x : ${type}) outs(%x : ${type}) -> ${type}
    %z = linalg.mul ins(%y, %x : ${type}, ${type}) outs(%x : ${type}) -> ${type}
    return %z : ${type}
  }`);
  const rw = new Rewriter();
  const fused = linalg.Structured.of(
    steps.fuseElementwise(rw, steps.planFusion(module.findAll(linalg.Mul)[0].uses[0], 'drop')),
  );
  const squeezed = steps.dropUnitDims(rw, fused, steps.planUnitDims(fused, { how: 'reshapes' }), 'reshapes');
  const flat = steps.collapseLoops(rw, steps.planCollapse(linalg.Structured.of(squeezed), [[0, 1]]));
  expect(linalg.Structured.of(flat).knownLoopRanges).toEqual([6]);
  expect([...interpret(module).function('f')(Float32Array.of(1, 2, 3, 4, 5, 6)).data]).toEqual([
    -1, -4, -9, -16, -25, -36,
  ]);
});
