import { Windowed } from '../../dialects/linalg/index.ts';

/** A function of one named op on buffers. Each window has its own stride and dilation, if the op takes any. */
export function programFor(def, signature) {
  const axes = Windowed.covers(def) ? signature.windowed : [];
  const [strides, dilations] = [axes.map((_, i) => i + 1), axes.map((_, i) => 3 - i)];
  const last = [...signature.loops].map((_, i) => (i % 3 === 0 ? 2n : 1n));
  const types = signature.maps(strides, dilations).map((map, i, all) => {
    const shape = map.evaluate(last).map((index) => `${index + 1n}x`);
    if (i === all.length - 1) return `memref<${shape.join('')}i32>`;
    if (def.name === 'linalg.fill_rng_2d') return i < 2 ? 'f64' : 'i32';
    return shape.length > 0 ? `memref<${shape.join('')}i8>` : 'i16';
  });
  const names = types.map((_, i) => `%a${i}`);
  const dense = (steps) => `dense<[${steps}]> : tensor<${steps.length}xi64>`;
  const attrs = axes.length > 0 ? `{strides = ${dense(strides)}, dilations = ${dense(dilations)}}` : '';
  return `func.func @f(${names.map((name, i) => `${name}: ${types[i]}`)}) {
    ${def.name} ${attrs} ins(${names.slice(0, -1)} : ${types.slice(0, -1)}) outs(${names.at(-1)} : ${types.at(-1)})
    return
  }`;
}
