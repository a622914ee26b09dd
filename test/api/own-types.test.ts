// A dialect of short lists of integers, written with the public API alone.
import { expect, test } from 'vitest';
import * as arith from '../../api/dialects/arith.ts';
import * as tensor from '../../api/dialects/tensor.ts';
import * as T from '../../api/index.ts';
import { Bufferizable, InliningRule, newBufferType, passThrough, structuralPatterns } from '../../api/passes.ts';
import { checkSemantics } from '../../runtime/checking/check-semantics.ts';

const { anyType, defineOp, FoldsConstants, i32, like, Pure, parseModule, printOp, runPasses, variadic } = T;
const membersOf = (value) => T.asInstance(T.Aggregate, value).members;

const Ints = T.defineType('own.ints', {
  parse: (p) => p.enclosed('<', () => p.integer()),
  spell: (count) => `<${count}>`,
  verify: (count) => (count > 0 ? undefined : `cannot hold ${count} integers`),
  fromConstant: (attr) => new T.Aggregate(attr.values.map(BigInt)),
  toConstant: (value) => T.DenseArrayAttr.ofIntegers(membersOf(value).map(Number)),
  sample: (sampler, count) => new T.Aggregate(T.range(count).map(() => sampler.valueOf(i32))),
});
const Constant = defineOp('own.constant', {
  props: { values: T.intArrayProp() },
  results: { result: Ints },
  traits: Pure,
  format: '$values',
  infer: ({ values }) => [Ints.get(values.length)],
  constant: ({ values }) => T.DenseArrayAttr.ofIntegers(values),
});
T.defineDialect('own', { materialize: (b, attr) => attr.values && b.create(Constant, { values: attr.values }) });
const Add = defineOp('own.add', {
  operands: { lhs: Ints, rhs: like('lhs') },
  results: { result: like('lhs') },
  traits: Pure | FoldsConstants,
  format: '$lhs `,` $rhs `:` type($lhs)',
  evaluate: ({ lhs, rhs }) => new T.Aggregate(membersOf(lhs).map((x, i) => i32.wrap(x + membersOf(rhs)[i]))),
});
const Sum = defineOp('own.sum', {
  operands: { input: Ints },
  results: { result: i32 },
  traits: Pure | FoldsConstants,
  format: '$input `:` type($input)',
  evaluate: ({ input }) => membersOf(input).reduce((a, b) => a + b),
});
const Once = defineOp('own.once', {
  operands: { inputs: variadic(anyType) },
  results: { results: variadic(anyType) },
  regions: { body: 'block' },
  evaluate: ({ inputs }, op, machine) => machine.run(op.body, inputs),
});
const Done = defineOp('own.done', { operands: { values: variadic(anyType) }, traits: T.ReturnLike });

function after(pipeline, text, options) {
  const module = parseModule(text);
  runPasses(module, pipeline, options);
  return printOp(module);
}

test.for([
  [() => T.parseTypeText('!own.ints<-4>'), '1:10: error: !own.ints cannot hold -4 integers'],
  [() => parseModule('%a = own.constant []'), /1:6: error: 'own.constant' needs .* cannot hold 0 integers/],
  [() => Ints.get(0), 'cannot hold 0 integers'],
  [() => T.TensorType.get([-4], i32), 'cannot have the size -4'],
  [() => T.MemRefType.get([1.5], i32), 'cannot have the size 1.5'],
  [() => T.MemRefType.get([2], i32, T.StridedLayoutAttr.get(0, [2, 1])), 'layout is for 2 dimensions'],
  [() => T.VectorType.get([0], i32), 'cannot have the size 0'],
  [() => T.VectorType.get([2], T.VectorType.get([2], i32)), 'cannot hold elements'],
  [() => T.IntegerType.get(-1), 'cannot have -1 bits'],
  [() => T.parseTypeText('vector<2x!transform.any_op>'), 'cannot hold elements'],
  [() => T.parseTypeText('vector<2x!llvm.struct<(i8)>>'), 'cannot hold elements'],
])('bad parameters are refused: %s', ([make, message]) => {
  expect(make).toThrow(message);
});

test('a conversion to a type that cannot exist names the op', () => {
  const types = new T.TypeConverter({ convert: (type) => (Ints.test(type) ? T.TensorType.get([-1], i32) : type) });
  const module = parseModule('\nfunc.func private @f(!own.ints<1>)');
  expect(() => T.convert(module, { types, patterns: structuralPatterns(types) })).toThrow(/2:1: error: .*size -1/);
});

test.for(['canonicalize', 'sccp'])('%s folds through the constants of a type', (pass) => {
  const folded = after(
    pass,
    `func.func @f() -> (!own.ints<2>, i32) {
      %a = own.constant [1, 20]
      %b = own.add %a, %a : !own.ints<2>
      %s = own.sum %b : !own.ints<2>
      return %b, %s : !own.ints<2>, i32
    }`,
  );
  expect(folded).toContain('own.constant [2, 40]');
  expect(folded).toContain('arith.constant 42');
  expect(folded).not.toContain('own.add');
});

test('made-up values of a type catch a wrong rewrite, and pass a right one', () => {
  const check = (name, rewrite) => {
    const pass = T.definePass(name, {
      summary: 'Rewrites sums.',
      run: (root) => T.rewriteOnce(root, [T.lowering(name, Add, rewrite)]),
    });
    const text = `func.func @f(%a: !own.ints<3>, %b: !own.ints<3>) -> !own.ints<3> {
      %c = own.add %a, %b : !own.ints<3>
      return %c : !own.ints<3>
    }`;
    const unchecked = (remark) => expect.fail(remark.message);
    return after([pass.with()], text, { instruments: [checkSemantics({ unchecked })] });
  };
  expect(check('own-swap', ({ lhs, rhs }, rw) => rw.emit(Add, { lhs: rhs, rhs: lhs }))).toContain('%arg1, %arg0');
  expect(() => check('own-drop', ({ lhs }) => lhs)).toThrow('changed the meaning of @f');
});

const types = new T.TypeConverter({
  convert: (type) => (Ints.test(type) ? T.range(type.params).map(() => i32) : type),
});
const add = (rw, lhs, rhs) => rw.emit(arith.AddI, { lhs, rhs });
const patterns = [
  ...structuralPatterns(types),
  passThrough(types, T.anyOp(Once, Done)),
  T.lowering('constant', Constant, (op, rw) => rw.replaceWithParts(op, [op.values.map((x) => rw.constant(x, i32))])),
  T.lowering('sum', Sum, (op, rw) => rw.convertedParts(op.input).reduce((a, b) => add(rw, a, b))),
  T.lowering('add', Add, (op, rw) =>
    rw.replaceWithParts(op, [rw.convertedParts(op.lhs).map((x, i) => add(rw, x, rw.convertedParts(op.rhs)[i]))]),
  ),
];

/** Each makes %r from %a. */
const CARRIERS = {
  'affine.for': `%r = affine.for %i = 0 to %n iter_args(%x = %a) -> !t {
    %y = own.add %x, %x : !t
    affine.yield %y : !t }`,
  'affine.if': `%r = affine.if affine_set<()[s0] : (s0 - 5 >= 0)>()[%n] -> !t { affine.yield %a : !t } else { affine.yield %b : !t }`,
  'scf.parallel': `%r = scf.parallel (%i) = (%zero) to (%n) step (%one) init (%a) -> !t {
    scf.reduce(%b : !t) {
    ^bb0(%x: !t, %y: !t):
      %z = own.add %x, %y : !t
      scf.reduce.return %z : !t } }`,
  'memref.alloca_scope': '%r = memref.alloca_scope -> !t { memref.alloca_scope.return %b : !t }',
  'arith.select and ub.poison': `%no = arith.cmpi eq, %n, %one : index
    %p = ub.poison : !t
    %r = arith.select %no, %p, %b : !t`,
  'func.call_indirect': `%f = func.constant @twice : (!t) -> !t
    %r = func.call_indirect %f(%b) : (!t) -> !t`,
  'an op of its own': `%r = "own.once"(%b) ({ ^bb0(%x: !t): "own.done"(%x) : (!t) -> () }) : (!t) -> !t`,
};
const CONTAINERS = {
  'a memref': `%m = memref.alloc(%n) : memref<?x!t>
    memref.store %b, %m[%one] : memref<?x!t>
    %r = affine.load %m[1] : memref<?x!t>
    memref.dealloc %m : memref<?x!t>`,
  'structured ops': `%e = tensor.empty() : tensor<2x!t>
    %t = linalg.fill ins(%b : !t) outs(%e : tensor<2x!t>) -> tensor<2x!t>
    %u = linalg.map ins(%t : tensor<2x!t>) outs(%e : tensor<2x!t>) (%x: !t, %old: !t) {
      %y = own.add %x, %a : !t
      linalg.yield %y : !t }
    %r = tensor.extract %u[%one] : tensor<2x!t>`,
  'a tensor': `%t = tensor.from_elements %a, %a : tensor<2x!t>
    %u = tensor.insert %b into %t[%one] : tensor<2x!t>
    %v = tensor.extract_slice %u[1] [1] [1] : tensor<2x!t> to tensor<1x!t>
    %r = tensor.extract %v[%zero] : tensor<1x!t>`,
};

test.for([
  ...Object.entries(CARRIERS).flatMap(([name, body]) => [1, 2].map((parts) => [name, parts, body])),
  ...Object.entries(CONTAINERS).map(([name, body]) => [name, 1, body]),
])('%s carries a type that becomes %i values', ([, parts, body]) => {
  const module = parseModule(`!t = !own.ints<${parts}>
    func.func private @twice(%x: !t) -> !t {
      %y = own.add %x, %x : !t
      return %y : !t
    }
    func.func @f(%n: index) -> i32 {
      %zero = arith.constant 0 : index
      %one = arith.constant 1 : index
      %a = own.constant [${[1, 100].slice(0, parts)}]
      %b = own.add %a, %a : !t
      ${body}
      %s = own.sum %r : !t
      return %s : i32
    }`);
  const run = () => T.interpret(T.cloneOp(module)).function('f')(3);
  const before = run();
  T.convert(module, { types, patterns });
  T.verify(module);
  expect(printOp(module)).not.toMatch(/own\.ints|unrealized/);
  expect(run()).toBe(before);
});

test('an op may ask the sizes of its tensors while it is bufferized', () => {
  const Like = defineOp('own.like', { operands: { model: T.rankedTensor }, results: { result: like('model') } });
  Bufferizable.implement(Like, (op) => ({
    bufferType: newBufferType,
    bufferize: (rw) => rw.allocate(op.result, T.dynamicPart(tensor.sizesOf(rw, op.model))),
  }));
  const text = `func.func @f(%x: i32, %n: index) -> tensor<?xi32> {
    %model = tensor.splat %x[%n] : tensor<?xi32>
    %r = "own.like"(%model) : (tensor<?xi32>) -> tensor<?xi32>
    return %r : tensor<?xi32>
  }`;
  const buffers = after('bufferize', text);
  expect(buffers).not.toContain('tensor');
  expect(buffers.match(/memref\.alloc/g).length - (buffers.match(/memref\.dealloc/g)?.length ?? 0)).toBe(1);
});

function defineCall(name) {
  const def = defineOp(name, {
    operands: { args: variadic(anyType) },
    results: { result: anyType },
    props: { callee: T.symbolRefProp },
    format: '$callee `(` $args `)` `:` functional-type($args, results)',
  });
  T.Call.implement(def, (op) => ({ callee: T.lookupSymbol(op, op.callee), args: op.uses }));
  return def;
}
defineCall('own.call');
InliningRule.implement(defineCall('own.casting_call'), () => ({ cast: tensor.castTo }));

test.for([
  ['own.call @id(%x) : (tensor<2xf32>) -> tensor<?xf32>', true],
  ['own.call @id(%y) : (tensor<?xf32>) -> tensor<2xf32>', true],
  ['own.call @id(%y) : (tensor<?xf32>) -> tensor<?xf32>', false],
  ['own.casting_call @id(%x) : (tensor<2xf32>) -> tensor<?xf32>', false],
  ['own.casting_call @id(%y) : (tensor<?xf32>) -> tensor<2xf32>', false],
  ['own.casting_call @id(%y, %y) : (tensor<?xf32>, tensor<?xf32>) -> tensor<?xf32>', true],
])('inlining %s leaves the call: %s', ([call, stays]) => {
  const type = call.split('-> ')[1];
  const text = `func.func private @id(%a: tensor<?xf32>) -> tensor<?xf32> { return %a : tensor<?xf32> }
    func.func @f(%x: tensor<2xf32>, %y: tensor<?xf32>) -> ${type} {
      %r = ${call}
      return %r : ${type}
    }`;
  expect(after('inline', text).includes('call @id')).toBe(stays);
});

test('a pass that breaks the IR and then runs another is named', () => {
  const pass = T.definePass('own-break', {
    summary: 'Changes a type.',
    run(root, _, context) {
      root.findAll(Sum)[0].result.setType(T.i64);
      context.run(T.parsePipeline('strip-debuginfo'), root);
    },
  });
  expect(() => after([pass.with()], '%a = own.constant [1]\n%s = own.sum %a : !own.ints<1>')).toThrow(
    "valid before the pass 'own-break', which ran 'strip-debuginfo'",
  );
});
