import * as tosa from '../../../../dialects/tosa/index.ts';
import { shapeAttr } from '../../../../dialects/tosa/types.ts';
import { before, i1, isDynamic, Region, SymbolTable, TensorType, TypeAttr, upgrades } from '../../../../ir/index.ts';
import { alsoRead } from '../define.ts';
import { upgrade } from './old-op.ts';

import './elementwise.ts';
import './layout.ts';
import './windows.ts';

upgrade([tosa.Const, tosa.ConstShape], ['value'], (old) => old.rename('value', 'values'));

upgrade(tosa.Custom, ['identifier', 'config'], (old) => {
  old.rename('identifier', 'operator_name');
  old.rename('config', 'domain_name');
});

// It did not show the condition's type, nor a terminator that yields nothing.
alsoRead(tosa.If, (p, draft) => {
  const region = (): Region => {
    const read = p.region();
    draft.ensureTerminator(read, tosa.Yield);
    return read;
  };
  const condition = p.operand();
  draft.refer('condition', condition, condition.name.values?.[condition.index]?.type ?? TensorType.get([], i1));
  draft.set({ outputList: p.arrowTypes(), thenGraph: region() });
  const elseGraph = p.accept('else') ? region() : new Region();
  draft.ensureTerminator(elseGraph, tosa.Yield);
  draft.set({ elseGraph }).addAttrs(p.attrDict());
});

upgrades.names.set('tosa.variable.read', 'tosa.variable_read').set('tosa.variable.write', 'tosa.variable_write');

// It was no symbol, stood where it was first needed, and had the whole tensor's type.
upgrade(tosa.Variable, ['name'], (old, op) => {
  old.rename('name', 'sym_name');
  const type = op.getAttr('type');
  if (!op.getAttr('var_shape') && type instanceof TypeAttr && type.value instanceof TensorType) {
    op.setAttr('var_shape', shapeAttr(type.value.shape.map((size) => (isDynamic(size) ? -1 : size))));
    op.setAttr('type', TypeAttr.get(type.value.element));
  }
  let outermost = op;
  while (outermost.parentOp && !outermost.parentOp.has(SymbolTable)) outermost = outermost.parentOp;
  if (outermost !== op && outermost.block) old.rw.move(op, before(outermost));
});
