import { describe, test } from 'vitest';
import { range } from '../../../api/index.ts';
import { bools, float, floats, ints, tensor } from './models.ts';
import { expectNode, expectRefusal, needsNativeCode, noise, reader, sumOver, tabulate, total } from './references.ts';

needsNativeCode();

describe('attention', () => {
  const [q, k, v] = [noise([2, 4, 2, 3]), noise([2, 2, 5, 3], 2), noise([2, 2, 5, 3], 3)];
  const tokensOf = (x, first, count) => tabulate(x.dims.with(2, count), (b, h, t, d) => reader(x)(b, h, first + t, d));
  const joined = (x) =>
    tabulate([2, x.dims[2], x.dims[1] * 3], (b, t, feature) => reader(x)(b, Math.floor(feature / 3), t, feature % 3));

  /** `adjust` takes a score, the sequence, the query and the key. */
  const attended = (adjust) =>
    tabulate(q.dims, (b, h, i, d) => {
      const score = (j) => sumOver([3], (e) => reader(q)(b, h, i, e) * reader(k)(b, h >> 1, j, e)) / Math.sqrt(3);
      const weights = range(5).map((j) => Math.exp(adjust(score(j), b, i, j)));
      return sumOver([5], (j) => weights[j] * reader(v)(b, h >> 1, j, d)) / (total(weights) || 1);
    });
  const seeing = (sees) => attended((score, ...at) => (sees(...at) ? score : -Infinity));
  const [fresh, past] = [
    [3, 2],
    [0, 3],
  ].map((span) => [k, v].map((x) => tokensOf(x, ...span)));
  const causal = seeing((_, i, j) => j <= i + 3);

  test('scores are capped before the mask is added', () => {
    const mask = noise([2, 5], 4);
    const expected = attended((score, _, i, j) => 0.5 * Math.tanh(score / 0.5) + reader(mask)(i, j));
    expectNode('Attention', [q, k, v, mask], { softcap: 0.5 }, expected);
  });

  test('a short mask hides the last keys, and a query that sees none gives zeros', () =>
    expectNode(
      'Attention',
      [
        q,
        k,
        v,
        bools([
          [1, 0, 1],
          [0, 0, 0],
        ]),
      ],
      {},
      seeing((_, i, j) => i === 0 && (j === 0 || j === 2)),
      24,
    ));

  test('causal queries come after the past', () => {
    const attributes = { is_causal: 1, q_num_heads: 4, kv_num_heads: 2 };
    expectNode('Attention', [...[q, ...fresh].map(joined), undefined, ...past], attributes, [joined(causal), k, v]);
  });

  test('a sliding window in a padded cache', () => {
    const lengths = [5, 3];
    const inputs = [q, k, v, undefined, undefined, undefined, ints(lengths)];
    const expected = seeing((b, i, j) => [0, 1].includes(lengths[b] - 2 + i - j));
    expectNode('Attention', inputs, { is_causal: 1, left_window_size: 1 }, expected, 25);
    expectRefusal('Attention', inputs.with(6, ints([5, 6])), {}, 'more than there are keys');
  });

  test('GroupQueryAttention appends to its cache', () => {
    const inputs = [...[q, ...fresh].map(joined), ...past, tensor('int32', [4, 4]), tensor('int32', 5)];
    const attributes = { num_heads: 4, kv_num_heads: 2 };
    expectNode('com.microsoft.GroupQueryAttention', inputs, attributes, [joined(causal), k, v]);
    expectRefusal('com.microsoft.GroupQueryAttention', inputs, { ...attributes, qk_output: 1 }, 'is not supported');
  });

  test('MultiHeadAttention', () => {
    const repeated = [k, v].map((x) => tabulate([2, 4, 5, 3], (b, h, t, d) => reader(x)(b, h >> 1, t, d)));
    const inputs = [...[q, ...repeated].map(joined), undefined, tabulate([2, 5], (b, j) => Number(j !== b), 'int32')];
    expectNode('com.microsoft.MultiHeadAttention', inputs, { num_heads: 4 }, joined(seeing((b, _, j) => j !== b)));
  });

  test('the Attention that projects takes a length for each sequence', () => {
    // The queries and the keys are zero, so each token gets the mean of the values that are no padding.
    const inputs = [floats([[[2], [4], [100]]]), floats([[0, 0, 3]]), floats([0, 0, 1]), tensor('int32', [2])];
    expectNode('com.microsoft.Attention', inputs, { num_heads: 1 }, floats([[[10], [10], [10]]]));
  });

  test('shapes must fit', () => {
    expectRefusal('Attention', [q, k, fresh[1]], {}, 'the values must have the shape');
    expectRefusal('Attention', [noise([2, 3, 2, 3]), k, v], {}, 'cannot be split into 2 equal parts');
    expectRefusal('Attention', [q, k, v, noise([3, 5])], {}, 'the mask, .* cannot be broadcast');
  });
});

describe('decoding', () => {
  test.for([
    [0, [-3, 2, 1, 4, 5, 6]],
    [1, [-2, 1, 3, 4, 5, 6]],
  ])('RotaryEmbedding with interleaved %i turns the first pair by a quarter', ([interleaved, values]) => {
    const [x, cos, sin] = [
      floats([[[1, 2, 3, 4, 5, 6]]]),
      floats([
        [1, 1],
        [0, 1],
      ]),
      floats([
        [0, 0],
        [1, 0],
      ]),
    ];
    const attributes = { interleaved, num_heads: 1, rotary_embedding_dim: 4 };
    expectNode('RotaryEmbedding', [x, cos, sin, ints([[1]])], attributes, floats([[values]]));
    expectNode('com.microsoft.RotaryEmbedding', [x, ints([1]), cos, sin], attributes, floats([[values]]));
    expectRefusal('RotaryEmbedding', [x, cos, sin, ints([[2]])], attributes, 'lies outside the table');
  });

  test('CausalConvWithState', () => {
    const inputs = [floats([[[3]]]), floats([[[100, 10, 1]]]), floats([0.5]), floats([[[1, 2]]])];
    expectNode('CausalConvWithState', inputs, {}, [floats([[[123.5]]]), floats([[[2, 3]]])], 27);
  });

  test('LinearAttention decays its state, and corrects it towards the value', () => {
    const steps = (...values) => floats(values, [1, 2, 1]);
    const inputs = [steps(1, 2), steps(1, 1), steps(4, 8), undefined, steps(0, -Math.LN2), steps(1, 0.5)];
    expectNode('LinearAttention', inputs, { q_num_heads: 1, kv_num_heads: 1 }, [steps(4, 10), floats([[[[5]]]])], 27);
  });
});

describe('recurrent layers', () => {
  const [STEPS, WIDTH, lengths] = [3, 2, [3, 2]];
  const x = noise([STEPS, 2, 3]);
  const sigmoid = (value) => 1 / (1 + Math.exp(-value));
  const units = (element) => range(WIDTH).map(element);

  /** Each takes the input's and a state's share of a gate's unit, and the states. */
  const CELLS = {
    RNN: [1, {}, (input, recur, [h]) => [units((u) => Math.tanh(input(0, u) + recur(0, u, h)))]],
    GRU: [
      3,
      {},
      (input, recur, [h]) => {
        const [z, r] = [0, 1].map((gate) => units((u) => sigmoid(input(gate, u) + recur(gate, u, h))));
        return [
          units(
            (u) =>
              (1 - z[u]) *
                Math.tanh(
                  input(2, u) +
                    recur(
                      2,
                      u,
                      units((i) => r[i] * h[i]),
                    ),
                ) +
              z[u] * h[u],
          ),
        ];
      },
    ],
    'GRU that resets last': [
      3,
      { linear_before_reset: 1 },
      (input, recur, [h]) => {
        const [z, r] = [0, 1].map((gate) => units((u) => sigmoid(input(gate, u) + recur(gate, u, h))));
        return [units((u) => (1 - z[u]) * Math.tanh(input(2, u) + r[u] * recur(2, u, h)) + z[u] * h[u])];
      },
    ],
    LSTM: [
      4,
      {},
      (input, recur, [h, c]) => {
        const [i, o, f, g] = range(4).map((gate) => units((u) => input(gate, u) + recur(gate, u, h)));
        const next = units((u) => sigmoid(f[u]) * c[u] + sigmoid(i[u]) * Math.tanh(g[u]));
        return [units((u) => sigmoid(o[u]) * Math.tanh(next[u])), next];
      },
    ],
  };

  test.for(Object.entries(CELLS))(
    '%s in both directions, on sequences of two lengths',
    ([name, [gates, attributes, advance]]) => {
      const parameters = [
        noise([2, gates * WIDTH, 3], 2),
        noise([2, gates * WIDTH, WIDTH], 3),
        noise([2, 2 * gates * WIDTH], 4),
      ];
      const [w, r, bias] = parameters.map(reader);
      const initial = range(gates === 4 ? 2 : 1).map((i) => noise([2, 2, WIDTH], 5 + i));
      function statesAfter(d, b, last) {
        const times = d ? range(lengths[b]).slice(last).reverse() : range(last + 1);
        const recur = (gate, u, h) =>
          sumOver([WIDTH], (i) => h[i] * r(d, gate * WIDTH + u, i)) + bias(d, (gates + gate) * WIDTH + u);
        const inputAt = (t) => (gate, u) =>
          sumOver([3], (i) => reader(x)(t, b, i) * w(d, gate * WIDTH + u, i)) + bias(d, gate * WIDTH + u);
        return times.reduce(
          (states, t) => advance(inputAt(t), recur, states),
          initial.map((state) => units((u) => reader(state)(d, b, u))),
        );
      }
      const outputs = tabulate([STEPS, 2, 2, WIDTH], (t, d, b, u) => (t < lengths[b] ? statesAfter(d, b, t)[0][u] : 0));
      const finals = initial.map((_, i) =>
        tabulate([2, 2, WIDTH], (d, b, u) => statesAfter(d, b, d ? 0 : lengths[b] - 1)[i][u]),
      );
      const inputs = [x, ...parameters, tensor('int32', lengths), ...initial];
      expectNode(name.split(' ')[0], inputs, { ...attributes, hidden_size: WIDTH, direction: 'bidirectional' }, [
        outputs,
        ...finals,
      ]);
    },
  );

  test('the batch may come first, and the activation be another, of a clipped sum', () => {
    const inputs = [floats([[[1], [2], [9]]]), floats([[[1]]]), floats([[[1]]])];
    const attributes = { layout: 1, clip: float(8), activations: ['Affine'], activation_alpha: float([2]) };
    expectNode('RNN', inputs, attributes, [floats([2, 8, 16], [1, 3, 1, 1]), floats([[[16]]])]);
    expectRefusal('RNN', [...inputs, undefined, tensor('int32', [4])], attributes, 'more than the input has steps');
    expectRefusal('RNN', inputs, { activations: ['Cosine'] }, 'there is no activation');
    expectRefusal('GRU', inputs, {}, 'W must have the shape');
  });
});
