import { expect, test } from 'vitest';
import { folderWith, requireTools, spawnTerrace } from '../support/commands.ts';

// Each runs as a process, since what a plugin declares stays declared.
const FILES = {
  'dialect.ts': `
    import { defineOp, i32, Pure } from 'terrace-ir';
    export const Twice: unknown = defineOp('toy.twice', {
      operands: { x: i32 }, results: { y: i32 }, traits: Pure, format: '$x attr-dict', scalar: ({ x }) => 2n * x,
    });`,
  'passes.js': `
    import { definePass, definePatternPass, lowering } from 'terrace-ir';
    import * as arith from 'terrace-ir/dialects/arith';
    import { Twice } from './dialect.js';
    definePatternPass('lower-toy', {
      summary: 'Adds.', removes: ['toy'],
      patterns: () => [lowering('add', Twice, ({ x }, rw) => rw.emit(arith.AddI, { lhs: x, rhs: x }))],
    });
    definePass('crash', { summary: 'Throws.', run: (op) => op.missing.member });`,
  'late.js': `
    import { definePass, rewriteOnce, lowering } from 'terrace-ir';
    import { Twice } from './dialect.js';
    definePass('late', {
      summary: 'Says what it finds.', removes: ['toy'], creates: ['arith'], after: { 'lower-affine': 'it knows no maps' },
      run(root, _, context) {
        root.walk((op) => context.write(\`saw \${op.name}\\n\`));
        rewriteOnce(root, [lowering('drop', Twice, ({ x }) => x)]);
      },
    });`,
  'looped.mlir': `func.func @f(%x: i32) -> i32 {
      %r = affine.for %i = 0 to 4 iter_args(%a = %x) -> i32 {
        %y = toy.twice %a
        affine.yield %y : i32
      }
      return %r : i32
    }`,
  'idle.js': `
    import { definePass } from 'terrace-ir';
    import './dialect.ts';
    definePass('idle', { summary: 'Does nothing.', removes: ['toy.twice'], run() {} });`,
  'node_modules/terrace-ir/index.js': 'throw new Error("a second core was loaded");',
  'WIDE.TS': Buffer.from("\ufeffimport './passes.js';\r\nexport const x: number = 1;", 'utf16le'),
  'syntax.ts': '\nconst = 1;',
  'throws.ts': 'const x: number = 1;\nthrow new RangeError("no");',
  'typo.js': "import 'terrace-ir/dialects/airth';",
  'missing.ts': "import { takeRegions } from 'terrace-ir';\nconsole.log(takeRegions);",
  'misplaced.js': "import * as T from 'terrace-ir';\nT.Tileable.implement();",
  'fresh.ts': "import './edited.js';",
  'edited.ts': "import './passes.js';",
  'edited.js': 'throw new Error("the stale file was loaded");',
  'toy.mlir': `// RUN: terrace opt %s --lower-toy | FileCheck %s
    // CHECK: arith.addi
    func.func @twice(%x: i32) -> i32 {
      %y = toy.twice %x
      return %y : i32
    }
    func.func @main() -> i32 {
      %x = arith.constant 21 : i32
      %y = call @twice(%x) : (i32) -> i32
      return %y : i32
    }`,
  'tests/a.mlir': '// RUN: terrace opt %S/../toy.mlir --load-dialect-plugin=%S/../dialect.ts',
  'tests/b.mlir': '// RUN: not terrace opt %S/../toy.mlir',
};

const terrace = (line) => spawnTerrace(line.split(' '), { cwd: folderWith(FILES) });

test.for([
  ['opt --lower-toy toy.mlir --load-dialect-plugin=dialect.ts -load-pass-plugin passes.js', 'arith.addi %arg0, %arg0'],
  ['opt --lower-to-llvm toy.mlir --load-pass-plugin=passes.js', 'llvm.add %arg0, %arg0'],
  ['opt --lower-to-llvm looped.mlir --load-pass-plugin=late.js', /saw toy.twice\nsaw scf.yield\nsaw scf.for/],
  ['opt --help --load-pass-plugin=passes.js', /--lower-toy.*--load-dialect-plugin/s],
  ['run --engine=interpret toy.mlir --load-dialect-plugin=dialect.ts', '42\n'],
  ['run -O3 toy.mlir --load-pass-plugin=passes.js', '42\n'],
  ['lit toy.mlir --load-pass-plugin=passes.js', '1 passed'],
  ['opt --lower-toy toy.mlir --load-pass-plugin=WIDE.TS', 'arith.addi'],
  ['opt --lower-toy toy.mlir --load-pass-plugin=fresh.ts', 'arith.addi'],
  ['plan toy.mlir --load-pass-plugin=passes.js', 'lower-toy'],
  ['lit tests -j1', '2 passed'],
])('terrace %s', ([line, output]) => {
  const { status, stdout } = terrace(line);
  expect(stdout).toMatch(output);
  expect(status).toBe(0);
});

test('compile takes plugins', (context) => {
  requireTools(context, 'libllvm');
  expect(terrace('compile toy.mlir -o toy.o --load-pass-plugin=passes.js')).toMatchObject({ status: 0, stderr: '' });
});

test.for([
  ['--load-pass-plugin', '--load-pass-plugin needs a file'],
  ['--load-pass-plugin=absent.ts', 'cannot read the plugin'],
  ['--load-pass-plugin=syntax.ts', /cannot load a plugin: syntax.ts:2:/],
  ['--load-pass-plugin=throws.ts', /throws.ts:2: RangeError: no/],
  ['--load-pass-plugin=typo.js', /no module .*terrace-ir\/dialects\/arith/],
  ['--load-pass-plugin=missing.ts', "missing.ts:1:10: 'terrace-ir' does not export 'takeRegions'; did you mean"],
  ['--load-pass-plugin=misplaced.js', /misplaced.js:2:.* export 'Tileable'; it is in 'terrace-ir\/passes'/],
  ['--load-pass-plugin=passes.js --crash', /a plugin failed at .*passes.js:9: TypeError/],
  ['--load-pass-plugin=dialect.ts --lower-to-llvm', /toy.mlir:4:.*no pass declares removes: \['toy'\]/],
  ['--load-pass-plugin=idle.js --lower-to-llvm', "'toy.twice' is still there after the pass 'idle'"],
])('%s fails with its cause', ([flags, message]) => {
  const { status, stderr } = terrace(`opt toy.mlir ${flags}`);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).not.toBe(0);
});
