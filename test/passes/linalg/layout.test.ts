import { describe, it } from 'vitest';
import { range } from '../../../ir/index.ts';
import { generic, keepsResults, layout, list, operand, relayout, someOf } from './programs.ts';

const STEP = '(!transform.any_op) -> !transform.any_op';
const RELAYOUT = /linalg\.(un)?pack/;

describe('pack and unpack keep their meaning', () => {
  it('when lowered', () =>
    keepsResults(
      (choose) => ({ ...relayout(choose), passes: 'linalg-lower-pack-unpack,bufferize,canonicalize', gone: RELAYOUT }),
      100,
    ));

  it('when lowered by a script', () =>
    keepsResults((choose) => {
      const handles = (...names) => names.map((name) => `!transform.op<"${name}">`).join(', ');
      const lower = (kind, ...results) => `
        %${kind} = transform.structured.match ops{["linalg.${kind}"]} in %root : (!transform.any_op) -> ${handles(`linalg.${kind}`)}
        transform.structured.lower_${kind} %${kind} : (${handles(`linalg.${kind}`)}) -> (${handles(...results)})`;
      const script =
        lower('pack', 'tensor.pad', 'tensor.expand_shape', 'linalg.transpose') +
        lower('unpack', 'tensor.empty', 'linalg.transpose', 'tensor.collapse_shape', 'tensor.extract_slice');
      return { ...relayout(choose), script, passes: 'canonicalize', gone: RELAYOUT };
    }, 100));

  it('when a single tile is decomposed', () =>
    keepsResults((choose) => ({
      ...relayout(choose, { single: true }),
      passes: 'linalg-decompose-pack-unpack,linalg-decompose-pad,canonicalize',
      gone: /linalg\.(un)?pack|tensor\.pad/,
    })));

  it('when simplified', () =>
    keepsResults((choose) => ({ ...relayout(choose), passes: 'linalg-simplify-pack-unpack' }), 100));

  it('when they take in a transposition', () =>
    keepsResults((choose) => {
      const { operands, result, body } = relayout(choose, { dynamic: false });
      const [before, after] = operands.map(({ shape }) => choose.shuffled(range(shape.length)));
      const input = operand(range(before.length).map((dim) => operands[0].shape[before.indexOf(dim)]));
      const output = operand(after.map((dim) => result.shape[dim]));
      return {
        operands: [...operands, input, output],
        result: output,
        body: `%in = linalg.transpose ins(%a2 : ${input.type}) outs(%a0 : ${operands[0].type}) permutation = ${list(before)}
          ${body.replace('%a0', '%in').replace('%r', '%out')}
          %r = linalg.transpose ins(%out : ${result.type}) outs(%a3 : ${output.type}) permutation = ${list(after)}`,
        passes: 'linalg-fold-into-pack-unpack',
      };
    }));
});

describe('packing keeps the results of', () => {
  it('generics', () =>
    keepsResults((choose) => {
      const parts = generic(
        choose,
        choose.oneOf([{}, { term: '%term = arith.bitcast %x : i32 to i32', combiner: 'minsi', reduces: false }]),
      );
      const sizes = list(parts.ranges.map(() => choose.below(4)));
      return { ...parts, script: `transform.structured.pack %it packed_sizes = ${sizes} : ${STEP}` };
    }));

  it('matmuls in blocks', () =>
    keepsResults((choose) => {
      const [m, n, k, ...blocks] = range(6).map(() => 1 + choose.below(4));
      const operands = [
        [m, k],
        [k, n],
        [m, n],
      ].map((shape) => operand(shape, someOf(choose, 2)));
      const [a, b, c] = operands.map(({ type }) => type);
      const orders = ['lhs', 'rhs'].flatMap((side) =>
        ['outer', 'inner'].map((level) => `${side}-transpose-${level}-blocks=${choose.below(2)}`),
      );
      return {
        operands,
        result: operands[2],
        body: `%r = linalg.matmul ins(%a0, %a1 : ${a}, ${b}) outs(%a2 : ${c}) -> ${c}`,
        passes: `linalg-block-pack-matmul{block-factors=${blocks} mnk-order=${choose.shuffled(range(3))} ${orders.join(' ')}}`,
        gone: /linalg\.matmul/,
      };
    }));
});

describe('layouts propagate', () => {
  const passes = 'linalg-propagate-layout';

  it('up through generics', () =>
    keepsResults((choose) => {
      const { operands, result, op } = generic(choose, { dynamic: false, reduces: false });
      const { packed, prelude, pack } = layout(choose, { dynamic: false, plainShape: result.shape });
      const body = `${prelude}%g = ${op('%a0')}\n%r = ${pack('%g', '%a3')}`;
      return { operands: [...operands, packed], result: packed, body, passes };
    }));

  it('down through generics', () =>
    keepsResults((choose) => {
      const { operands, result, op } = generic(choose, { dynamic: false });
      const { packed, prelude, unpack } = layout(choose, { dynamic: false, plainShape: operands[0].shape });
      return {
        operands: [...operands, packed],
        result,
        body: `${prelude}%u = ${unpack('%a3', '%a0')}\n%r = ${op('%u')}`,
        passes,
      };
    }));

  it('through pads and reshapes', () =>
    keepsResults((choose) => {
      const { plain, packed, prelude, pack, unpack } = layout(choose, { dynamic: false });
      const [first, ...rest] = plain.shape;
      const split = choose.oneOf(range(1, first + 1).filter((size) => first % size === 0));
      const expanded = operand([split, first / split, ...rest]);
      const groups = list(['[0, 1]', ...rest.map((_, dim) => `[${dim + 2}]`)]);
      const pad = (
        source,
        from,
        to,
      ) => `tensor.pad ${source} low${list([1, ...rest.map(() => 0)])} high${list(plain.shape.map(() => 0))} {
        ^bb0(${plain.shape.map((_, dim) => `%i${dim}: index`)}): tensor.yield %pad : i32 } : ${from.type} to ${to.type}`;
      const [shorter, longer] = [-1, 1].map((more) => operand([first + more, ...rest]));
      const up = (source, op) => ({
        operands: [source, packed],
        result: packed,
        body: `${prelude}%x = ${op}\n%r = ${pack('%x', '%a1')}`,
      });
      const down = (result, op) => ({
        operands: [packed, plain],
        result,
        body: `${prelude}%x = ${unpack('%a0', '%a1')}\n%r = ${op}`,
      });
      const programs = [
        up(expanded, `tensor.collapse_shape %a0 ${groups} : ${expanded.type} into ${plain.type}`),
        down(
          expanded,
          `tensor.expand_shape %x ${groups} output_shape ${list(expanded.shape)} : ${plain.type} into ${expanded.type}`,
        ),
        down(longer, pad('%x', plain, longer)),
        ...(first > 1 ? [up(shorter, pad('%a0', shorter, plain))] : []),
      ];
      return { ...choose.oneOf(programs), passes };
    }, 100));
});
