import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromIndex, Grid, indexersOf, parseModule, toIndex } from '../../ir/index.ts';

test('a grid keeps its elements, however it and its successors are updated and read', () => {
  const step = fc.record({ back: fc.nat(2), positions: fc.array(fc.nat(39), { maxLength: 3 }), reads: fc.nat(5) });
  const keeps = (steps) => {
    const versions = [{ grid: Grid.filled([40], 0), model: new Array(40).fill(0) }];
    const handedOut = [];
    for (const [n, { back, positions, reads }] of steps.entries()) {
      const { grid, model } = versions.at(back === 2 ? Math.max(-3, -versions.length) : -1);
      if (reads === 0) handedOut.push([grid.data, model]);
      const elements = positions.map((_, i) => 10 * n + i + 1);
      const changed = positions.reduce((data, position, i) => data.with(position, elements[i]), model);
      versions.push({ grid: grid.updated(positions, elements), model: changed });
    }
    for (const { grid, model } of versions) expect(grid.data).toEqual(model);
    for (const [data, model] of handedOut) expect(data).toEqual(model);
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 40, size: 'max' }), keeps), { seed: 1 });
});

const indices = fc.oneof(
  fc.bigInt(-20n, 20n),
  fc.bigInt(-(2n ** 33n), 2n ** 33n),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
);

test('indices convert as the built-in functions do', () => {
  const converts = (value) => {
    expect(fromIndex(value)).toBe(Number(value));
    expect(toIndex(Number(value))).toBe(BigInt(Number(value)));
  };
  fc.assert(fc.property(indices, converts), { seed: 1, examples: [[2n ** 31n], [-(2n ** 31n)], [2n ** 32n]] });
});

test('an indexer is exact, or says that it is not', () => {
  const text = 'affine_map<(d)[s, t] -> (d * s + t, (d * s) mod t, d floordiv t, (d + s) ceildiv t)>';
  const map = parseModule(`module attributes {test.map = ${text}} {}`).getAttr('test.map').value;
  let answers = 0;
  const isExact = (d, s, t) => {
    for (const [i, indexer] of indexersOf(map).entries()) {
      const quick = indexer([d, s, t].map(Number));
      if (Number.isNaN(quick)) continue;
      expect(BigInt(quick)).toBe(map.results[i].evaluate([d], [s, t]));
      answers++;
    }
  };
  fc.assert(fc.property(indices, indices, indices, isExact), { seed: 1, numRuns: 500 });
  expect(answers).toBeGreaterThan(200);
});
