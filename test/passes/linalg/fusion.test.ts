import { describe, it } from 'vitest';
import { product, range } from '../../../ir/index.ts';
import { loopAttributes } from '../../generator/text.ts';
import { keepsResults, list, operand, someOf } from './programs.ts';

/** A chain of generics and reshapes, each of the value before it, with many dimensions of size 1. */
function chain(choose) {
  const operands = [];
  const lines = [];
  const argument = (item) => `%a${operands.push(item) - 1}`;
  const size = () => choose.oneOf([1, 1, 2, 3, 4]);
  const hiddenOf = ({ shape, type }) => range(shape.length).filter((dim) => type.slice(7).split('x')[dim] === '?');
  const isDynamic = choose.below(3) === 0;
  const fresh = (shape) => operand(shape, isDynamic ? someOf(choose, shape.length) : []);

  function generic(name, input, from) {
    const ranges = [...from.shape, ...(choose.below(4) === 0 ? [size()] : [])];
    const loops = range(ranges.length);
    const order = choose.shuffled(loops);
    const kept = choose.below(4) === 0 ? loops.filter((loop) => loop !== choose.below(loops.length)) : loops;
    const other = loops.filter((loop) => loop >= from.shape.length || choose.below(2));
    const indices = [range(from.shape.length), other, choose.below(2) ? kept : choose.shuffled(kept)];
    const [second, result] = indices.slice(1).map((dims) => fresh(dims.map((loop) => ranges[loop])));
    const inPlace =
      kept === loops && result.type === from.type && `${result.shape}` === `${from.shape}` && choose.below(2);
    const readsInit = kept !== loops || choose.below(3) === 0;
    const index = loops.length > 0 && choose.below(2) ? `linalg.index ${choose.oneOf(loops)}` : 'arith.constant 2';
    if (!inPlace && !readsInit && result.type === result.exact)
      lines.push(`${name}_init = tensor.empty() : ${result.type}`);
    const init = inPlace ? input : lines.at(-1)?.startsWith(`${name}_init`) ? `${name}_init` : argument(result);
    lines.push(`${name} = linalg.generic {${loopAttributes(order, indices)}}
        ins(${input}, ${argument(second)} : ${from.type}, ${second.type}) outs(${init} : ${result.type}) {
      ^bb0(%x: i32, %y: i32, %out: i32):
        %i = ${index} : index
        %n = arith.index_cast %i : index to i32
        %p = arith.muli %x, %y : i32
        %q = arith.subi %p, %n : i32
        %s = arith.addi %q, ${readsInit ? '%out' : '%x'} : i32
        linalg.yield %s : i32
      } -> ${result.type}`);
    return result;
  }

  function collapse(name, input, from) {
    const at = choose.below(from.shape.length - 1);
    const groups = range(from.shape.length - 1).map((dim) => (dim === at ? [at, at + 1] : [dim < at ? dim : dim + 1]));
    const shape = groups.map((group) => product(group.map((dim) => from.shape[dim])));
    const result = operand(
      shape,
      hiddenOf(from).map((dim) => (dim > at ? dim - 1 : dim)),
    );
    lines.push(`${name} = tensor.collapse_shape ${input} ${list(groups.map(list))} : ${from.type} into ${result.type}`);
    return result;
  }

  function expand(name, input, from) {
    const at = choose.below(from.shape.length);
    const inner = choose.oneOf(range(1, from.shape[at] + 1).filter((factor) => from.shape[at] % factor === 0));
    const shape = from.shape.toSpliced(at, 1, from.shape[at] / inner, inner);
    const hidden = hiddenOf(from).map((dim) => (dim > at ? dim + 1 : dim));
    const groups = from.shape.map((_, dim) => (dim === at ? [at, at + 1] : [dim < at ? dim : dim + 1]));
    const result = operand(shape, hidden);
    lines.push(
      ...hidden.map((dim) => `${name}_${dim} = arith.constant ${shape[dim]} : index`),
      `${name} = tensor.expand_shape ${input} ${list(groups.map(list))}
        output_shape ${list(shape.map((extent, dim) => (hidden.includes(dim) ? `${name}_${dim}` : extent)))} : ${from.type} into ${result.type}`,
    );
    return result;
  }

  function pad(name, input, from) {
    const [low, high] = range(2).map(() => from.shape.map(() => choose.oneOf([0, 0, 0, 1])));
    const result = operand(
      from.shape.map((extent, dim) => extent + low[dim] + high[dim]),
      hiddenOf(from),
    );
    lines.push(`${name} = tensor.pad ${input} low${list(low)} high${list(high)} {
      ^bb0(${low.map((_, dim) => `%i${dim}: index`)}):
        %border = arith.constant 9 : i32
        tensor.yield %border : i32
      } : ${from.type} to ${result.type}`);
    return result;
  }

  function slice(name, input, from) {
    const sizes = from.shape.map((extent) => (choose.below(2) ? extent : 1 + choose.below(extent)));
    const offsets = sizes.map((extent, dim) => choose.below(from.shape[dim] - extent + 1));
    const strides = sizes.map((extent, dim) =>
      offsets[dim] + 2 * extent - 1 <= from.shape[dim] ? choose.oneOf([1, 1, 2]) : 1,
    );
    const result = operand(sizes.filter((extent) => extent > 1 || choose.below(3)));
    lines.push(
      `${name} = tensor.extract_slice ${input}${list(offsets)} ${list(sizes)} ${list(strides)} : ${from.type} to ${result.type}`,
    );
    return result;
  }

  function insert(name, input, from) {
    const sizes = from.shape.toSpliced(choose.below(from.shape.length + 1), 0, ...range(choose.below(2)).fill(1));
    const offsets = sizes.map(() => choose.oneOf([0, 0, 0, 1]));
    const result = operand(sizes.map((extent, dim) => extent + offsets[dim]));
    lines.push(`${name}_exact = tensor.cast ${input} : ${from.type} to ${from.exact}
      ${name} = tensor.insert_slice ${name}_exact into ${argument(result)}${list(offsets)} ${list(sizes)} ${list(sizes.map(() => 1))} : ${from.exact} into ${result.type}`);
    return result;
  }

  const kinds = { generic, collapse, expand, pad, slice, insert };
  return (steps) => {
    let result = fresh(range(1 + choose.below(3)).map(size));
    let input = argument(result);
    for (const [step, wanted] of steps.entries()) {
      const kind = choose.oneOf(wanted.split('|'));
      const fits = result.shape.length >= (kind === 'collapse' ? 2 : 1);
      const name = step === steps.length - 1 ? '%r' : `%t${step}`;
      [input, result] = [name, kinds[fits ? kind : 'generic'](name, input, result)];
    }
    return { operands, result, body: lines.join('\n') };
  };
}

const MIXED = 'generic generic|collapse|expand|pad generic generic|collapse|expand|pad';

/** Each pipeline, with the kinds of op that each step of its programs may be. */
const CHAINS = {
  'linalg-fold-unit-extent-dims': 'slice|generic pad|generic generic insert|generic',
  'linalg-fold-unit-extent-dims{use-rank-reducing-slices}': MIXED,
  'linalg-fuse-elementwise-ops': MIXED,
  'linalg-fuse-generics': 'generic generic generic',
  'linalg-fuse-shared-producers': 'generic generic generic',
  'linalg-fuse-reshapes': 'collapse generic|pad expand',
  'linalg-fuse-reshapes{by=collapsing}': 'expand generic|pad collapse',
  'linalg-collapse-loops{loops=0,1}': 'expand generic',
  'linalg-fuse-pads': 'generic pad',
  'linalg-decompose-generics{remove-dead-args-and-results}': 'generic',
  'linalg-erase-unnecessary-inputs': 'generic generic',
  'fuse-kernels,bufferize,squeeze-kernels': MIXED,
  'fold-tensor-subset-ops': 'slice slice insert insert',
  'tensor-drop-rank-expansions': 'slice insert slice',
  'tensor-fold-reshapes-into-slices': 'slice collapse|expand insert',
  'tensor-bubble-up-slices': 'collapse|expand slice',
  'tensor-bubble-up-expansions': 'expand collapse expand',
  'tensor-gather-collapsed-slices': 'expand collapse slice',
  'tensor-gather-collapsed-slices{use-foreach}': 'expand collapse slice',
};

describe('chains of ops on tensors keep their results', () => {
  it.each(Object.keys(CHAINS))('under %s', (passes) =>
    keepsResults((choose) => ({ ...chain(choose)(CHAINS[passes].split(' ')), passes }), 30),
  );
});
