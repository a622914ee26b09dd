import { expect, test } from 'vitest';
import { Pass, passes } from '../../ir/index.ts';
import '../../passes/index.ts';
import { loweringOrder, PassOrder } from '../../passes/pipelines/order.ts';

const namesIn = (order) => order.passes.map(({ name }) => name);
const made = (name, facts) => new Pass(name, { summary: '', run() {}, ...facts });

test('the shipped lowerings follow from their declarations', () => {
  const names = namesIn(loweringOrder());
  const chain = [
    'transform-erase-script',
    'drop-tiled-layouts',
    'bufferize',
    'convert-linalg-to-loops',
    'prepare-vectors-for-llvm',
    'expand-strided-metadata',
    'lower-affine',
    'inline-alloca-scopes',
    'convert-scf-to-cf',
    'convert-to-llvm',
  ];
  expect(names.filter((name) => chain.includes(name))).toEqual(chain);
});

test('all stated order names passes, and has no cycle', () => {
  const stating = [...passes.values()].filter(({ spec }) => spec.before || spec.after || spec.standard);
  expect(new PassOrder(stating).passes).toHaveLength(stating.length);
});

test('a pass comes before those that remove what it creates, and one for an op before one for its dialect', () => {
  const given = [
    made('low', { removes: ['b'] }),
    made('high', { removes: ['a'], creates: ['b.op'] }),
    made('special', { removes: ['a.op'] }),
  ];
  expect(namesIn(new PassOrder(given))).toEqual(['special', 'high', 'low']);
});

test('stated order decides between passes that make work for each other', () => {
  const given = [
    made('cse', { removes: ['a'], creates: ['b'], after: { sccp: 'it must' } }),
    made('sccp', { removes: ['b'], creates: ['a'] }),
  ];
  expect(namesIn(new PassOrder(given))).toEqual(['sccp', 'cse']);
});

test('order that cannot be kept is refused with its reasons', () => {
  const given = [made('cse', { before: { sccp: 'one reason' } }), made('sccp', { before: { cse: 'another' } })];
  expect(() => new PassOrder(given)).toThrow("'cse' before 'sccp': one reason\n'sccp' before 'cse': another");
  expect(() => new PassOrder([made('cse', { after: { bufferise: 'why not' } })])).toThrow(
    "'bufferise', which is no pass",
  );
});
