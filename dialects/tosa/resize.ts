import { ResizeModeAttr } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { shapeOfRank, tensorOfRank } from './types.ts';

export const Resize = defineOperator('resize', {
  summary: 'Resamples NHWC images by a fraction along each axis.',
  operands: { input: tensorOfRank(4), scale: shapeOfRank(4), offset: shapeOfRank(2), border: shapeOfRank(2) },
  results: { output: tensorOfRank(4) },
  props: { mode: ResizeModeAttr.prop },
});
