import type { Pattern } from '../../../ir/index.ts';
import { enclosingMaskPatterns } from '../masks/enclosing.ts';
import { maskedElementsPattern } from './masked-elements.ts';
import { memoryOrderPattern, type SplitOptions, unrollRowsPattern } from './rows.ts';
import { elementToAccess, rowToAccess } from './to-loads.ts';

const TO_ROWS: SplitOptions = { rank: 1, guard: 'mask', onTensors: false };

/** Takes every transfer on a buffer to loads and stores of rows. It needs no stack, and masks do the work of branches. */
export function nativeTransferPatterns(): Pattern[] {
  return [
    ...enclosingMaskPatterns(),
    maskedElementsPattern,
    memoryOrderPattern(TO_ROWS),
    unrollRowsPattern(TO_ROWS),
    rowToAccess,
    elementToAccess,
  ];
}
