import { expect, test } from 'vitest';
import { opDefs } from '../../ir/index.ts';
import { referencePages } from '../../scripts/reference.ts';

test.each([...referencePages()])('docs/reference/%s is what `npm run docs` writes', (name, text) =>
  expect(text).toMatchFileSnapshot(`../../docs/reference/${name}`),
);

test('every op has a summary', () => {
  expect([...opDefs.values()].filter(({ spec }) => !spec.summary).map(({ name }) => name)).toEqual([]);
});
