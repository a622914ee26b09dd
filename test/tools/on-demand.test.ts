/** The built command loads dialects and passes as it meets them. From source it has them all, and must agree. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, spawnTerrace, terrace } from '../support/commands.ts';

async function expectAgreement(args: string[], input = '') {
  const { status, stdout, stderr } = spawnTerrace(['opt', ...args], { input, cwd: root });
  expect({ status, stdout, stderr }).toEqual(await terrace(['opt', ...args], { input }));
}

const files = readdirSync(join(root, 'lit-tests/dialects'), { recursive: true, encoding: 'utf8' })
  .filter((name) => /(syntax|canonicalize.*)\.mlir$/.test(name))
  .map((name) => join('lit-tests/dialects', name));

test.each([...files, 'lit-tests/ir/older-text.mlir'])('%s', (file) =>
  expectAgreement([file, '--split-input-file', ...(file.endsWith('canonicalize.mlir') ? ['--canonicalize'] : [])]),
);

test.each([
  ['a misspelt op', [], 'vectr.print str "x"'],
  ['a misspelt dialect', [], 'func.func private @f(!lvm.ptr)'],
  ["a dialect's type", [], 'func.func private @f(!llvm.ptr, !transform.any_op)'],
  ['a misspelt pass', ['--lower-to-lvm'], ''],
  ['a pipeline', ['--pass-pipeline=builtin.module(cse,lower-affine)'], ''],
  ['the list of dialects', ['--show-dialects'], ''],
])('%s', (_, args, input) => expectAgreement(args, input));
