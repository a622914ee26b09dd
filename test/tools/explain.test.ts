import { expect, test } from 'vitest';
import { terrace } from '../support/commands.ts';

const input = `func.func @f(%x: i32, %y: i32) -> (i32, i32) {
  %one = arith.constant 1 : i32
  %a = arith.addi %x, %one : i32
  %b = arith.addi %a, %one : i32
  %c = arith.addi %x, %y : i32
  %dead = arith.muli %x, %y : i32
  return %b, %c : i32, i32
}`;
const explain = async (...args) => (await terrace(['opt', ...args], { input })).stderr;
const placesIn = (text) => [...new Set(text.match(/(?<=^<stdin>:)\d+/gm))];

test('a line shows what fired, and what it built', async () => {
  const text = await explain('--canonicalize', '--explain=4');
  expect(text).toMatch(
    /4:8: remark: canonicalize on 'arith.addi'.*fired +[\w-]+: replaced the op, built .*arith.addi/s,
  );
  expect(placesIn(text)).toEqual(['4']);
});

test('an op that stays shows each refusal once', async () => {
  const reasons = (await explain('--canonicalize', '--explain=5')).match(/^ {2}(declined|fired).*/gm);
  expect(reasons.every((line) => /^ {2}declined +[\w-]+: \w/.test(line))).toBe(true);
  expect(new Set(reasons).size).toBe(reasons.length);
});

test('a pattern is followed over all ops, and no other is shown', async () => {
  const [, name] = /fired +([\w-]+)/.exec(await explain('--canonicalize', '--explain=4'));
  const text = await explain('--canonicalize', `--explain=${name}`);
  expect(new Set(text.match(/(?<=^ {2}(declined|fired) +)[\w-]+/gm))).toEqual(new Set([name]));
  expect(placesIn(text)).toEqual(['3', '4', '5']);
});

test('an op that goes without a pattern is accounted for', async () => {
  expect(await explain('--cse', '--explain=arith.muli')).toMatch(/6:11: remark: cse.*removed +by no pattern/s);
});

test('the pass within a pipeline is named', async () => {
  expect(await explain('--lower-to-llvm', '--explain=5')).toMatch(/convert-to-llvm on 'arith.addi'.*built llvm.add/s);
});

test.for([
  [['--explain'], 'no pass ran'],
  [['--cse', '--explain=99'], 'no pattern on an op from line 99'],
  [['--cse', '--explain=scf.for'], "no pattern on any 'scf.for' op"],
  [['--cse', '--explain=arith.adi'], "did you mean 'arith.addi'"],
])('%j has nothing to explain', async ([args, reason]) => {
  expect(await explain(...args)).toContain(reason);
});

test('explaining does not change the result', async () => {
  const args = ['opt', '--canonicalize', '--lower-to-llvm'];
  expect((await terrace([...args, '--explain'], { input })).stdout).toBe((await terrace(args, { input })).stdout);
});
