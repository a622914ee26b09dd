/** Random structured ops with odd and dynamic shapes, on tensors or buffers. Values are small and whole, so floats are exact. */

import { product, range } from '../../ir/index.ts';
import { loopAttributes } from './text.ts';

const SIZES = [1, 2, 3, 5, 7, 8, 9, 17];
const MOST_ITERATIONS = 600;

function loopSizes({ oneOf }, count) {
  for (;;) {
    const sizes = range(count).map(() => oneOf(SIZES));
    if (product(sizes) <= MOST_ITERATIONS) return sizes;
  }
}

function generic(choose, element, suffix) {
  const { below, oneOf, shuffled } = choose;
  const sizes = loopSizes(choose, 1 + below(3));
  const loops = range(sizes.length);
  const some = () => (below(2) ? loops : shuffled(loops)).filter(() => below(4) > 0);
  const dims = [below(2) ? loops : shuffled(loops), some(), some()];
  const largest = suffix === 'f' ? 'maximumf' : 'maxsi';
  return {
    shapes: dims.map((used) => used.map((loop) => sizes[loop])),
    head: `linalg.generic {${loopAttributes(loops, dims)}}`,
    body: `{
      ^bb0(%a: ${element}, %b: ${element}, %out: ${element}):
        %x = arith.${oneOf([`mul${suffix}`, `add${suffix}`, `sub${suffix}`])} %a, %b : ${element}
        %y = arith.${oneOf([`add${suffix}`, `add${suffix}`, largest])} %out, %x : ${element}
        linalg.yield %y : ${element}
      }`,
  };
}

function named(choose) {
  const [m, n, k] = loopSizes(choose, 3);
  const [name, ...shapes] = choose.oneOf([
    ['matmul', [m, k], [k, n], [m, n]],
    ['batch_matmul', [2, m, k], [2, k, n], [2, m, n]],
    ['matvec', [m, k], [k], [m]],
    ['add', [m, n], [m, n], [m, n]],
    ['conv_1d_nwc_wcf', [1, m + 1, k], [2, k, n], [1, m, n]],
  ]);
  return { shapes, head: `linalg.${name}`, body: '' };
}

export function linalgProgram(choose) {
  const element = choose.oneOf(['f32', 'i32']);
  const { shapes, head, body } = choose.below(3) ? generic(choose, element, element[0]) : named(choose);
  const kind = choose.oneOf(['tensor', 'memref']);
  const isDynamic = choose.below(2) === 0;
  const typeOf = (shape, container = kind) => `${container}<${[...shape, element].join('x')}>`;
  const seen = shapes.map((shape) => typeOf(shape.map((size) => (isDynamic && choose.below(3) ? '?' : size))));
  const onTensors = (text) => (kind === 'tensor' ? text : '');
  const inputs = shapes.map((shape, i) => {
    const numbers = range(product(shape)).map(() => `${1 + choose.below(7)}${element === 'f32' ? '.0' : ''}`);
    const [flat, whole] = [typeOf([numbers.length], 'vector'), typeOf(shape, 'vector')];
    return `%flat${i} = arith.constant dense<[${numbers}]> : ${flat}
      %whole${i} = vector.shape_cast %flat${i} : ${flat} to ${whole}
      %new${i} = ${kind === 'tensor' ? 'tensor.empty' : 'memref.alloca'}() : ${typeOf(shape)}
      ${onTensors(`%set${i} = `)}vector.transfer_write %whole${i}, %new${i}[${shape.map(() => '%c0')}] : ${whole}, ${typeOf(shape)}
      %in${i} = ${kind}.cast %${kind === 'tensor' ? 'set' : 'new'}${i} : ${typeOf(shape)} to ${seen[i]}`;
  });
  const fills = choose.below(3) === 0;
  const one = `%one = arith.constant ${element === 'f32' ? '1.0' : 1} : ${element}`;
  const loops = shapes[2].map((size, dim) => `affine.for %i${dim} = 0 to ${size} {`);
  return `
    func.func @kernel(%lhs: ${seen[0]}, %rhs: ${seen[1]}, %init: ${seen[2]})${onTensors(` -> ${seen[2]}`)} {
      ${one}
      ${fills ? `${onTensors('%filled = ')}linalg.fill ins(%one : ${element}) outs(%init : ${seen[2]})${onTensors(` -> ${seen[2]}`)}` : ''}
      ${onTensors('%result = ')}${head} ins(%lhs, %rhs : ${seen.slice(0, 2)}) outs(${(fills && onTensors('%filled')) || '%init'} : ${seen[2]}) ${body}${onTensors(` -> ${seen[2]}`)}
      return${onTensors(` %result : ${seen[2]}`)}
    }
    func.func @main() {
      %c0 = arith.constant 0 : index
      ${inputs.join('\n')}
      ${onTensors('%result = ')}call @kernel(%in0, %in1, %in2) : (${seen}) -> (${onTensors(seen[2])})
      ${loops.join('\n')}
      %x = ${kind === 'tensor' ? 'tensor.extract %result' : 'memref.load %in2'}[${loops.map((_, dim) => `%i${dim}`)}] : ${seen[2]}
      vector.print %x : ${element}
      ${'}'.repeat(loops.length)}
      return
    }`;
}
