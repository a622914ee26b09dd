import { describe, expect, test } from 'vitest';
import * as func from '../../dialects/func/index.ts';
import {
  anyType,
  convert,
  defineOp,
  definePass,
  i32,
  i64,
  like,
  lowering,
  observePatterns,
  option,
  Pure,
  parseModule,
  parsePipeline,
  pattern,
  printOp,
  rewriteGreedily,
  rewriteOnce,
  runPasses,
  spellPipeline,
  TupleType,
  TypeConverter,
  typesOf,
  variadic,
} from '../../ir/index.ts';

const unary = (name) =>
  defineOp(`toy.${name}`, {
    operands: { input: anyType },
    results: { output: like('input') },
    traits: Pure,
    format: '$input attr-dict `:` type($input)',
  });
const [Ping, Pong, Pang] = ['ping', 'pong', 'pang'].map(unary);
const Make = defineOp('toy.make', { results: { results: variadic(anyType) }, format: 'attr-dict `:` type(results)' });
const Take = defineOp('toy.take', {
  operands: { operands: variadic(anyType) },
  format: 'operands attr-dict `:` type(operands)',
});

const becomes = (from, to, benefit = 1) =>
  pattern(`to-${to.name}`, from, {
    benefit,
    match: () => true,
    rewrite: (_, rw, op) => rw.create(to, { input: op.input }),
  });
const pingModule = () =>
  parseModule('func.func @f(%x: i32) -> i32 { %0 = toy.ping %x : i32\n %1 = toy.ping %x : i32\n return %0 : i32 }');
const opNames = (module) => module.findAll(func.Func)[0].body.entry.bodyOps.map((op) => op.name);

describe('the greedy driver', () => {
  test('rewrites what patterns create, and erases dead ops', () => {
    const module = pingModule();
    expect(rewriteGreedily(module, [becomes(Ping, Pong), becomes(Pong, Pang)])).toBe(true);
    expect(opNames(module)).toEqual(['toy.pang']);
    expect(rewriteGreedily(module, [becomes(Ping, Pong)])).toBe(false);
  });

  test('tries the higher benefit first', () => {
    const module = pingModule();
    rewriteGreedily(module, [becomes(Ping, Pong), becomes(Ping, Pang, 2)]);
    expect(opNames(module)).toEqual(['toy.pang']);
  });

  test('names the patterns that undo each other', () => {
    expect(() => rewriteGreedily(pingModule(), [becomes(Ping, Pong), becomes(Pong, Ping)])).toThrow(
      /keep firing: .*to-toy\.p.*to-toy\.p/,
    );
  }, 60_000);

  test('tells a listener of each change, and an observer of each refusal', () => {
    const events = [];
    const record = (kind) => (op) => events.push(`${kind} ${op.name}`);
    const listener = Object.fromEntries(
      ['inserted', 'replaced', 'modified', 'erased'].map((kind) => [kind, record(kind)]),
    );
    const picky = pattern('picky', Pong, { match: () => 'it is never in the mood', rewrite: () => {} });
    const declined = ({ name }, _, reason) => events.push(`${name}: ${reason}`);
    observePatterns({ declined }, () =>
      rewriteGreedily(pingModule(), [becomes(Ping, Pong), picky], { listener, maxRounds: 1 }),
    );
    expect(events).toEqual([
      'erased toy.ping',
      'inserted toy.pong',
      'replaced toy.ping',
      'modified func.return',
      'erased toy.ping',
      'picky: it is never in the mood',
    ]);
  });
});

test('the single walk neither revisits new ops nor erases dead ones', () => {
  const module = pingModule();
  rewriteOnce(module, [becomes(Ping, Pong), becomes(Pong, Pang)]);
  expect(opNames(module)).toEqual(['toy.pong', 'toy.pong']);
});

describe('conversion', () => {
  const types = new TypeConverter({ convert: (type) => (type instanceof TupleType ? type.members : type) });
  const isLegal = (op) => [...op.operands, ...op.results].every(({ type }) => types.isLegal(type));
  const legality = (op) => (isLegal(op) ? 'legal' : undefined);
  const splitMake = lowering('split-make', Make, (op, rw) => {
    const parts = rw.create(Make, { results: types.convertAll(typesOf(op.results)) }).results;
    rw.replaceWithParts(op, rw.groupParts(op.results, parts));
  });
  const splitTake = lowering('split-take', Take, (op, rw) =>
    rw.create(Take, { operands: rw.convertedAll(op.operands) }),
  );
  const source = '%0 = toy.make : tuple<i32, i64>\n toy.take %0 : tuple<i32, i64>';

  test('turns one value into many, and leaves no cast', () => {
    const module = parseModule(source);
    convert(module, { patterns: [splitMake, splitTake], types, legality });
    expect(printOp(module)).toBe('module {\n  %0:2 = toy.make : i32, i64\n  toy.take %0#0, %0#1 : i32, i64\n}\n');
  });

  test('leaves a cast where it is partial', () => {
    const module = parseModule(source);
    convert(module, { patterns: [splitMake], types, legality });
    expect(printOp(module)).toContain('unrealized_conversion_cast %0#0, %0#1 : i32, i64 to tuple<i32, i64>');
  });

  test('says why an illegal op stays', () => {
    const refuse = pattern('refuse', Take, { match: () => 'it takes too much', rewrite: () => {} });
    const strict = (op) => (op.is(Take) ? 'illegal' : 'legal');
    expect(() => convert(parseModule(source), { patterns: [refuse], legality: strict })).toThrow(
      /cannot be converted.*refuse declines: it takes too much/s,
    );
  });
});

describe('passes', () => {
  const seen = [];
  const note = definePass('toy-note', {
    summary: 'Records where it ran.',
    options: { tileSizes: option.integers('Sizes'), loud: option.boolean('A switch') },
    run: (op, options) => seen.push([op.name, options]),
  });
  definePass('toy-break', { summary: 'Leaves invalid IR.', run: (root) => root.findAll(Ping)[0].output.setType(i64) });

  test('nest, and read typed options', () => {
    runPasses(pingModule(), 'toy-note,func.func(toy-note{tile-sizes=4,8 loud})');
    expect(seen).toEqual([
      ['builtin.module', { tileSizes: [], loud: false }],
      ['func.func', { tileSizes: [4, 8], loud: true }],
    ]);
    expect(spellPipeline([note.with({ tileSizes: [2, 3] })])).toBe('toy-note{tile-sizes=2,3}');
  });

  test.each([
    ['toy-not', /did you mean 'toy-note'/],
    ['toy-note{lod}', /did you mean 'loud'/],
    ['toy-note{tile-sizes=a}', /takes integers/],
    ['func.func(toy-note', /do not pair up/],
  ])('refuse the pipeline %s', (text, message) => expect(() => parsePipeline(text)).toThrow(message));

  test('are named when they leave invalid IR', () => {
    expect(() => runPasses(pingModule(), 'toy-break')).toThrow(
      new RegExp(`must be the type of 'input', ${i32}.*'toy-break'`, 's'),
    );
  });
});
