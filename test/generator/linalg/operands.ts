/** The operands that `@main` makes for a kernel. Each has the `lines` that define `%in0` and so on, and its `typeOf` a shape. */
import { product, range, rowMajorStrides } from '../../../ir/index.ts';
import { show, widthOf } from '../elements.ts';
import { dense } from '../text.ts';

export const arrayType = (kind, shape, element, layout = '') => `${kind}<${[...shape, element].join('x')}${layout}>`;

function contents(shape, draw) {
  return product(shape) === 0 ? 'dense<>' : dense(range(product(shape)).map(draw), shape);
}

export function showAll(name, kind, shape, element, type = arrayType(kind, shape, element)) {
  const counters = shape.map((_, dim) => `%i${dim}`);
  return `${shape.map((size, dim) => `affine.for ${counters[dim]} = 0 to ${size} {`).join('\n')}
    %x = ${kind === 'tensor' ? 'tensor.extract' : 'memref.load'} ${name}[${counters}] : ${type}
    ${show('%x', element)}
    ${'}'.repeat(shape.length)}`;
}

export function tensors(shapes, element, draw) {
  return {
    lines: shapes.map(
      (shape, i) => `%in${i} = arith.constant ${contents(shape, draw)} : ${arrayType('tensor', shape, element)}`,
    ),
  };
}

/** Some lie within larger buffers. All of the output's is shown, so that a write past its end is seen. */
export function separateBuffers(choose, shapes, element, draw) {
  const operands = shapes.map((shape, i) => {
    const [isPadded, isFollowed] = [shape.length > 0 && choose.below(4) === 0, i === 2 && shape.length > 0];
    const outer = shape.map((size, dim) => Math.max(size + Number(isPadded || (isFollowed && dim === 0)), 1));
    const outerType = arrayType('memref', outer, element);
    const strides = rowMajorStrides(isPadded ? outer : shape.map((size) => size || 1));
    const offset = isPadded ? choose.below(2) : 0;
    const layout = isPadded || shape.includes(0) ? `, strided<[${strides}], offset: ${offset}>` : '';
    return {
      layout,
      global: `memref.global "private" @data${i} : ${outerType} = ${contents(outer, draw)}`,
      line: `%all${i} = memref.get_global @data${i} : ${outerType}
        %in${i} = memref.reinterpret_cast %all${i} to offset: [${offset}], sizes: [${shape}], strides: [${strides}]
          : ${outerType} to ${arrayType('memref', shape, element, layout)}`,
      shown: showAll(`%all${i}`, 'memref', outer, element),
    };
  });
  return {
    globals: operands.map(({ global }) => global),
    lines: operands.map(({ line }) => line),
    layouts: operands.map(({ layout }) => layout),
    shown: operands[2].shown,
  };
}

/** Views of one run of bytes: at the same place, a little apart, or just clear of each other. */
export function overlappingBuffers({ oneOf, below }, shapes, element) {
  const [counts, bytes] = [shapes.map((shape) => product(shape)), widthOf(element) / 8];
  const output = oneOf([0, 0, 1, 4, counts[0]]);
  const starts = [...range(2).map(() => oneOf([output, 0, 1, output + 1, below(9), output + counts[2]])), output];
  const length = Math.max(...starts.map((start, i) => start + counts[i])) + 1;
  const [arena, flat] = [arrayType('memref', [length * bytes], 'i8'), arrayType('memref', [length], element)];
  const view = (name, start, type) => `${name}_start = arith.constant ${start * bytes} : index
    ${name} = memref.view %arena[${name}_start][] : ${arena} to ${type}`;
  const initial = contents([length * bytes], () => below(7) - 2);
  return {
    globals: [`memref.global "private" @arena : ${arena} = ${initial} {alignment = 8}`],
    lines: [
      `%arena = memref.get_global @arena : ${arena}`,
      view('%flat', 0, flat),
      ...shapes.map((shape, i) => view(`%in${i}`, starts[i], arrayType('memref', shape, element))),
    ],
    shown: showAll('%flat', 'memref', [length], element),
  };
}
