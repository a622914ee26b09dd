import * as func from '../../../api/dialects/func.ts';
import * as scf from '../../../api/dialects/scf.ts';
import * as vector from '../../../api/dialects/vector.ts';
import {
  Builder,
  definePass,
  endOf,
  FunctionType,
  lookupSymbol,
  type Operation,
  parseAttributeText,
  pattern,
  rewriteOnce,
  similarOp,
  typesOf,
  VectorType,
  withTraits,
} from '../../../api/index.ts';

const IN_LIBM = /^math\.(a?(sin|cos|tan)h?|atan2|exp(2|m1)?|log(2|10|1p)?|powf|cbrt|erf)$/;

export const isLibraryCall = ({ name }: Pick<Operation, 'name'>): boolean => IN_LIBM.test(name);

function defineHelper(b: Builder, symName: string, op: Operation, type: VectorType): void {
  const inputs = typesOf(op.operands);
  const body = b.region(inputs, (args) => {
    const loop = scf.forLoop(b, { lower: 0, upper: type.dims[0].min, step: 1, inits: [args[0]] }, (lane, [done]) => {
      const scalars = args.map((arg) => vector.extract(b, arg, [lane]));
      return [vector.insert(b, b.insert(similarOp(op, scalars, [type.element])).results[0], done, [lane])];
    });
    b.create(func.Return, { operands: loop.results });
  });
  const functionType = FunctionType.get(inputs, [type]);
  const helper = b.create(func.Func, { symName, functionType, body, symVisibility: 'private', noInline: true });
  helper.setAttr('llvm.linkage', parseAttributeText('#llvm.linkage<internal>'));
}

/** LLVM would spell out a call for each lane at each use, which takes long to compile and crowds the loop's registers. */
export const outlineLibraryCalls = definePass('outline-vector-libm-calls', {
  summary: 'Moves each maths op on vectors that needs libm into a function that all its uses share.',
  creates: ['func', 'scf', 'vector'],
  run(root) {
    /** math.sin %v  =>  call @math.sin.8xf64(%v) */
    const outline = pattern('outline-libm-call', withTraits(), {
      match: ({ name, results: [result] }) =>
        isLibraryCall({ name }) && result.is(VectorType) && result.type.rank === 1
          ? result
          : 'it is no libm call on a vector',
      rewrite({ type }, rw, op) {
        const callee = `${op.name}.${type.dims[0].min}x${type.element}`;
        if (!lookupSymbol(root, callee)) defineHelper(new Builder(endOf(root.regions[0].entry)), callee, op, type);
        return rw.create(func.Call, { callee, operands: op.operands, results: [type] });
      },
    });
    rewriteOnce(root, [outline]);
  },
});
