import { expect, test } from 'vitest';
import '../../dialects/index.ts';
import { cloneOp, parseModule, printOp, verify } from '../../ir/index.ts';

const TEXT = `
%outer = arith.constant 1 : i32
func.func @f(%a: i32, %c: i1) -> i32 {
  cf.br ^defines
^uses:
  %early = arith.muli %late, %a : i32
  return %early : i32
^defines:
  %late = arith.addi %a, %a : i32
  scf.if %c {
    %inner = arith.subi %late, %a : i32
  }
  cf.br ^uses
}
func.func @g(%b: i32) -> i32 {
  %sum = arith.addi %b, %b : i32
  return %sum : i32
}
%after = arith.xori %outer, %outer : i32`;

function read() {
  const module = parseModule(TEXT);
  const [outer, f, g] = module.body.entry.ops;
  return { module, outer: outer.results[0], a: f.regions[0].args[0], b: g.regions[0].args[0], g };
}

const usersOf = (value) => value.uses.map(({ op, index }) => `${op.name}#${index}`);

test('a parsed value lists each use, the latest first', () => {
  const { outer, a, b } = read();
  expect(usersOf(b)).toEqual(['arith.addi#1', 'arith.addi#0']);
  expect(usersOf(a)).toEqual(['arith.subi#1', 'arith.addi#1', 'arith.addi#0', 'arith.muli#1']);
  expect(usersOf(outer)).toEqual(['arith.xori#1', 'arith.xori#0']);
  expect(usersOf(a.uses[1].op.results[0]).sort()).toEqual(['arith.muli#0', 'arith.subi#0']);
});

test('a use that is added before anyone has asked comes after those of the text', () => {
  const { b, g } = read();
  const { first } = g.regions[0].entry;
  const copy = cloneOp(first);
  expect(b.uses.map(({ op }) => op === copy)).toEqual([true, true, false, false]);
});

test('an op that is changed or erased before anyone has asked leaves no use behind', () => {
  const { module, b, g } = read();
  const [sum, end] = g.regions[0].entry.ops;
  end.setOperands([b]);
  sum.erase();
  expect(usersOf(b)).toEqual(['func.return#0']);
  verify(module);
  expect(printOp(g)).toContain('return %arg0');
});

test('a file that fails to parse inside a function leaves later ones whole', () => {
  expect(() => parseModule('func.func @f(%a: i32) { %0 = arith.addi %a, %a : i32 oops')).toThrow();
  expect(usersOf(read().b)).toHaveLength(2);
});
