import { describe, test } from 'vitest';
import { allIndices } from '../../../api/index.ts';
import { float, floats, ints, tensor } from './models.ts';
import { expectNode, expectRefusal, needsNativeCode, noise, reader, sumOver, tabulate, total } from './references.ts';

needsNativeCode();

const x = noise([2, 4, 3]);
const at = reader(x);
const mean = (values) => total(values) / values.length;
const variance = (values) => mean(values.map((value) => (value - mean(values)) ** 2));
const standard = (value, peers) => (value - mean(peers)) / Math.sqrt(variance(peers) + 1e-5);

/** Takes each element, all those with the same key, and its indices. */
function amongPeers(keyOf, body) {
  const peersOf = (key) => [...allIndices(x.dims)].filter((i) => `${keyOf(...i)}` === `${key}`).map((i) => at(...i));
  return tabulate(x.dims, (...i) => body(at(...i), peersOf(keyOf(...i)), ...i));
}

describe('normalizations', () => {
  const [gain, bias] = [noise([4], 2), noise([4], 3)];
  const byChannel = (value, peers, _, c) => standard(value, peers) * reader(gain)(c) + reader(bias)(c);

  test('BatchNormalization', () => {
    const inputs = [x, gain, bias, floats([1, 1, 1, 1]), floats([3, 3, 3, 3])];
    const inferred = tabulate(x.dims, (n, c, i) => ((at(n, c, i) - 1) / 2) * reader(gain)(c) + reader(bias)(c));
    expectNode('BatchNormalization', inputs, { epsilon: float(1) }, inferred);
    const running = (old, statistic) =>
      tabulate([4], (c) => 0.75 * old + 0.25 * statistic([...allIndices([2, 3])].map(([n, i]) => at(n, c, i))));
    const trained = [amongPeers((_, c) => c, byChannel), running(1, mean), running(3, variance)];
    expectNode('BatchNormalization', inputs, { training_mode: 1, momentum: 0.75 }, trained);
    expectRefusal('BatchNormalization', inputs.with(3, floats([1])), {}, 'the mean must have the shape');
  });

  test('InstanceNormalization and GroupNormalization', () => {
    expectNode(
      'InstanceNormalization',
      [x, gain, bias],
      {},
      amongPeers((n, c) => [n, c], byChannel),
    );
    expectNode(
      'GroupNormalization',
      [x, gain, bias],
      { num_groups: 2 },
      amongPeers((n, c) => [n, c >> 1], byChannel),
    );
    expectRefusal('GroupNormalization', [x, gain, bias], { num_groups: 3 }, 'cannot be split');
  });

  test('LayerNormalization and RMSNormalization', () => {
    const scale = noise([4, 3], 2);
    const scaled = (normalize) =>
      amongPeers(
        (n) => n,
        (value, peers, _, c, i) => normalize(value, peers) * reader(scale)(c, i),
      );
    expectNode('LayerNormalization', [x, scale], { axis: 1 }, scaled(standard));
    const byRootMeanSquare = (value, peers) => value / Math.sqrt(mean(peers.map((peer) => peer ** 2)) + 1e-5);
    expectNode('RMSNormalization', [x, scale], { axis: -2 }, scaled(byRootMeanSquare));
    expectRefusal('LayerNormalization', [floats([[1, 2]]), noise([2, 2])], {}, 'the scale, .* cannot be broadcast');
  });

  test('a large mean costs no digits', () => {
    const outputs = [floats([[-1, 1]]), floats([[100_002]]), floats([[0.5]])];
    expectNode('LayerNormalization', [floats([[100_000, 100_004]]), floats([1, 1])], {}, outputs);
  });

  test('the skip forms add first', () => {
    const [a, skip, scale, offset] = [[[[1, 2]]], [[[0, 2]]], [2, 3], [0, 3]].map((values) => floats(values));
    expectNode('com.microsoft.SkipLayerNormalization', [a, skip, scale, offset], {}, floats([[[-2, 6]]]));
    expectNode('com.microsoft.SkipSimplifiedLayerNormalization', [a, skip, scale, offset], {}, floats([[[0.4, 4.2]]]));
  });

  test('EmbedLayerNormalization', () => {
    const [words, positions] = [
      floats([
        [0, 9],
        [1, 2],
      ]),
      floats([
        [0, 0],
        [4, 0],
      ]),
    ];
    const inputs = [tensor('int32', [[1, 1]]), undefined, words, positions, undefined, floats([1, 2]), floats([0, 0])];
    const outputs = [
      floats([
        [
          [-1, 2],
          [1, -2],
        ],
      ]),
      tensor('int32', [1]),
    ];
    expectNode('com.microsoft.EmbedLayerNormalization', [...inputs, tensor('int32', [[1, 0]])], {}, outputs);
    expectRefusal(
      'com.microsoft.EmbedLayerNormalization',
      inputs.with(0, tensor('int32', [[2]])),
      {},
      'outside the table',
    );
  });

  test('MeanVarianceNormalization, LpNormalization and LRN', () => {
    expectNode(
      'MeanVarianceNormalization',
      [x],
      { axes: [0, 2] },
      amongPeers((_, c) => c, standard),
    );
    expectNode(
      'LpNormalization',
      [
        floats([
          [3, -4],
          [0, 0],
        ]),
      ],
      {},
      floats([
        [0.6, -0.8],
        [0, 0],
      ]),
    );
    const squares = (n, c, i) => sumOver([4], (tap) => (at(n, c + tap - 1, i) ?? 0) ** 2);
    const damped = tabulate(x.dims, (n, c, i) => at(n, c, i) / (1 + (0.5 / 4) * squares(n, c, i)) ** 0.75);
    expectNode('LRN', [x], { size: 4, alpha: 0.5 }, damped);
  });
});

describe('softmax', () => {
  const share = (value, peers) => Math.exp(value) / total(peers.map(Math.exp));

  test.for([
    ['Softmax', share],
    ['LogSoftmax', (value, peers) => Math.log(share(value, peers))],
  ])('%s takes one axis, or before opset 13 all from there on', ([operator, body]) => {
    expectNode(
      operator,
      [x],
      { axis: 1 },
      amongPeers((n, _, i) => [n, i], body),
    );
    expectNode(
      operator,
      [x],
      {},
      amongPeers((n) => n, body),
      11,
    );
  });

  test('large scores do not overflow', () => expectNode('LogSoftmax', [floats([1000, 0])], {}, floats([0, -1000])));
  test('Hardmax marks the first maximum', () => expectNode('Hardmax', [floats([1, 3, 3])], {}, floats([0, 1, 0])));
});

describe('losses', () => {
  const inputs = [
    floats([
      [-1, -2],
      [-3, -4],
      [-5, -6],
    ]),
    tensor('int32', [1, 9, 0]),
    floats([1, 3]),
  ];

  test.for([
    ['none', [6, 0, 5]],
    ['sum', 11],
    ['mean', 11 / 4],
  ])('with the reduction %s', ([reduction, loss]) =>
    expectNode('NegativeLogLikelihoodLoss', inputs, { reduction, ignore_index: 9 }, floats(loss)),
  );

  test('SoftmaxCrossEntropyLoss', () => {
    const outputs = [floats(Math.log(4)), floats([[Math.log(0.25), Math.log(0.75)]])];
    expectNode('SoftmaxCrossEntropyLoss', [floats([[0, Math.log(3)]]), ints([0])], {}, outputs);
  });

  test('a label must name a class', () => expectRefusal('NegativeLogLikelihoodLoss', inputs, {}, 'names no class'));
});
