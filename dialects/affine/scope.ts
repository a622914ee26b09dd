/** Which values may stand for the dims and symbols of a map. Ops are told by name, since all of them ask. */
import {
  AffineScope,
  type ArrayType,
  constantIndex,
  IsolatedFromAbove,
  index,
  isArrayType,
  isDynamic,
  isEffectFree,
  isPure,
  type Operation,
  type Region,
  Speculatable,
  type Value,
} from '../../ir/index.ts';

/** The region around `op` that belongs to a function or the like. */
export function scopeOf(op: Operation): Region | undefined {
  let inner = op;
  while (inner.parentOp && !inner.parentOp.has(AffineScope)) inner = inner.parentOp;
  return inner.parentOp && inner.parentRegion;
}

export function isTopLevel(value: Value): boolean {
  return value.block?.parentOp?.has(AffineScope) ?? false;
}

/** The value belongs to an `affine.for` or `affine.parallel`, and counts its iterations. */
export function isInductionVariable(value: Value): boolean {
  const owner = value.argumentOf?.parentOp?.name;
  return owner === 'affine.parallel' || (owner === 'affine.for' && value.index === 0);
}

function isDefinedInOrAbove(value: Value, scope: Region | undefined): boolean {
  for (let region = scope; region; region = region.op?.has(IsolatedFromAbove) ? undefined : region.op?.parentRegion)
    if (value.block?.region === region) return true;
  return false;
}

// The memref and tensor dialects import this one, so their ops are known here by name.
const isDimOp = (op: Operation): boolean => op.name === 'memref.dim' || op.name === 'tensor.dim';

function dynamicSizesOf(op: Operation): readonly Value[] | undefined {
  if (op.name === 'memref.alloc') return op.usesOf('dynamicSizes').map((use) => use.value);
  if (op.name === 'memref.view' || op.name === 'memref.subview') return op.usesOf('sizes').map((use) => use.value);
  return undefined;
}

/** The values that decide what a `dim` op gives; undefined if they cannot be told. */
function inputsOfDim({ operands: [shaped, position] }: Operation): readonly Value[] | undefined {
  if (isTopLevel(shaped)) return [];
  let source = shaped;
  while (source.op?.name === 'memref.cast' && isArrayType(source.op.operands[0].type)) source = source.op.operands[0];
  const sizes = source.op && dynamicSizesOf(source.op);
  const dim = constantIndex(position);
  if (!sizes || dim === undefined || !isArrayType(source.type)) return undefined;
  return sizeAt(source.type, dim, sizes);
}

function sizeAt(type: ArrayType, dim: number, dynamicSizes: readonly Value[]): readonly Value[] | undefined {
  if (dim < 0 || dim >= type.rank) return undefined;
  if (!isDynamic(type.shape[dim])) return [];
  const position = type.dynamicDims.indexOf(dim);
  return dynamicSizes.slice(position, position + 1);
}

/** Follows `inputsOf` from `start`, and says whether it always had an answer. */
function holdsThroughout(start: Value, inputsOf: (value: Value) => readonly Value[] | undefined): boolean {
  const reached = new Set([start]);
  for (const value of reached) {
    const inputs = value.type === index ? inputsOf(value) : undefined;
    if (!inputs) return false;
    for (const input of inputs) reached.add(input);
  }
  return true;
}

function ownScope(value: Value): Region | undefined {
  if (value.op) return scopeOf(value.op);
  return isTopLevel(value) ? value.block?.region : undefined;
}

/** The value is the same throughout one run of `scope`, which by default is the one around it. */
export function isValidSymbol(value: Value, scope = ownScope(value)): boolean {
  return holdsThroughout(value, (input) => {
    if (input.constant || isDefinedInOrAbove(input, scope)) return [];
    if (!input.op) return undefined;
    if (isDimOp(input.op)) return inputsOfDim(input.op);
    // An op that may fault is a function of its operands all the same.
    if (!input.op.has(Speculatable) && !isPure(input.op)) return undefined;
    if (!isEffectFree(input.op)) return undefined;
    return [...input.op.operands, ...input.op.regions.flatMap((region) => region.captures)];
  });
}

const INDEX_ARITHMETIC = new Set(['affine.apply', 'affine.delinearize_index', 'affine.linearize_index']);

/** The value is an affine function of symbols and of the variables of affine loops. */
export function isValidDim(value: Value, scope = ownScope(value)): boolean {
  return holdsThroughout(value, (input) => {
    if (input.op && INDEX_ARITHMETIC.has(input.op.name) && !isDefinedInOrAbove(input, scope)) return input.op.operands;
    return isInductionVariable(input) || isValidSymbol(input, scope) ? [] : undefined;
  });
}

/** What is wrong with the operands that `op` gives to a map or set with this many dims. */
export function checkInputs(op: Operation, operands: readonly Value[], numDims: number): string | undefined {
  const scope = scopeOf(op);
  for (const [i, operand] of operands.entries()) {
    if (i >= numDims && !isValidSymbol(operand, scope))
      return `needs a value that is fixed throughout the function for symbol ${i - numDims}`;
    if (i < numDims && !isValidDim(operand, scope))
      return `needs an affine function of loop variables and symbols for dim ${i}`;
  }
  return undefined;
}
