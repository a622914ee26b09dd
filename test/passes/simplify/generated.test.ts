import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as memref from '../../../dialects/memref/index.ts';
import { type Operation, parseModule, printOp, runPasses } from '../../../ir/index.ts';
import { forPrograms, run } from '../../support/control-flow-programs.ts';

/** Returns whether the pipeline changed anything. */
function expectSameResults(module: Operation, pipeline: string) {
  const [text, expected] = [printOp(module), run(module)];
  runPasses(module, pipeline);
  expect(run(module), text).toEqual(expected);
  return printOp(module) !== text;
}

/** The function becomes private, and a new one uses some results of two calls of it. */
function withCaller(module: Operation) {
  const callee = printOp(module.regions[0].entry.ops[0]).replace('func.func @f', 'func.func private @f');
  return parseModule(`func.func @main(%x: index, %y: index) -> (index, index) {
      %c2 = arith.constant 2 : index
      %a:3 = call @f(%x, %c2) : (index, index) -> (index, index, index)
      %b:3 = call @f(%y, %c2) : (index, index) -> (index, index, index)
      return %a#0, %b#2 : index, index
    }
    ${callee}`);
}

const PIPELINES = [
  'sccp',
  'remove-dead-values',
  'remove-dead-values{canonicalize=false}',
  'int-range-optimizations',
  'arith-unsigned-when-equivalent',
  'arith-int-range-narrowing{int-bitwidths-supported=2,4,8}',
  'control-flow-sink',
  'inline',
  'canonicalize{region-simplify=aggressive test-convergence}',
];

test.each(PIPELINES)('%s keeps the results, with structured control flow and with branches', (pipeline) => {
  let changed = 0;
  forPrograms((module) => {
    const [structured, branching] = [withCaller(module), withCaller(module)];
    runPasses(branching, 'convert-scf-to-cf');
    for (const program of [structured, branching]) changed += Number(expectSameResults(program, pipeline));
  });
  expect(changed).toBeGreaterThan(10);
});

/** Loads and stores of three stack cells, in nested control flow. */
function programOnStack(choices: readonly number[]) {
  let [cursor, names] = [0, 0];
  const pick = <T>(items: readonly T[]) => items[(choices[cursor++] ?? 0) % items.length];
  const cell = () => pick(['%one[] : memref<index>', '%two[%c0] : memref<2xindex>', '%two[%c1] : memref<2xindex>']);
  const block = (depth: number): string =>
    Array.from({ length: pick([0, 1, 2]) + (depth === 0 ? 2 : 0) }, () => {
      const [v, inner] = [`%v${names++}`, () => block(depth + 1)];
      const simple = [
        () => `memref.store ${pick(['%x', '%y', '%c1'])}, ${cell()}`,
        () => `${v} = memref.load ${cell()}\n${v}_ = arith.addi ${v}, %y : index\nmemref.store ${v}_, ${cell()}`,
      ];
      const nested = [
        () => `scf.if %p { ${inner()} }`,
        () => `${v} = memref.load ${cell()}\n${v}_ = arith.cmpi slt, ${v}, %x : index
          scf.if ${v}_ { ${inner()} } else { ${inner()} }`,
        () => `scf.for ${v} = %c0 to %x step %c1 { ${inner()} }`,
        () => `affine.for ${v} = 0 to 2 { ${inner()} }`,
        () => `scf.index_switch %x case 1 { ${inner()}\nscf.yield } default { ${inner()}\nscf.yield }`,
        () => `${v} = scf.while (${v}_a = %c0) : (index) -> index { ${inner()}
            ${v}_c = arith.cmpi slt, ${v}_a, %x : index\nscf.condition(${v}_c) ${v}_a : index
          } do { ^bb0(${v}_b: index): ${inner()}\n${v}_n = arith.addi ${v}_b, %c1 : index\nscf.yield ${v}_n : index }`,
      ];
      return pick(depth < 3 ? [...simple, ...simple, ...nested] : simple)();
    }).join('\n');
  return parseModule(`func.func @f(%x: index, %y: index) -> (index, index) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %p = arith.cmpi slt, %x, %y : index
    %one = memref.alloca() : memref<index>
    %two = memref.alloca() : memref<2xindex>
    memref.store %x, %one[] : memref<index>
    memref.store %y, %two[%c0] : memref<2xindex>
    memref.store %c1, %two[%c1] : memref<2xindex>
    ${block(0)}
    %a = memref.load ${cell()}
    %b = memref.load ${cell()}
    return %a, %b : index, index
  }`);
}

test.each(['sroa,mem2reg', 'lower-affine,convert-scf-to-cf,sroa,mem2reg'])('%s leaves no memory behind', (pipeline) => {
  const choices = fc.noBias(fc.array(fc.nat(839), { minLength: 200, maxLength: 200 }));
  const property = fc.property(choices, (picked) => {
    const module = programOnStack(picked);
    expectSameResults(module, pipeline);
    expect(module.findAll(memref.Alloca)).toEqual([]);
  });
  fc.assert(property, { seed: 5, numRuns: 60, endOnFailure: true });
});
