import { canonical, isEffectFree, Mapping, TensorType } from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { Cast } from '../casts.ts';
import { Generate } from '../creation.ts';
import { Extract } from '../elements.ts';

/** extract (cast x)[i]  =>  extract x[i] */
canonical('extract-of-tensor-cast', Extract, {
  match(op) {
    const source = op.tensor.producer(Cast)?.source;
    return source?.is(TensorType) ? source : 'the tensor is not a cast of a ranked one';
  },
  rewrite: (tensor, rw, op) => rw.create(Extract, { tensor, indices: op.indices }),
});

/** extract (index_cast x)[i]  =>  index_cast (extract x[i]) */
canonical('extract-of-index-cast', Extract, {
  match: (op) => op.tensor.producer(arith.IndexCast) ?? 'the tensor is not an index_cast',
  rewrite(cast, rw, op) {
    const element = rw.emit(Extract, { tensor: cast.in, indices: op.indices });
    return rw.create(arith.IndexCast, { in: element, out: op.result.type });
  },
});

/** extract (generate { body })[i]  =>  body(i) */
canonical('extract-of-generate', Extract, {
  match(op) {
    const generate = op.tensor.producer(Generate);
    if (!generate) return 'the tensor is not a generate';
    return isEffectFree(generate) ? generate.body.entry : 'the body touches memory';
  },
  rewrite(body, rw, op) {
    const mapping = new Mapping(body.args, op.indices);
    for (const inner of body.bodyOps) rw.clone(inner, mapping);
    return mapping.getAll(body.terminator.operands);
  },
});
