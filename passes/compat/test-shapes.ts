/** The native shapes that MLIR's test passes for unrolling have built in, as options of `vector-unroll`. */
import type { PassAlias } from '../../ir/index.ts';

const shaped = (shape: string, ...ops: string[]): string[] => ops.map((op) => `${op}:${shape}`);
const isOn = (text: string | undefined): boolean => text !== undefined && !/^(false|0)$/.test(text);

export const unrollValuesAlias: PassAlias = (options) => {
  const contractions = isOn(options.get('unroll-based-on-type'))
    ? ['vector.contract@f16:...4', 'vector.contract:...4x2']
    : ['vector.contract:...2'];
  const shapes = [
    ...contractions,
    ...shaped(
      '2x2',
      'arith.addf',
      'vector.fma',
      'vector.multi_reduction',
      'vector.broadcast',
      'vector.load',
      'vector.store',
    ),
    ...shaped('8x8', 'vector.create_mask', 'vector.constant_mask'),
    'vector.reduction:2',
    'vector.step:8',
    'vector.transpose:1x3x4x2',
    'vector.shape_cast@1x32:1x16',
    'vector.shape_cast:2x4',
  ];
  return `vector-unroll{shapes={${shapes}} ${options.has('unroll-order') ? `order={${options.get('unroll-order')}}` : ''}}`;
};

export const unrollTransfersAlias: PassAlias = (options) => {
  const shapes = shaped('2x2', 'vector.transfer_read', 'vector.transfer_write', 'vector.gather');
  return `vector-unroll{shapes={${shapes}} reverse=${isOn(options.get('reverse-unroll-order'))}}`;
};

export const simplifyAlias: PassAlias = (options) => {
  const shapes = [
    ...shaped('2x2', 'arith.addf', 'arith.select', 'arith.cmpf'),
    ...shaped('auto', 'vector.transfer_read', 'vector.transfer_write'),
    'vector.contract:2x2x2',
  ];
  return isOn(options.get('unroll')) ? `vector-simplify{unroll-shapes={${shapes}}}` : 'vector-simplify';
};
