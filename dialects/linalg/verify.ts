/** The checks that hold for every structured op, and for every op that writes into inits. */
import {
  counted,
  isDynamic,
  isMemRefType,
  isTensorType,
  max,
  min,
  type Operation,
  range,
  sameElements,
  typesOf,
  UnrankedMemRefType,
  UnrankedTensorType,
  type Value,
} from '../../ir/index.ts';
import { operandShape, payloadType, type StructuredOp, tensorTypesOf } from './structured.ts';

export function checkResults(op: Operation, inits: readonly Value[]): string | undefined {
  const odd = inits.find(({ type }) => !isTensorType(type) && !isMemRefType(type));
  if (odd) return `needs tensors or memrefs as its outs, not ${odd.type}`;
  const [found, wanted] = [typesOf(op.results), tensorTypesOf(inits)];
  return sameElements(found, wanted)
    ? undefined
    : `needs a result for each tensor among its outs, (${wanted.join(', ')}), but has (${found.join(', ')})`;
}

export function checkStructured(view: StructuredOp): string | undefined {
  if (view.onTensors && view.onBuffers) return 'works on tensors or on memrefs, but has both';
  if (view.op.operands.length > 0 && !view.onTensors && !view.onBuffers)
    return 'needs a tensor or a memref among its operands';
  const unranked = view.op.operands.find(
    ({ type }) => type instanceof UnrankedTensorType || type instanceof UnrankedMemRefType,
  );
  if (unranked) return `needs operands of known rank, not ${unranked.type}`;
  return checkResults(view.op, view.inits) ?? checkMaps(view) ?? checkExtents(view) ?? checkBody(view);
}

function checkMaps(view: StructuredOp): string | undefined {
  const { op, maps, numLoops } = view;
  if (maps.length !== op.operands.length)
    return `has ${counted(op.operands.length, 'operand')} but ${counted(maps.length, 'indexing map')}`;
  for (const [i, map] of maps.entries()) {
    const rank = operandShape(op.operands[i]).length;
    if (map.numSymbols > 0) return `has symbols in indexing map ${i}, which may use only the loops`;
    if (map.numDims !== numLoops)
      return `has ${counted(numLoops, 'loop')}, but indexing map ${i} takes ${counted(map.numDims, 'dimension')}`;
    if (map.numResults !== rank)
      return `indexes operand ${i}, of rank ${rank}, with ${counted(map.numResults, 'expression')}`;
  }
  const unbounded = range(numLoops).find((loop) => maps.every((map) => map.resultOfDim(loop) === undefined));
  return unbounded === undefined
    ? undefined
    : `cannot tell how long loop ${unbounded} runs: no operand is indexed by d${unbounded} alone`;
}

/** Compares each static size with what the first and the last iteration touch. */
function checkExtents(view: StructuredOp): string | undefined {
  const ranges = view.staticLoopRanges;
  if (ranges.some(isDynamic)) return undefined;
  const corners = [ranges.map(() => 0n), ranges.map((size) => BigInt(size - 1))];
  for (const [i, map] of view.maps.entries()) {
    for (const [dim, size] of operandShape(view.op.operands[i]).entries()) {
      if (isDynamic(size) || size === 0) continue;
      const result = map.results[dim];
      if (result.kind === 'dim' && ranges[result.position] === size) continue;
      const [first, last] = corners.map((corner) => result.evaluate(corner));
      const where = `dimension ${dim} of operand ${i}`;
      if (first === undefined || last === undefined) return `indexes ${where} with ${result}, which has no value`;
      if (min(first, last) < 0n) return `indexes ${where} with ${result}, which goes below zero`;
      const reach = Number(max(first, last)) + 1;
      if (result.asDim() === undefined ? reach > size : reach !== size)
        return `has loops that span ${counted(reach, 'element')} in ${where}, whose size is ${size}`;
    }
  }
  return undefined;
}

function checkBody({ op, body }: StructuredOp): string | undefined {
  const [found, wanted] = [typesOf(body.args), op.operands.map(payloadType)];
  return sameElements(found, wanted)
    ? undefined
    : `needs a body that takes an element of each operand, (${wanted.join(', ')}), not (${found.join(', ')})`;
}
