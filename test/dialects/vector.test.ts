import fc from 'fast-check';
import { expect, test } from 'vitest';
import '../../dialects/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { allIndices, parseModule, product, range, rewriteGreedily, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';
import { chooser, outputOf } from '../support/generated.ts';

const typeOf = (shape, element = 'i32') => `vector<${[...shape, element].join('x')}>`;

const choices = fc.array(fc.nat(719), { minLength: 80, maxLength: 80 }).map(chooser);

/** A chain of ops that move elements, on arguments that hide their distinct values from the folder. */
function rearrangingProgram({ below, shuffled, oneOf }) {
  const args = [];
  const fresh = (shape) => `%a${args.push(shape) - 1}`;
  const ones = (shape) => shape.map(() => 1);
  const scalarOr = (shape) => (shape.length > 0 ? typeOf(shape) : 'i32');
  const steps = {
    broadcast(x, shape) {
      const result = [
        ...range(below(2)).map(() => 1 + below(2)),
        ...shape.map((size) => (size === 1 ? 1 + below(2) : size)),
      ];
      return [`vector.broadcast ${x} : ${typeOf(shape)} to ${typeOf(result)}`, result];
    },
    transpose(x, shape) {
      const order = shuffled(range(shape.length));
      const result = order.map((dim) => shape[dim]);
      return [`vector.transpose ${x}, [${order}] : ${typeOf(shape)} to ${typeOf(result)}`, result];
    },
    shapeCast(x, shape) {
      const result = oneOf([
        shuffled(shape),
        shuffled([1, ...shape]),
        [product(shape)],
        [shape[0], product(shape.slice(1))],
      ]);
      return [`vector.shape_cast ${x} : ${typeOf(shape)} to ${typeOf(result)}`, result];
    },
    extract(x, shape) {
      const position = shape.slice(0, below(shape.length)).map(below);
      const result = shape.slice(position.length);
      return [`vector.extract ${x}[${position}] : ${typeOf(result)} from ${typeOf(shape)}`, result];
    },
    insert(x, shape) {
      const position = shape.slice(0, below(shape.length + 1)).map(below);
      const part = shape.slice(position.length);
      return [`vector.insert ${fresh(part)}, ${x}[${position}] : ${scalarOr(part)} into ${typeOf(shape)}`, shape];
    },
    extractSlice(x, shape) {
      const sizes = shape.slice(0, 1 + below(shape.length)).map((size) => 1 + below(size));
      const result = [...sizes, ...shape.slice(sizes.length)];
      const attrs = `offsets = [${sizes.map((size, dim) => below(shape[dim] - size + 1))}], sizes = [${sizes}], strides = [${ones(sizes)}]`;
      return [`vector.extract_strided_slice ${x} {${attrs}} : ${typeOf(shape)} to ${typeOf(result)}`, result];
    },
    insertSlice(x, shape) {
      const part = shape.slice(below(shape.length)).map((size) => 1 + below(size));
      const offsets = shape.map((size, dim) => below(size - (part[dim - shape.length + part.length] ?? 1) + 1));
      const attrs = `offsets = [${offsets}], strides = [${ones(part)}]`;
      return [
        `vector.insert_strided_slice ${fresh(part)}, ${x} {${attrs}} : ${typeOf(part)} into ${typeOf(shape)}`,
        shape,
      ];
    },
  };
  let shape = range(1 + below(3)).map(() => 1 + below(3));
  let value = fresh(shape);
  const body = range(2 + below(4)).map((i) => {
    const [op, result] = oneOf(Object.values(steps))(value, shape);
    [value, shape] = [`%v${i}`, result];
    return `${value} = ${op}`;
  });
  const types = args.map(scalarOr);
  const literal = (shape, first) =>
    shape.length === 0
      ? first
      : `[${range(shape[0]).map((i) => literal(shape.slice(1), first + i * product(shape.slice(1))))}]`;
  const constants = args.map(
    (shape, i) =>
      `%a${i} = arith.constant ${shape.length ? `dense<${literal(shape, 1000 * i)}>` : 1000 * i} : ${types[i]}`,
  );
  return `func.func @f(${types.map((type, i) => `%a${i}: ${type}`)}) {
      ${body.join('\n')}
      %one = vector.extract ${value}[${shape.map(below)}] : i32 from ${typeOf(shape)}
      vector.print %one : i32
      vector.print ${value} : ${typeOf(shape)}
      return
    }
    func.func @main() {
      ${constants.join('\n')}
      call @f(${args.map((_, i) => `%a${i}`)}) : (${types}) -> ()
      return
    }`;
}

/** A transfer on a 4x4 base, which may be permuted, scalable, masked in either way and out of bounds. */
function randomPlace({ below, oneOf }) {
  const dims = oneOf([[1], [0], [0, 1], [1, 0]]);
  const sizes = dims.map(() => oneOf([1, 2, 2, 4, '[1]']));
  const maskType = typeOf(dims[0] > dims[1] ? sizes.toReversed() : sizes, 'i1');
  return {
    dims,
    sizes,
    maskType,
    at: [below(3), below(3)],
    bound: oneOf([undefined, undefined, 0, 1, 4]),
    encloses: below(2),
  };
}

function transferText({ dims, sizes, maskType, at, bound, encloses }, id, base, baseType, isRead) {
  const type = typeOf(sizes);
  const mask = bound === undefined || encloses ? '' : `, %m${id}`;
  const attrs = `{permutation_map = affine_map<(d0, d1) -> (${dims.map((dim) => `d${dim}`)})>}`;
  const place = `${base}[%c${at[0]}, %c${at[1]}]`;
  const op = isRead
    ? `vector.transfer_read ${place}, %pad${mask} ${attrs} : ${baseType}, ${type}`
    : `vector.transfer_write %x${id}, ${place}${mask} ${attrs} : ${type}, ${baseType}`;
  const result = isRead ? type : baseType;
  return `%x${id} = arith.constant dense<${id + 1}> : ${type}
    %m${id} = vector.create_mask ${dims.map(() => `%c${bound ?? 4}`)} : ${maskType}
    %r${id} = ${bound !== undefined && encloses ? `vector.mask %m${id} { ${op} } : ${maskType} -> ${result}` : op}`;
}

const PRELUDE = `${range(5)
  .map((i) => `%c${i} = arith.constant ${i} : index`)
  .join('\n')}
  %pad = arith.constant 1 : i32`;

/** Writes to a tensor and a read of it, at places that often coincide. */
function transferProgram(choose) {
  const places = [randomPlace(choose), randomPlace(choose)];
  const pick = () => ({ ...choose.oneOf(places), bound: choose.oneOf([undefined, undefined, undefined, 1]) });
  const writes = range(3).map((id) => transferText(pick(), id, id ? `%r${id - 1}` : '%t', 'tensor<4x4xi32>', false));
  const read = pick();
  return `func.func @main() {
    ${PRELUDE}
    %t = arith.constant dense<9> : tensor<4x4xi32>
    ${writes.join('\n')}
    ${transferText(read, 3, '%r2', 'tensor<4x4xi32>', true)}
    vector.print %r3 : ${typeOf(read.sizes)}
    %all = vector.transfer_read %r2[%c0, %c0], %pad : tensor<4x4xi32>, vector<4x4xi32>
    vector.print %all : vector<4x4xi32>
    return
  }`;
}

test.each([
  ['rearrangements', rearrangingProgram],
  ['transfers', transferProgram],
])('canonical forms keep the results of %s', (_, program) => {
  const keepsOutput = (text) => {
    const module = parseModule(text);
    const before = [1, 2].map((vscale) => outputOf(module, vscale));
    runPasses(module, 'canonicalize');
    expect([1, 2].map((vscale) => outputOf(module, vscale))).toEqual(before);
  };
  fc.assert(fc.property(choices.map(program), keepsOutput), { seed: 1, numRuns: 150 });
});

function touched({ dims, sizes, at, bound = Infinity }, vscale) {
  const lanes = [...allIndices(sizes.map((size) => (size === '[1]' ? vscale : size)))].filter((lane) =>
    lane.every((i) => i < bound),
  );
  const elements = lanes.map((lane) => at.map((start, dim) => start + (lane[dims.indexOf(dim)] ?? 0)));
  return elements.filter((element) => element.every((i) => i < 4)).map(String);
}

test('overlap and cover agree with the elements that are touched', () => {
  const answers = { apart: 0, covered: 0 };
  const agrees = (places) => {
    const ops = places.map((place, id) => transferText(place, id, '%t', 'tensor<4x4xi32>', false));
    const module = parseModule(`func.func @f(%t: tensor<4x4xi32>) { ${PRELUDE}\n${ops.join('\n')}\nreturn }`);
    const [a, b] = module.findAll(vector.TransferWrite).map((op) => vector.transferOf(op));
    for (const vscale of [1, 2, 4]) {
      const [first, second] = places.map((place) => touched(place, vscale));
      const shared = second.filter((element) => first.includes(element));
      if (!vector.mayOverlap(a, b)) expect(shared).toEqual([]);
      if (vector.covers(a, b)) expect(shared).toEqual(second);
    }
    answers.apart += Number(!vector.mayOverlap(a, b));
    answers.covered += Number(vector.covers(a, b));
  };
  fc.assert(
    fc.property(
      choices.map((choose) => [randomPlace(choose), randomPlace(choose)]),
      agrees,
    ),
    { seed: 1, numRuns: 400 },
  );
  expect(Math.min(answers.apart, answers.covered)).toBeGreaterThan(5);
});

test('transfers are compared through views and aliases', () => {
  const view = 'memref<4xf32, strided<[1], offset: ?>>';
  const module = parseModule(`func.func @f(%b: memref<8x8xf32>, %v: vector<4xf32>, %i: index) {
    %c0 = arith.constant 0 : index
    %c4 = arith.constant 4 : index
    %row = memref.subview %b[%i, 4] [1, 4] [1, 1] : memref<8x8xf32> to ${view}
    %flat = memref.collapse_shape %b [[0, 1]] : memref<8x8xf32> into memref<64xf32>
    %own = memref.alloca() : memref<8xf32>
    vector.transfer_write %v, %row[%c0] : vector<4xf32>, ${view}
    vector.transfer_write %v, %b[%i, %c0] : vector<4xf32>, memref<8x8xf32>
    vector.transfer_write %v, %b[%i, %c4] : vector<4xf32>, memref<8x8xf32>
    vector.transfer_write %v, %flat[%c0] : vector<4xf32>, memref<64xf32>
    vector.transfer_write %v, %own[%c0] : vector<4xf32>, memref<8xf32>
    return
  }`);
  const [row, ...others] = module.findAll(vector.TransferWrite).map((op) => vector.transferOf(op));
  expect(others.map((other) => vector.mayOverlap(row, other))).toEqual([false, true, true, true]);
  expect(others.map((other) => vector.covers(row, other))).toEqual([false, true, false, false]);
});

test.each([
  ['memref<4x8xf32>', '2x8', true],
  ['memref<4x8xf32>', '1x3', true],
  ['memref<4x8xf32>', '2x4', false],
  ['memref<4x8xf32>', '[1]x4', false],
  ['memref<4x8xf32, strided<[9, 1]>>', '2x8', false],
  ['memref<4x?xf32>', '2x8', false],
])('contiguity in %s of %s is %s', (base, dims, expected) => {
  const module = parseModule(`func.func @f(%b: ${base}, %i: index, %v: vector<${dims}xf32>) {
    vector.transfer_write %v, %b[%i, %i] : vector<${dims}xf32>, ${base}
    return
  }`);
  expect(vector.isContiguous(vector.transferOf(module.findAll(vector.TransferWrite)[0]))).toBe(expected);
});

test.each([
  [undefined, [true, false, false]],
  ['operand', [true, true, false]],
  ['any', [true, true, true]],
])('a pattern with masks: %s takes only what it declares, and rebuilding keeps the mask', (masks, expected) => {
  const module = parseModule(`func.func @f(%b: memref<?xf32>, %i: index, %v: vector<4xf32>, %m: vector<4xi1>) {
    vector.transfer_write %v, %b[%i] : vector<4xf32>, memref<?xf32>
    vector.transfer_write %v, %b[%i], %m : vector<4xf32>, memref<?xf32>
    vector.mask %m { vector.transfer_write %v, %b[%i] : vector<4xf32>, memref<?xf32> } : vector<4xi1>
    return
  }`);
  const promise = vector.transferPattern('promise', {
    masks,
    match: (transfer) => !vector.isInBounds(transfer) || 'it is in bounds',
    rewrite: (_, rw, transfer) => transfer.rebuildAs(rw, transfer.type, { inBounds: true }, vector.shapeCast),
  });
  rewriteGreedily(module, [promise]);
  const writes = module.findAll(vector.TransferWrite).map((op) => vector.transferOf(op));
  expect(writes.map(vector.isInBounds)).toEqual(expected);
  expect(writes.map(({ mask, masking }) => [!!mask, !!masking])).toEqual([
    [false, false],
    [true, false],
    [true, true],
  ]);
});
