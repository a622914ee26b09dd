import type { Mixed } from '../define/fields.ts';
import { defineInterface } from '../define/interface.ts';
import type { Use, Value } from '../graph/value.ts';
import type { Builder } from '../rewrite/builder.ts';

/** An op that writes into operands that it is given. On tensors, result `i` is the new contents of `inits[i]`. */
export interface DestinationStyleView {
  readonly inits: readonly Use[];
}

/** An op that writes into operands that it is given, as linalg's `outs` are. */
export const DestinationStyle = defineInterface<DestinationStyleView>('DestinationStyle');

/** An op whose first result is a view of the same memory as `source`. */
export const ViewLike = defineInterface<{ readonly source: Value }>('ViewLike');

/** An op that can give the sizes of its results from its operands alone. */
export interface ResultShapesView {
  /** Builds the sizes of a shaped result. A size that is static in the type comes back as a number. */
  sizesOf(builder: Builder, result: Value): readonly Mixed[];
}

/** An op that can build the sizes of its results, which folds `tensor.dim` of them. */
export const ResultShapes = defineInterface<ResultShapesView>('ResultShapes');

/** An op that picks one of two values. */
export interface SelectView {
  readonly condition: Value;
  readonly ifTrue: Value;
  readonly ifFalse: Value;
}

/** An op that picks one of two values by a condition. */
export const SelectLike = defineInterface<SelectView>('SelectLike');
