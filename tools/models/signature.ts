/** The names and element types of a function's tensors, which the IR of a model keeps in attributes. */
import type { InputPort } from '../../frontends/onnx/feeds.ts';
import { ALL_TYPES, type DataType } from '../../frontends/onnx/file/data-types.ts';
import {
  ArrayAttr,
  DictionaryAttr,
  didYouMean,
  FunctionLike,
  fail,
  IntegerType,
  i64,
  index,
  isArrayType,
  isDynamic,
  lookupSymbol,
  type ModuleOp,
  type Operation,
  StringAttr,
  type Type,
  UnitAttr,
} from '../../ir/index.ts';
import { asStored } from '../../runtime/calling/surface-of.ts';

/** As other importers name arguments and results. */
const NAME = 'ml_program.identifier';
/** Integers in the IR have no sign. */
const UNSIGNED = 'onnx.unsigned';

export interface Named {
  readonly name: string;
  readonly type: DataType;
}

export function labelPorts(fn: Operation, inputs: readonly Named[], outputs: readonly Named[]): void {
  function label({ name, type }: Named): DictionaryAttr {
    const attrs = DictionaryAttr.empty.with(NAME, StringAttr.get(name));
    return type.kind === 'unsigned' ? attrs.with(UNSIGNED, UnitAttr.instance) : attrs;
  }
  if (inputs.length > 0) fn.setAttr('arg_attrs', ArrayAttr.get(inputs.map(label)));
  fn.setAttr('res_attrs', ArrayAttr.get(outputs.map(label)));
}

function dataTypeFor(element: Type, isUnsigned: boolean): DataType | undefined {
  const bits = element instanceof IntegerType ? IntegerType.get(element.width) : element === index ? i64 : element;
  const isWanted = isUnsigned || (element instanceof IntegerType && element.signedness === 'unsigned');
  return ALL_TYPES.find((type) => type.element === bits && (type.kind === 'unsigned') === isWanted);
}

/** One with no name goes by its position. */
export function portsOf(module: ModuleOp, entry: string): Record<'inputs' | 'outputs', InputPort[]> {
  const op = lookupSymbol(module, entry);
  const view = FunctionLike.of(op);
  if (!op || !view) {
    const names = module.body.entry.ops.flatMap((other) => FunctionLike.of(other)?.name ?? []);
    fail(op ?? module, `there is no function @${entry}${didYouMean(entry, names)}`);
  }
  const ports = (types: readonly Type[], attrs: readonly DictionaryAttr[] = []): InputPort[] =>
    types.map((array, i) => {
      const type = isArrayType(array) && dataTypeFor(asStored(array.element, true), attrs[i]?.has(UNSIGNED) ?? false);
      if (!isArrayType(array) || !type) fail(op, `@${entry} passes ${array}, and only arrays of numbers can be files`);
      const name = attrs[i]?.get(NAME);
      const dims = array.shape.map((size) => (isDynamic(size) ? '' : size));
      return { name: name instanceof StringAttr ? name.value : `${i}`, type, dims, isOptional: false };
    });
  return { inputs: ports(view.inputs, view.argAttrs), outputs: ports(view.results, view.resAttrs) };
}
