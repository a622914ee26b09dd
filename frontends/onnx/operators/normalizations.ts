/** Operators that scale their input by its own statistics, or by stored ones. */
import * as math from '../../../api/dialects/math.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import type { Operand } from '../arrays/operand.ts';
import { workingType } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { perChannel } from './convolutions.ts';

function batchNormalization(node: Node): Operand {
  const [x, ...lists] = node.inputs(5);
  if (node.flag('training_mode') || node.outputCount > 1) node.fail('training is not supported');
  for (const list of lists) node.code.agree(x.sizes[1], list.count, `the channels of ${x} and the length of ${list}`);
  const [gain, bias, mean, variance] = lists;
  const [epsilon, type] = [node.float('epsilon', 1e-5), workingType(x.type)];
  const scale = mapFormula([gain, variance], (f, g, v) => f.div(g, f.apply(math.Sqrt, f.add(v, epsilon))), type);
  const shift = mapFormula([bias, mean, scale], (f, b, m, s) => f.sub(b, f.mul(m, s)), type);
  return mapFormula([x, perChannel(scale, x.rank), perChannel(shift, x.rank)], (f, a, s, b) => f.add(f.mul(a, s), b));
}

export const NORMALIZATIONS: Operators = { BatchNormalization: batchNormalization };
