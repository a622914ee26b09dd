/** Functions that are passed around as values, and take or give tensors. */

import * as func from '../../dialects/func/index.ts';
import { FunctionType, isTensorType, type Operation, type Rewriter, type Type } from '../../ir/index.ts';
import { boundaryType } from './ops/func.ts';
import type { BufferizeOptions } from './options.ts';

/** Gives every function value within `root` the type that its function has on buffers. */
export function retypeFunctionValues(rw: Rewriter, root: Operation, options: BufferizeOptions): void {
  const retyped = (type: Type): Type => (type instanceof FunctionType ? mapTypes(type, onBuffers) : type);
  const onBuffers = (type: Type): Type => (isTensorType(type) ? boundaryType(type, options) : retyped(type));
  root.walk((op) => {
    const args = op.regions.flatMap((region) => region.blocks.flatMap((block) => block.args));
    for (const value of [...op.results, ...args]) {
      const type = retyped(value.type);
      if (type !== value.type) rw.modify(op, () => value.setType(type));
    }
    if (!op.is(func.Func)) return;
    const functionType = mapTypes(op.functionType, retyped);
    if (functionType !== op.functionType) rw.update(op, { functionType });
  });
}

const mapTypes = ({ inputs, results }: FunctionType, map: (type: Type) => Type): FunctionType =>
  FunctionType.get(inputs.map(map), results.map(map));
