import { dialectNameOf, type Operation, type OptionValues, option } from '../../ir/index.ts';

export const bufferizeOptions = {
  bufferizeFunctionBoundaries: option.boolean('Convert the signatures of functions, and calls, too'),
  functionBoundaryTypeConversion: option.choice('The layout of buffers in signatures', [
    'infer-layout-map',
    'identity-layout-map',
    'fully-dynamic-layout-map',
  ]),
  unknownTypeConversion: option.choice('The layout of buffers that unconverted ops make', [
    'fully-dynamic-layout-map',
    'identity-layout-map',
  ]),
  allowReturnAllocsFromLoops: option.boolean('Let a loop yield another buffer than the one it was given'),
  allowUnknownOps: option.boolean('Leave ops that cannot be bufferized on tensors'),
  dialectFilter: option.strings('Convert only the ops of these dialects'),
  copyBeforeWrite: option.boolean('Skip the analysis, and copy before every write'),
  noAnalysisFuncFilter: option.strings('The functions in which to copy before every write'),
  checkParallelRegions: option.boolean('Give each thread of a parallel loop its own buffer to write to', true),
  analysisHeuristic: option.choice('The order in which operands get to stay in place', [
    'bottom-up',
    'top-down',
    'bottom-up-from-terminators',
  ]),
  analysisFuzzerSeed: option.integer('If not 0, shuffle that order with this seed', 0),
  mustInferMemorySpace: option.boolean('Refuse to assume the default memory space'),
  useEncodingForMemorySpace: option.boolean("Take a tensor's encoding as its memory space"),
  bufferAlignment: option.integer('The alignment of new buffers in bytes, or 0 for none', 64),
  testAnalysisOnly: option.boolean('Only mark the IR with what the analysis decides'),
  printConflicts: option.boolean('With test-analysis-only: mark the read and write behind each copy'),
  dumpAliasSets: option.boolean('With test-analysis-only: mark each tensor with those that share its buffer'),
  memcpyOp: option.choice('The op that copies buffers', ['memref.copy', 'linalg.copy']),
};

export type BufferizeOptions = OptionValues<typeof bufferizeOptions>;

/** Why the options cannot be used, if they cannot. */
export function checkOptions(options: BufferizeOptions): string | undefined {
  const { bufferAlignment, testAnalysisOnly } = options;
  if (options.mustInferMemorySpace && options.useEncodingForMemorySpace) {
    return `'must-infer-memory-space' and 'use-encoding-for-memory-space' exclude each other`;
  }
  if (options.copyBeforeWrite && testAnalysisOnly)
    return `'copy-before-write' leaves no analysis for 'test-analysis-only'`;
  if ((options.printConflicts || options.dumpAliasSets) && !testAnalysisOnly) {
    return `'print-conflicts' and 'dump-alias-sets' need 'test-analysis-only'`;
  }
  const isAlignment = bufferAlignment === 0 || Number.isInteger(Math.log2(bufferAlignment));
  return isAlignment ? undefined : `'buffer-alignment' must be a power of two, not ${bufferAlignment}`;
}

/** The options ask for this op to be converted. */
export function isSelected(op: Operation, { dialectFilter, bufferizeFunctionBoundaries }: BufferizeOptions): boolean {
  const dialect = dialectNameOf(op.name);
  if (dialect === 'func' && !bufferizeFunctionBoundaries) return false;
  return dialectFilter.length === 0 || dialectFilter.includes(dialect);
}
