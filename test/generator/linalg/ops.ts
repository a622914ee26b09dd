/** Structured ops with two inputs and one output. Each has their `shapes`, and the number of `terms` in each result. */
import { product, range } from '../../../ir/index.ts';
import { isFloat } from '../elements.ts';
import { loopAttributes } from '../text.ts';

const SIZES = [
  [1, 2, 3, 5, 7, 8, 9, 17],
  [1, 1, 2, 3, 4, 33], // Short rows and unit dims, which are flattened and dropped.
  [0, 1, 2, 3, 8],
];
const MOST_ITERATIONS = 600;

function loopSizes({ oneOf, below }, count) {
  const pool = SIZES[below(10) === 0 ? 2 : below(2)];
  for (;;) {
    const sizes = range(count).map(() => oneOf(pool));
    if (product(sizes.map((size) => size || 1)) <= MOST_ITERATIONS) return sizes;
  }
}

export function generic(choose, element) {
  const { below, oneOf, shuffled } = choose;
  const sizes = loopSizes(choose, 1 + below(4));
  const loops = range(sizes.length);
  const isElementwise = below(3) === 0;
  const all = () => (isElementwise || below(2) ? loops : shuffled(loops));
  const some = () => all().filter(() => isElementwise || below(4) > 0);
  const dims = [all(), some(), some()];
  const [suffix, largest] = isFloat(element) ? ['f', 'maximumf'] : ['i', 'maxsi'];
  const overwrites = dims[2].length === loops.length && below(2);
  return {
    shapes: dims.map((used) => used.map((loop) => sizes[loop])),
    terms: product(sizes.filter((_, loop) => !dims[2].includes(loop))),
    head: `linalg.generic {${loopAttributes(loops, dims)}}`,
    body: `{
      ^bb0(%a: ${element}, %b: ${element}, %out: ${element}):
        %x = arith.${oneOf(['mul', 'add', 'sub'])}${suffix} %a, %b : ${element}
        %y = arith.${oneOf([`add${suffix}`, `add${suffix}`, largest])} %out, %x : ${element}
        linalg.yield ${overwrites ? '%x' : '%y'} : ${element}
      }`,
  };
}

export function named(choose) {
  const [m, n, k] = loopSizes(choose, 3);
  const [name, ...shapes] = choose.oneOf([
    ['matmul', [m, k], [k, n], [m, n]],
    ['batch_matmul', [2, m, k], [2, k, n], [2, m, n]],
    ['batch_matmul', [1, m, k], [1, k, n], [1, m, n]],
    ['matvec', [m, k], [k], [m]],
    ['vecmat', [k], [k, n], [n]],
    ['add', [m, n], [m, n], [m, n]],
    ['mul', [1, 1, m, n], [1, 1, m, n], [1, 1, m, n]],
  ]);
  return { shapes, terms: k, head: `linalg.${name}`, body: '' };
}

/** With the dims of the image, the window and the output. Those along `d`, `h` and `w` slide. */
const WINDOWS = [
  'conv_1d w w w',
  'conv_2d hw hw hw',
  'conv_1d_nwc_wcf nwc wcf nwf',
  'conv_1d_ncw_fcw ncw fcw nfw',
  'conv_2d_nhwc_hwcf nhwc hwcf nhwf',
  'conv_2d_nhwc_fhwc nhwc fhwc nhwf',
  'conv_2d_nchw_fchw nchw fchw nfhw',
  'conv_2d_ngchw_gfchw ngchw gfchw ngfhw',
  'conv_3d_ndhwc_dhwcf ndhwc dhwcf ndhwf',
  'depthwise_conv_1d_nwc_wc nwc wc nwc',
  'depthwise_conv_2d_nhwc_hwc nhwc hwc nhwc',
  'depthwise_conv_2d_nchw_chw nchw chw nchw',
  'depthwise_conv_2d_nhwc_hwcm nhwc hwcm nhwcm',
  'pooling_nwc_sum nwc w nwc',
  'pooling_ncw_max ncw w ncw',
  'pooling_nhwc_max nhwc hw nhwc',
  'pooling_nhwc_min nhwc hw nhwc',
  'pooling_nchw_sum nchw hw nchw',
  'pooling_ndhwc_max ndhwc dhw ndhwc',
].map((line) => line.split(' '));
const MOST_IMAGE_ELEMENTS = 500;

/** A convolution or a pooling, whose image may have rows that no window reaches. */
export function windowed(choose) {
  const { oneOf } = choose;
  const [name, ...layouts] = oneOf(WINDOWS);
  const sliding = [...'dhw'].filter((dim) => layouts[0].includes(dim));
  const takesSteps = layouts[0].includes('n');
  for (;;) {
    const sizes = Object.fromEntries([...'ngcfm'].map((dim) => [dim, Array(3).fill(oneOf([1, 1, 1, 2, 3, 8]))]));
    const [strides, dilations] = range(2).map(() => sliding.map(() => (takesSteps ? oneOf([1, 1, 2, 3]) : 1)));
    for (const [i, dim] of sliding.entries()) {
      const [window, output, spare] = [oneOf([1, 2, 3]), oneOf([1, 1, 2, 3, 9]), oneOf([0, 0, 1, 2])];
      sizes[dim] = [(output - 1) * strides[i] + (window - 1) * dilations[i] + 1 + spare, window, output];
    }
    const shapes = layouts.map((layout, operand) => [...layout].map((dim) => sizes[dim][operand]));
    const terms = product(
      shapes[1].filter((_, i) => sliding.includes(layouts[1][i]) || !layouts[2].includes(layouts[1][i])),
    );
    if (terms * product(shapes[2]) > MOST_ITERATIONS || product(shapes[0]) > MOST_IMAGE_ELEMENTS) continue;
    const attr = (numbers) => `dense<[${numbers}]> : tensor<${numbers.length}xi64>`;
    const steps = takesSteps ? ` {strides = ${attr(strides)}, dilations = ${attr(dilations)}}` : '';
    return { shapes, terms, head: `linalg.${name}${steps}`, body: '' };
  }
}
