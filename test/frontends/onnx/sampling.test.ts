import { describe, expect, test } from 'vitest';
import { printOp } from '../../../api/index.ts';
import { counting, float, floats, imported, ints, node, tensor } from './models.ts';
import { expectNode, expectRefusal, needsNativeCode, noise, reader, tabulate } from './references.ts';

needsNativeCode();

describe('Resize', () => {
  const row = floats([0, 8, 16, 40]);
  const toSize = (size, x = row) => [x, undefined, undefined, ints([size])];
  const by = (scale, x = row) => [x, undefined, floats([scale].flat())];
  const transform = (coordinate_transformation_mode, mode = 'linear') => ({ coordinate_transformation_mode, mode });

  test.for([
    ['half_pixel', toSize(8), { mode: 'linear' }, [0, 2, 6, 10, 14, 22, 34, 40]],
    ['align_corners', toSize(7), transform('align_corners'), [0, 4, 8, 12, 16, 28, 40]],
    ['asymmetric', by(2), transform('asymmetric'), [0, 4, 8, 12, 16, 28, 40, 40]],
    ['pytorch_half_pixel', toSize(1), transform('pytorch_half_pixel'), [0]],
    ['half_pixel_symmetric', by(0.625), transform('half_pixel_symmetric'), [5.6, 23.2]],
    ['antialias', by(0.5), { mode: 'linear', antialias: 1 }, [5, 27]],
    ['exclude_outside', by(0.5), { mode: 'linear', antialias: 1, exclude_outside: 1 }, [40 / 7, 176 / 7]],
    ['cubic', by(0.5), { mode: 'cubic', cubic_coeff_a: -0.5 }, [3.5, 28.5]],
    ['round_prefer_floor', by(0.5), {}, [0, 16]],
    ['round_prefer_ceil', by(0.5), { nearest_mode: 'round_prefer_ceil' }, [8, 40]],
    ['floor', by(2), { nearest_mode: 'floor' }, [0, 0, 0, 8, 8, 16, 16, 40]],
    ['ceil', by(1.5), { ...transform('asymmetric', 'nearest'), nearest_mode: 'ceil' }, [0, 8, 16, 16, 40, 40]],
  ])('%s', ([, inputs, attributes, values]) => expectNode('Resize', inputs, attributes, floats(values)));

  test('tf_crop_and_resize fills what lies outside', () => {
    const attributes = { ...transform('tf_crop_and_resize'), extrapolation_value: float(-1) };
    expectNode('Resize', toSize(3).with(1, floats([0.5, 1.5])), attributes, floats([12, 40, -1]));
  });

  test('a whole factor repeats elements, with no gather', () => {
    const [x, scales] = [noise([2, 2, 3]), floats([1, 3, 2])];
    const expected = tabulate([2, 6, 6], (c, i, j) => reader(x)(c, Math.floor(i / 3), j >> 1));
    expectNode('Resize', [x, undefined, scales], {}, expected);
    expectNode('Upsample', [x, scales], {}, expected, 9);
    const graph = { nodes: [node('Resize', ['x', '', 'scales'], 'y')], initializers: { scales }, outputs: ['y'] };
    expect(printOp(imported(graph, { x }).module).match(/linalg\.generic|tensor\.extract/g)).toEqual([
      'linalg.generic',
    ]);
  });

  test('a plane stays a plane, along the axes that are named and with its aspect kept', () => {
    const inputs = [counting([2, 3]), undefined, undefined, ints([6, 9])];
    const attributes = { ...transform('align_corners'), axes: [-1, 0], keep_aspect_ratio_policy: 'not_larger' };
    expectNode(
      'Resize',
      inputs,
      attributes,
      tabulate([4, 6], (i, j) => i + 0.4 * j),
    );
  });

  test('integers round and saturate', () => {
    const attributes = transform('asymmetric', 'cubic');
    expectNode('Resize', by(2, tensor('uint8', [0, 0, 255])), attributes, tensor('uint8', [0, 0, 0, 128, 255, 255]));
  });

  test('refusals', () => {
    expectRefusal('Resize', [row], {}, 'either scales or sizes');
    expectRefusal('Resize', by([2, 2]), {}, 'it needs 1 scale');
    expectRefusal('Resize', by(0), {}, 'cannot scale by 0');
    expectRefusal('Resize', toSize(2, floats([])), {}, 'cannot be enlarged');
  });
});

describe('GridSample', () => {
  const image = floats([[[10, 20, 40]]]);
  const grid = floats([[[-2.5], [-0.5], [0.25], [1.5]]]);

  test.for([
    ['linear', 'zeros', [0, 15, 25, 20]],
    ['linear', 'border', [10, 15, 25, 40]],
    ['linear', 'reflection', [30, 15, 25, 30]],
    ['nearest', 'zeros', [0, 10, 20, 40]],
  ])('%s with the padding %s', ([mode, padding_mode, values]) =>
    expectNode('GridSample', [image, grid], { mode, padding_mode, align_corners: 1 }, floats([[values]])),
  );

  test('cubic', () => expectNode('GridSample', [image, floats([[[1 / 3]]])], { mode: 'cubic' }, floats([[[34.6875]]])));

  test('a wild position reads no memory outside', () => {
    const wild = floats([[[1e30], [-Infinity], [Number.NaN]]]);
    expectNode('GridSample', [image, wild], {}, floats([[[0, 0, 0]]]));
  });

  test('the grid of an identity gives the image back', () => {
    const centres = tabulate([1, 2, 4, 2], (_, i, j, axis) => (axis ? i - 0.5 : j / 2 - 0.75));
    expectNode(
      'AffineGrid',
      [
        floats([
          [
            [1, 0, 0],
            [0, 1, 0],
          ],
        ]),
        ints([1, 3, 2, 4]),
      ],
      {},
      centres,
    );
    expectNode('GridSample', [noise([1, 3, 2, 4]), centres], {}, noise([1, 3, 2, 4]));
  });
});

describe('RoiAlign', () => {
  const inputs = [counting([2, 1, 6, 6]), floats([[1, 1, 5, 3]]), ints([1])];

  test.for([0, 3])('the mean over a bin of a plane is its centre, with sampling_ratio %i', (sampling_ratio) =>
    expectNode('RoiAlign', inputs, { output_width: 2, sampling_ratio }, floats([[[[46.5, 48.5]]]])),
  );

  test('refusals', () => {
    expectRefusal('RoiAlign', inputs.with(2, ints([2])), {}, 'names no image');
    expectRefusal('RoiAlign', inputs.with(1, floats([[0, 0, 1e12, 1]])), {}, 'far too large');
    expectRefusal('RoiAlign', inputs, { mode: 'max' }, 'not supported');
  });
});
