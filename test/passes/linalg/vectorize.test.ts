import { describe, it } from 'vitest';
import { range } from '../../../ir/index.ts';
import { generic, keepsResults, list, operand, relayout, someOf } from './programs.ts';

const vectorize = (sizes, attrs = '') =>
  `transform.structured.vectorize %it vector_sizes ${list(sizes)} {${attrs}} : !transform.any_op`;

/** Sizes that cover the shape. The last may be scalable. */
const covering = (choose, shape) =>
  shape
    .map((size) => size + choose.below(2))
    .map((size, dim) => (dim === shape.length - 1 && choose.below(3) === 0 ? `[${size}]` : size));

describe('vectorizing keeps the results of', () => {
  it('generics, with masks and scalable sizes', () =>
    keepsResults((choose) => {
      const term = choose.oneOf([
        'arith.muli %x, %y : i32',
        'arith.divsi %x, %y : i32',
        '%j = affine.apply affine_map<(d0) -> (d0 * 3 + 1)>(%i0)\n%term = arith.index_cast %j : index to i32',
      ]);
      const parts = generic(choose, { term, combiner: choose.oneOf(['addi', 'addi', 'maxsi', 'xori']) });
      const script = vectorize(covering(choose, parts.ranges), choose.oneOf(['', 'create_named_contraction']));
      return { ...parts, script, vscale: 2, gone: /linalg\./ };
    }, 150));

  it('generics of static shape, once tidied up', () =>
    keepsResults((choose) => ({
      ...generic(choose, { dynamic: false }),
      passes: 'linalg-vectorize',
      gone: /linalg\./,
    })));

  it('bodies that extract elements, rows or anything', () =>
    keepsResults((choose) => {
      const indices = range(2).map(() => choose.oneOf(['%i0', '%i1', '%one', '%shifted', '%loaded']));
      const term = `%one = arith.constant 1 : index
        %shifted = arith.addi %one, %i1 : index
        %loaded = arith.index_cast %y : i32 to index
        %term = tensor.extract %a3${list(indices)} : tensor<12x12xi32>`;
      const parts = generic(choose, { term, sizes: range(2).map(() => 1 + choose.below(3)) });
      const script = vectorize(covering(choose, parts.ranges), 'vectorize_nd_extract');
      return { ...parts, operands: [...parts.operands, operand([12, 12])], script, gone: /linalg\./ };
    }, 100));

  it('1-D convolutions and poolings', () =>
    keepsResults((choose) => {
      const [n, w, c, f, k, stride, dilation] = range(7).map(() => 1 + choose.below(3));
      const span = (w - 1) * stride + (k - 1) * dilation + 1;
      const [name, ...shapes] = choose.oneOf([
        ['conv_1d', [w + k - 1], [k], [w]],
        ['conv_1d_nwc_wcf', [n, span, c], [k, c, f], [n, w, f]],
        ['conv_1d_ncw_fcw', [n, c, span], [f, c, k], [n, f, w]],
        ['depthwise_conv_1d_nwc_wc', [n, span, c], [k, c], [n, w, c]],
        ['depthwise_conv_1d_ncw_cw', [n, c, span], [c, k], [n, c, w]],
        ['pooling_nwc_max', [n, span, c], [k], [n, w, c]],
        ['pooling_ncw_sum', [n, c, span], [k], [n, c, w]],
      ]);
      const isDynamic = name.endsWith('nwc_wc') && choose.below(2) === 0;
      const [narrow, wide] = choose.oneOf([
        ['i8', 'i32'],
        ['f32', 'f32'],
      ]);
      const operands = shapes.map((shape, i) =>
        operand(shape, isDynamic ? [shape.length - 1] : [], i < 2 ? narrow : wide),
      );
      const [image, filter, output] = operands.map(({ type }) => type);
      const steps =
        name === 'conv_1d'
          ? ''
          : `, strides = dense<${stride}> : tensor<1xi64>, dilations = dense<${dilation}> : tensor<1xi64>`;
      const flattened = `%f = transform.get_parent_op %it : (!transform.any_op) -> !transform.any_op
        transform.structured.vectorize_children_and_apply_patterns %f {flatten_1d_depthwise_conv} : (!transform.any_op) -> !transform.any_op`;
      return {
        operands,
        result: operands[2],
        body: `%r = linalg.${name} {it${steps}} ins(%a0, %a1 : ${image}, ${filter}) outs(%a2 : ${output}) -> ${output}`,
        script: isDynamic ? vectorize([n, w, choose.oneOf([4, '[4]']), k]) : choose.oneOf([vectorize([]), flattened]),
        gone: /linalg\./,
      };
    }, 120));

  it('pack and unpack', () =>
    keepsResults((choose) => {
      const parts = relayout(choose);
      const outer = parts.packed.shape.slice(0, Math.min(...parts.operands.map(({ shape }) => shape.length)));
      return { ...parts, script: vectorize(outer.map((size) => size + choose.below(2))), gone: /linalg\./ };
    }));

  it('pads and insertions', () =>
    keepsResults((choose) => {
      const shape = range(2).map(() => 1 + choose.below(3));
      const high = range(2).map(() => choose.below(3));
      const hidden = someOf(choose, 2);
      const [source, padded] = [shape, shape.map((size, dim) => size + high[dim])].map((sizes) =>
        operand(sizes, hidden),
      );
      const result = operand([7, 2, 7]);
      const [rows, columns] = padded.shape.map((size, dim) => (hidden.includes(dim) ? `%s${dim}` : size));
      const body = `${padded.shape.map((size, dim) => `%s${dim} = arith.constant ${size} : index`).join('\n')}
        %p = tensor.pad %a0 low[0, 0] high${list(high)} {
        ^bb0(%i: index, %j: index):
          %pad = arith.constant 77 : i32
          tensor.yield %pad : i32
        } {it} : ${source.type} to ${padded.type}
        %r = tensor.insert_slice %p into %a1[1, 1, 2] [${rows}, 1, ${columns}] [1, 1, 1] {it} : ${padded.type} into ${result.type}`;
      const how = choose.oneOf([
        { script: vectorize(covering(choose, padded.shape)) },
        { passes: 'linalg-vectorize{padding}' },
      ]);
      return { operands: [source, result], result, body, ...how, gone: /tensor\.pad/ };
    }));
});
