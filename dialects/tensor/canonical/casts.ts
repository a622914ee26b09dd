import {
  canonical,
  cloneRegion,
  DestinationStyle,
  isTensorType,
  Loop,
  mayHaveSameShape,
  type Operation,
  QualifiesBody,
  similarOp,
  type Type,
  takeRegion,
  type Value,
} from '../../../ir/index.ts';
import { Bitcast, Cast, castTo, uncast } from '../casts.ts';
import { joinTypes } from '../shapes.ts';

/** bitcast (bitcast x)  =>  bitcast x */
canonical('merge-tensor-bitcasts', Bitcast, {
  match(op) {
    const inner = op.source.producer(Bitcast);
    if (!inner) return 'the source is not a bitcast';
    return mayHaveSameShape(inner.source.type, op.dest.type) ? inner : 'the outer shapes differ';
  },
  rewrite: ({ source }, rw, op) => rw.create(Bitcast, { source, dest: op.dest.type }),
});

/** cast (cast x)  =>  cast x */
canonical('merge-tensor-casts', Cast, {
  match(op) {
    const source = op.source.producer(Cast)?.source;
    if (!source) return 'the source is not a cast';
    const ends = joinTypes(source.type, op.dest.type);
    if (!ends) return 'the outer shapes differ';
    return joinTypes(ends, op.source.type) === ends ? source : 'the type in between promises more than the others';
  },
  rewrite: (source, rw, op) => rw.create(Cast, { source, dest: op.dest.type }),
});

/** Their operands and properties depend on each other's static sizes, so they have cast patterns of their own. */
const SHAPE_SENSITIVE = ['tensor.insert_slice', 'linalg.pack', 'linalg.unpack'];

function isValidOn(op: Operation, operands: readonly Value[], types: readonly Type[]): boolean {
  const trial = similarOp(
    op,
    operands,
    types,
    op.regions.map((region) => cloneRegion(region)),
  );
  const problem = op.def.spec.verify?.(trial);
  trial.erase();
  return !problem;
}

/** op ins(cast x) outs(cast y)  =>  cast (op ins(x) outs(y)) */
canonical('absorb-casts-into-destination-style', DestinationStyle, {
  match(op) {
    if (!op.operands.some(uncast)) return 'no operand is a cast that forgets sizes';
    if (Loop.of(op) || SHAPE_SENSITIVE.includes(op.name)) return 'the op handles casts itself';
    if (op.parentOp?.has(QualifiesBody)) return 'no cast can stand beside the op';
    const inits = DestinationStyle.of(op)?.inits;
    if (!inits) return 'the op has no destinations';
    const operands = op.operands.map((operand) => uncast(operand) ?? operand);
    const types = inits.map((init) => operands[init.index].type).filter(isTensorType);
    return isValidOn(op, operands, types) ? { operands, types } : 'the op needs the shapes as they are written';
  },
  rewrite({ operands, types }, rw, op) {
    const refined = rw.insert(similarOp(op, operands, types, op.regions.map(takeRegion)));
    return refined.results.map((result, i) => castTo(rw, result, op.results[i].type));
  },
});
