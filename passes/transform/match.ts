import { Structured } from '../../dialects/linalg/index.ts';
import { defineTransformOp, opHandle } from '../../dialects/transform/index.ts';
import {
  anyType,
  dictionaryProp,
  i32,
  Loop,
  listProp,
  type Operation,
  oneOf,
  sameElements,
  stringProp,
  typeProp,
  typesOf,
  withTraits,
} from '../../ir/index.ts';
import { Tileable } from '../linalg/tiling/interface.ts';

/** The interfaces that a script can match by name. Later dialects say which ops have them. */
export const matchableInterfaces = new Map<string, { matches(op: Operation): boolean }>([
  ['LoopLikeInterface', Loop],
  ['LinalgOp', Structured],
  ['TilingInterface', Tileable],
]);

defineTransformOp('transform.structured.match', {
  summary: 'The ops within one target that have a given name, interface, attributes and types.',
  operands: { target: opHandle },
  results: { result: opHandle },
  props: {
    ops: listProp(stringProp).optional(),
    interface: oneOf(['LinalgOp', 'TilingInterface', 'LoopLikeInterface'], i32).optional(),
    op_attrs: dictionaryProp.optional(),
    filter_result_type: typeProp(anyType).optional(),
    filter_operand_types: listProp(typeProp(anyType)).optional(),
  },
  format: `('ops' '{' $ops^ '}')? ('interface' '{' $interface^ '}')? ('attributes' $op_attrs^)?
    ('filter_result_type' '=' $filter_result_type^)? ('filter_operand_types' '=' $filter_operand_types^)?
    'in' $target attr-dict ':' functional-type($target, results)`,
  isQuery: true,
  applyToEach(target, { ops, interface: wanted, opAttrs, filterResultType, filterOperandTypes: types }) {
    const hasOperandTypes = ({ operands }: Operation): boolean =>
      !types ||
      (types.length === 1 ? operands.every(({ type }) => type === types[0]) : sameElements(typesOf(operands), types));
    const matches = (op: Operation): boolean =>
      (!ops || ops.includes(op.name)) &&
      (!wanted || matchableInterfaces.get(wanted)?.matches(op) === true) &&
      (!opAttrs || opAttrs.entries.every(([name, value]) => op.getAttr(name) === value)) &&
      (!filterResultType || sameElements(typesOf(op.results), [filterResultType])) &&
      hasOperandTypes(op);
    return [target.findAll(withTraits()).filter(matches)];
  },
});
