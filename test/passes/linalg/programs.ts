/** Small programs on tensors whose results are compared before and after a transformation. */
import fc from 'fast-check';
import { expect } from 'vitest';
import '../../../dialects/index.ts';
import { parseModule, printOp, product, range, runPasses } from '../../../ir/index.ts';
import '../../../passes/index.ts';
import { dense, loopAttributes } from '../../generator/text.ts';
import { chooser, outputOf } from '../../support/generated.ts';

export const list = (items) => `[${items.join(', ')}]`;

/** A tensor whose sizes at `hidden` are dynamic. */
export function operand(shape, hidden = [], element = 'i32') {
  const spell = (sizes) => `tensor<${[...sizes, element].join('x')}>`;
  return {
    shape,
    element,
    exact: spell(shape),
    type: spell(shape.map((size, dim) => (hidden.includes(dim) ? '?' : size))),
  };
}

function literal({ shape, element }, seed) {
  const number = (i) => `${(((seed + i) * 3) % 11) + 1}${element[0] === 'f' ? '.0' : ''}`;
  return dense(range(product(shape)).map(number), shape);
}

/** `body` sees the operands as %a0, %a1... and defines %r. `script` sees the module as %root and the ops marked `it` as %it. */
export function program({ operands, result, body, script }) {
  const types = operands.map(({ type }) => type).join(', ');
  const rank = result.shape.length;
  const vector = `vector<${[...result.shape, result.element].join('x')}>`;
  return `module attributes {transform.with_named_sequence} {
    func.func @f(${operands.map(({ type }, i) => `%a${i}: ${type}`).join(', ')}) -> ${result.type} {
      ${body}
      return %r : ${result.type}
    }
    func.func @main() {
      ${operands
        .map(
          (item, i) => `%c${i} = arith.constant ${literal(item, i * 3)} : ${item.exact}
            %a${i} = tensor.cast %c${i} : ${item.exact} to ${item.type}`,
        )
        .join('\n')}
      %r = call @f(${operands.map((_, i) => `%a${i}`).join(', ')}) : (${types}) -> ${result.type}
      %zero = arith.constant 0 : index
      %none = ub.poison : ${result.element}
      %v = vector.transfer_read %r${list(range(rank).map(() => '%zero'))}, %none : ${result.type}, ${vector}
      vector.print %v : ${vector}
      return
    }
    transform.named_sequence @__transform_main(%root: !transform.any_op) {
      %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
      ${script ?? ''}
      transform.yield
    }
  }`;
}

const numbersIn = (text) => text.match(/-?[\d.]+(e[-+]?\d+)?|poison|nan|inf/g).map(Number);

/** Generated programs print the same after their script and their passes, and no longer match `gone`. */
export function keepsResults(generate, runs = 40) {
  const property = fc.property(fc.array(fc.nat(1000), { minLength: 40, maxLength: 40 }), (numbers) => {
    const { passes, gone, vscale = 1, ...parts } = generate(chooser(numbers));
    const text = program(parts);
    try {
      const module = parseModule(text);
      const wanted = numbersIn(outputOf(module, vscale));
      expect(wanted).toHaveLength(product(parts.result.shape));
      runPasses(module, ['transform-interpreter,transform-erase-script', passes ?? []].flat().join());
      if (gone) expect(printOp(module)).not.toMatch(gone);
      expect(numbersIn(outputOf(module, vscale))).toEqual(wanted.map((number) => expect.closeTo(number, 1)));
    } catch (error) {
      throw new Error(`${error.message}\n${text}`, { cause: error });
    }
  });
  fc.assert(property, { seed: 7, numRuns: runs, endOnFailure: true });
}

export const someOf = (choose, count) => range(count).filter(() => choose.below(2) === 0);

/** A layout in tiles, with its plain and its packed tensor. */
export function layout(
  choose,
  { dynamic = true, single = false, full = choose.below(2) === 0, plainShape = undefined } = {},
) {
  const rank = plainShape?.length ?? 1 + choose.below(3);
  const positions = choose.shuffled(range(rank)).slice(0, 1 + choose.below(rank));
  const tiles = positions.map((dim) => (plainShape && full ? choose.oneOf([1, plainShape[dim]]) : 1 + choose.below(3)));
  const tileOf = (dim) => tiles[positions.indexOf(dim)] ?? 1;
  const count = (dim) => (single && positions.includes(dim) ? 1 : 1 + choose.below(2));
  const shape =
    plainShape ?? range(rank).map((dim) => count(dim) * tileOf(dim) - (full ? 0 : choose.below(tileOf(dim))));
  const order = choose.shuffled(range(rank));
  const hidden = dynamic ? someOf(choose, rank) : [];
  const outer = order.map((dim) => Math.ceil(shape[dim] / tileOf(dim)));
  const hiddenTiles = dynamic ? someOf(choose, tiles.length) : [];
  const hiddenOuter = single ? [] : hidden.map((dim) => order.indexOf(dim));
  const plain = operand(shape, hidden);
  const packed = operand([...outer, ...tiles], [...hiddenOuter, ...hiddenTiles.map((i) => rank + i)]);
  const fields = `outer_dims_perm = ${list(order)} inner_dims_pos = ${list(positions)}
    inner_tiles = ${list(tiles.map((tile, i) => (hiddenTiles.includes(i) ? `%t${i}` : tile)))}`;
  return {
    plain,
    packed,
    prelude: `%pad = arith.constant 77 : i32\n${tiles.map((tile, i) => `%t${i} = arith.constant ${tile} : index`).join('\n')}\n`,
    pack: (from, to) =>
      `linalg.pack ${from} ${full ? '' : 'padding_value(%pad : i32)'} ${fields} into ${to} {it} : ${plain.type} -> ${packed.type}`,
    unpack: (from, to) => `linalg.unpack ${from} ${fields} into ${to} {it} : ${packed.type} -> ${plain.type}`,
  };
}

export function relayout(choose, options = {}) {
  const { plain, packed, prelude, pack, unpack } = layout(choose, options);
  const [operands, op] = choose.below(2) ? [[plain, packed], pack] : [[packed, plain], unpack];
  return { operands, result: operands[1], packed, body: `${prelude}%r = ${op('%a0', '%a1')}` };
}

/** A generic with permuted and broadcast operands, which may reduce. */
export function generic(
  choose,
  { dynamic = true, term = 'arith.muli %x, %y : i32', combiner = 'addi', reduces = true, sizes = undefined } = {},
) {
  const ranges = sizes ?? range(1 + choose.below(3)).map(() => 1 + choose.below(4));
  const loops = range(ranges.length);
  const hidden = dynamic ? someOf(choose, loops.length) : [];
  const kept = reduces ? someOf(choose, loops.length) : loops;
  const indices = [loops, someOf(choose, loops.length), kept].map(choose.shuffled);
  const operands = indices.map((dims) =>
    operand(
      dims.map((loop) => ranges[loop]),
      hidden.map((loop) => dims.indexOf(loop)),
    ),
  );
  const op = (input) => `linalg.generic {it, ${loopAttributes(loops, indices)}}
      ins(${input}, %a1 : ${operands[0].type}, ${operands[1].type}) outs(%a2 : ${operands[2].type}) {
    ^bb0(%x: i32, %y: i32, %sum: i32):
      ${loops.map((loop) => (term.includes(`%i${loop}`) ? `%i${loop} = linalg.index ${loop} : index` : '')).join('\n')}
      ${term.includes('%term') ? term : `%term = ${term}`}
      %next = arith.${combiner} %sum, %term : i32
      linalg.yield %next : i32
    } -> ${operands[2].type}`;
  return { operands, result: operands[2], ranges, op, body: `%r = ${op('%a0')}` };
}
