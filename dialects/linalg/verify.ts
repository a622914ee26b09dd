/** The checks that hold for every structured op, and for every op that writes into inits. */
import {
  type AffineExpr,
  counted,
  haveTypes,
  isDynamic,
  isMemRefType,
  isTensorType,
  max,
  min,
  type Operation,
  sameElements,
  typesOf,
  UnrankedMemRefType,
  UnrankedTensorType,
  type Value,
} from '../../ir/index.ts';
import { operandShape, payloadType, type StructuredOp, tensorTypesOf } from './structured.ts';

export function checkResults(op: Operation, inits: readonly Value[]): string | undefined {
  for (const { type } of inits)
    if (!isTensorType(type) && !isMemRefType(type)) return `needs tensors or memrefs as its outs, not ${type}`;
  const wanted = tensorTypesOf(inits);
  return haveTypes(op.results, wanted)
    ? undefined
    : `needs a result for each tensor among its outs, (${wanted.join(', ')}), but has (${typesOf(op.results).join(', ')})`;
}

export function checkStructured(view: StructuredOp): string | undefined {
  const { op, onTensors, onBuffers } = view;
  if (onTensors && onBuffers) return 'works on tensors or on memrefs, but has both';
  if (op.operands.length > 0 && !onTensors && !onBuffers) return 'needs a tensor or a memref among its operands';
  for (const { type } of op.operands) {
    if (type instanceof UnrankedTensorType || type instanceof UnrankedMemRefType)
      return `needs operands of known rank, not ${type}`;
  }
  return checkResults(op, view.inits) ?? checkMaps(view) ?? checkExtents(view) ?? checkBody(view);
}

function checkMaps(view: StructuredOp): string | undefined {
  const { op, maps, numLoops } = view;
  if (maps.length !== op.operands.length)
    return `has ${counted(op.operands.length, 'operand')} but ${counted(maps.length, 'indexing map')}`;
  for (let i = 0; i < maps.length; i++) {
    const map = maps[i];
    const rank = operandShape(op.operands[i]).length;
    if (map.numSymbols > 0) return `has symbols in indexing map ${i}, which may use only the loops`;
    if (map.numDims !== numLoops)
      return `has ${counted(numLoops, 'loop')}, but indexing map ${i} takes ${counted(map.numDims, 'dimension')}`;
    if (map.numResults !== rank)
      return `indexes operand ${i}, of rank ${rank}, with ${counted(map.numResults, 'expression')}`;
  }
  for (let loop = 0; loop < numLoops; loop++) {
    if (maps.every((map) => map.resultOfDim(loop) === undefined))
      return `cannot tell how long loop ${loop} runs: no operand is indexed by d${loop} alone`;
  }
  return undefined;
}

function checkExtents(view: StructuredOp): string | undefined {
  const ranges = view.staticLoopRanges;
  if (ranges.some(isDynamic)) return undefined;
  for (let i = 0; i < view.maps.length; i++) {
    const shape = operandShape(view.op.operands[i]);
    for (let dim = 0; dim < shape.length; dim++) {
      const size = shape[dim];
      const result = view.maps[i].results[dim];
      if (isDynamic(size) || size === 0 || (result.kind === 'dim' && ranges[result.position] === size)) continue;
      const problem = checkExtent(result, ranges, size, `dimension ${dim} of operand ${i}`);
      if (problem) return problem;
    }
  }
  return undefined;
}

/** Compares a static size with what the first and the last iteration touch. */
function checkExtent(result: AffineExpr, ranges: readonly number[], size: number, where: string): string | undefined {
  const corners = [ranges.map(() => 0n), ranges.map((count) => BigInt(count - 1))];
  const [first, last] = corners.map((corner) => result.evaluate(corner));
  if (first === undefined || last === undefined) return `indexes ${where} with ${result}, which has no value`;
  if (min(first, last) < 0n) return `indexes ${where} with ${result}, which goes below zero`;
  const reach = Number(max(first, last)) + 1;
  const fits = result.asDim() === undefined ? reach <= size : reach === size;
  return fits ? undefined : `has loops that span ${counted(reach, 'element')} in ${where}, whose size is ${size}`;
}

function checkBody({ op }: StructuredOp): string | undefined {
  const wanted = op.operands.map(payloadType);
  const { argTypes } = op.regions[0];
  return sameElements(argTypes, wanted)
    ? undefined
    : `needs a body that takes an element of each operand, (${wanted.join(', ')}), not (${argTypes.join(', ')})`;
}
