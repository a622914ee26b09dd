import { it } from 'vitest';
import { range } from '../../../ir/index.ts';
import { keepsResults, operand } from './programs.ts';

function convolution(name, shapes, element, attrs = '') {
  const operands = shapes.map((shape) => operand(shape, [], element));
  const [image, filter, output] = operands.map(({ type }) => type);
  const body = `%r = linalg.${name} {it${attrs}} ins(%a0, %a1 : ${image}, ${filter}) outs(%a2 : ${output}) -> ${output}`;
  return { operands, result: operands[2], body, gone: /conv_2d|linalg\.winograd/ };
}

it('img2col keeps the results of convolutions', () =>
  keepsResults((choose) => {
    const [n, c, f, h, w, kh, kw, stride, dilation] = range(9).map(() => 1 + choose.below(2));
    const [ih, iw] = [(h - 1) * stride + kh, w + (kw - 1) * dilation];
    const [name, ...shapes] = choose.oneOf([
      ['conv_2d_nhwc_hwcf', [n, ih, iw, c], [kh, kw, c, f], [n, h, w, f]],
      ['conv_2d_nhwc_fhwc', [n, ih, iw, c], [f, kh, kw, c], [n, h, w, f]],
      ['conv_2d_nchw_fchw', [n, c, ih, iw], [f, c, kh, kw], [n, f, h, w]],
      ['depthwise_conv_2d_nhwc_hwc', [n, ih, iw, c], [kh, kw, c], [n, h, w, c]],
    ]);
    const steps = `, strides = dense<[${stride}, 1]> : tensor<2xi64>, dilations = dense<[1, ${dilation}]> : tensor<2xi64>`;
    const script =
      'transform.structured.convert_conv2d_to_img2col %it : (!transform.any_op) -> (!transform.any_op, !transform.any_op)';
    return { ...convolution(name, shapes, 'i32', steps), script };
  }));

it('the Winograd transforms keep the results of convolutions', () =>
  keepsResults((choose) => {
    const taps = choose.oneOf([3, 5]);
    const [kh, kw] = choose.oneOf([
      [taps, taps],
      [1, taps],
      [taps, 1],
    ]);
    const [n, c, f, spare] = range(4).map(() => 1 + choose.below(2));
    const [h, w] = range(2).map(() => 1 + choose.below(5));
    const shapes = [
      [n, h + kh - 2 + spare, w + kw - 1, c],
      [f, kh, kw, c],
      [n, h, w, f],
    ];
    const passes = `linalg-winograd-conv2d{three-taps=${choose.oneOf(['F_2_3', 'F_4_3'])}},linalg-decompose-winograd`;
    return { ...convolution('conv_2d_nhwc_fhwc', shapes, 'f64'), passes };
  }, 20));
