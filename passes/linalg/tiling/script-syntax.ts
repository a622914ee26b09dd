/** What the steps that take lists of sizes share. */
import { opHandleOrParam, type TransformState } from '../../../dialects/transform/index.ts';
import {
  camelCase,
  counted,
  DenseArrayAttr,
  DYNAMIC,
  fail,
  intArrayProp,
  intProp,
  isDynamic,
  listProp,
  type Mixed,
  mergeSizes,
  type Operation,
  type Syntax,
  type Value,
  variadic,
} from '../../../ir/index.ts';

export const sizeHandles = variadic(opHandleOrParam);
export const staticSizes = intArrayProp().orElse([]);
export const numberList = listProp(intProp()).withDefault([]);

export const SIGNATURE = "attr-dict ':' functional-type(operands, results)";

export const NOT_STRUCTURED = 'the target is not a structured op';

/** `[%a, 4]` as the fields `($handles, $numbers)`. With a third field, `*(%packed)` may stand in its place. */
export const sizeList: Syntax = {
  parse(p, draft, [handles, numbers, packed]) {
    if (packed && p.accept('*')) {
      draft.refer(
        packed,
        p.enclosed('(', () => p.operand()),
      );
      draft.set({ [camelCase(numbers)]: [] });
      return;
    }
    const items = p.mixedList();
    draft.refer(
      handles,
      items.filter((item) => typeof item !== 'number'),
    );
    draft.set({ [camelCase(numbers)]: items.map((item) => (typeof item === 'number' ? item : DYNAMIC)) });
  },
  print(out, op, [handles, numbers, packed]) {
    const valuesIn = (field: string): Value[] => op.usesOf(field).map(({ value }) => value);
    const statics = op.getAttr(numbers);
    if (packed && valuesIn(packed).length > 0) out.write(`*(${out.values(valuesIn(packed))})`);
    else
      out.write(
        `[${out.mixed(mergeSizes(statics instanceof DenseArrayAttr ? statics.values : [], valuesIn(handles)))}]`,
      );
  },
};

/** `[%a, 4, [8]]` as the fields `($handles, $numbers, $scalable_flags)`. */
export const scalableSizeList: Syntax = {
  parse(p, draft, [handles, numbers, flags]) {
    const size = (): ReturnType<typeof p.operand> | number => (p.atOperand ? p.operand() : p.integer());
    const items = p.list('[', () => ({ isScalable: p.at('['), size: p.at('[') ? p.enclosed('[', size) : size() }));
    draft.refer(
      handles,
      items.flatMap(({ size }) => (typeof size === 'number' ? [] : size)),
    );
    draft.set({
      [camelCase(numbers)]: items.map(({ size }) => (typeof size === 'number' ? size : DYNAMIC)),
      [camelCase(flags)]: items.map(({ isScalable }) => isScalable),
    });
  },
  print(out, op, [handles, numbers, flags]) {
    const [statics, scalable] = [numbers, flags]
      .map((name) => op.getAttr(name))
      .map((attr) => (attr instanceof DenseArrayAttr ? attr.values : []));
    const sizes = mergeSizes(
      statics,
      op.usesOf(handles).map(({ value }) => value),
    );
    out.write(`[${sizes.map((size, i) => (scalable[i] ? `[${out.mixed([size])}]` : out.mixed([size]))).join(', ')}]`);
  },
};

export function checkSizeList(numbers: readonly number[], handles: readonly Value[]): string | undefined {
  const wanted = numbers.filter(isDynamic).length;
  return wanted === handles.length
    ? undefined
    : `has ${counted(wanted, 'dynamic size')}, but ${counted(handles.length, 'handle')} for them`;
}

/** The sizes for one of the step's targets. A handle stands for one size in all, or for one size for each target. */
export function sizesFor(
  state: TransformState,
  step: Operation,
  target: number,
  numbers: readonly number[],
  handles: readonly Value[],
): Mixed[] {
  return mergeSizes(numbers, handles).map((item) => {
    if (typeof item === 'number') return item;
    const sizes = state.sizes(item);
    return (
      sizes[sizes.length === 1 ? 0 : target] ??
      fail(step, `'${step.name}' has ${counted(sizes.length, 'size')} in a handle, and none for target #${target}`)
    );
  });
}
