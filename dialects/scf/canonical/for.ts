import {
  before,
  canonical,
  DestinationStyle,
  type Operation,
  startOf,
  typesOf,
  type Value,
} from '../../../ir/index.ts';
import * as tensor from '../../tensor/index.ts';
import { carriedBy, For } from '../for.ts';
import { If } from '../if.ts';
import { tripCountOf } from '../trip-count.ts';
import { yieldedBy } from '../yield.ts';

/** A loop of no iteration  =>  its inits.  Of one  =>  its body.  Of more, that only yields outer values  =>  those. */
canonical('drop-trivial-loop', For, {
  match(op) {
    const count = tripCountOf(op);
    if (count === undefined) return 'the trip count is not known';
    const { first, last } = op.body.entry;
    const repeatsItself = first === last && !yieldedBy(op.body).some((value) => op.encloses(value));
    return count <= 1n || repeatsItself ? { count } : 'the body does something more than once';
  },
  rewrite: ({ count }, rw, op) =>
    count === 0n ? op.initArgs : rw.inlineBody(op.body.entry, before(op), [op.lowerBound, ...op.initArgs]),
});

/** `value` is made from the tensor `origin` by ops that keep its sizes. */
export function keepsShape(value: Value, origin: Value): boolean {
  let current: Value | undefined = value;
  while (current?.op && current !== origin) {
    const op: Operation = current.op;
    const position: number = current.index;
    if (op.is(If)) return op.regions.every((region) => keepsShape(yieldedBy(region)[position], origin));
    if (op.is(For)) {
      const { init, arg, yielded } = carriedBy(op)[position];
      current = keepsShape(yielded.value, arg) ? init.value : undefined;
    } else current = op.is(tensor.Cast) ? op.source : DestinationStyle.of(op)?.inits[position]?.value;
  }
  return current === origin;
}

/** for iter_args(a = cast x) { ... }  =>  cast (for iter_args(b = x) { a = cast b ... }), if the sizes of `x` last */
canonical('carry-refined-tensor', For, {
  match(op) {
    for (const item of carriedBy(op)) {
      const source = tensor.uncast(item.init.value);
      if (!source || source.type === item.arg.type || !item.result.hasOneUse) continue;
      const { value } = item.yielded;
      if (keepsShape(value, item.arg) || tensor.uncast(value)?.type === source.type) return { ...item, source };
    }
    return 'no carried tensor is cast from a more static type that every iteration keeps';
  },
  rewrite({ arg, yielded, result, source }, rw, op) {
    const { type } = arg;
    const initArgs = op.initArgs.with(result.index, source);
    const loop = rw.recreate(op, { initArgs, results: typesOf(initArgs) });
    arg.setType(source.type);
    const loose = rw.at(startOf(loop.body.entry), () => tensor.castTo(rw, arg, type));
    rw.replaceUses(arg, loose, (use) => use.op !== loose.op);
    rw.setOperand(
      yielded,
      rw.at(before(yielded.op), () => tensor.castTo(rw, yielded.value, source.type)),
    );
    return loop.results.with(result.index, tensor.castTo(rw, loop.results[result.index], type));
  },
});
