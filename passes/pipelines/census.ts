/** The names by which passes speak of what the IR holds: ops, dialects, and a few kinds of values. */
import * as llvm from '../../dialects/llvm/index.ts';
import * as quant from '../../dialects/quant/index.ts';
import {
  type AnyOpDef,
  dialectNameOf,
  Elementwise,
  elementTypeOf,
  FloatType,
  FunctionLike,
  isTensorType,
  MemRefType,
  type Operation,
  type Type,
  typesOf,
} from '../../ir/index.ts';

const ELEMENTWISE = 'elementwise ops on tensors';

const isElementwiseOnTensors = (op: Operation): boolean =>
  op.has(Elementwise) && op.results.length > 0 && isTensorType(op.results[0].type);

/** The names by which a pass can say that it removes `op`. Any op on tensors goes with the tensor dialect. */
export function namesOf(op: Operation): string[] {
  const signature = FunctionLike.of(op);
  const types = signature ? [...signature.inputs, ...signature.results] : typesOf([...op.operands, ...op.results]);
  const names = [op.name, dialectNameOf(op.name)];
  return types.some(isTensorType) ? [...names, 'tensor', ...(isElementwiseOnTensors(op) ? [ELEMENTWISE] : [])] : names;
}

/** How many ops there are of each name and dialect. A kind of value counts as one. */
export type Census = ReadonlyMap<string, number>;

export function takeCensus(root: Operation): Census {
  const defs = new Map<AnyOpDef, number>();
  const types = new Set<Type>();
  const census = new Map<string, number>();
  root.walk((op) => {
    defs.set(op.def, (defs.get(op.def) ?? 0) + 1);
    for (const { type } of op.results) types.add(type);
    if (isElementwiseOnTensors(op)) census.set(ELEMENTWISE, 1);
    const signature = op.regions.length > 0 ? FunctionLike.of(op) : undefined;
    if (signature) for (const type of [...signature.inputs, ...signature.results]) types.add(type);
  });
  for (const type of types) {
    const element = elementTypeOf(type);
    if (isTensorType(type)) census.set('tensor', 1);
    if (type instanceof MemRefType && !type.strided) census.set('tiled layouts', 1);
    if (quant.anyQuantized.test(element)) census.set('quant', 1);
    if (element instanceof FloatType && !llvm.floatName(element)) census.set('small floats', 1);
  }
  for (const [def, count] of defs)
    for (const name of [def.name, dialectNameOf(def.name)]) census.set(name, (census.get(name) ?? 0) + count);
  return census;
}
