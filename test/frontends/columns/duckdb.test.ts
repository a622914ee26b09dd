import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Column, compile } from '../../../frontends/columns/index.ts';
import { requireTools } from '../../support/commands.ts';

/** Fills each `$` with an operand. The text is the same in both languages, but for `div`. */
const form = (text: string, ...operands: fc.Arbitrary<string>[]) =>
  fc.tuple(...operands).map((parts) => `(${text.split('$').reduce((all, piece, i) => all + parts[i - 1] + piece)})`);

function grammar(depth: number): Record<'int' | 'float' | 'bool' | 'text', fc.Arbitrary<string>> {
  if (depth === 0)
    return {
      int: fc.constantFrom('a', 'b', 'CAST(3 AS bigint)'),
      float: fc.constantFrom('x', 'CAST(0.5 AS double)'),
      bool: fc.constantFrom('p', '(a > b)'),
      text: fc.constantFrom('s', "'é'"),
    };
  const { int, float, bool, text } = grammar(depth - 1);
  const all = (texts: string[], ...operands: fc.Arbitrary<string>[]) => texts.map((each) => form(each, ...operands));
  return {
    int: fc.oneof(
      ...all(
        [
          '$ + $',
          '$ - $',
          '$ * $',
          '$ & $',
          '$ % nullif($, 0)',
          'div($, nullif($, 0))',
          'coalesce($, $)',
          'abs($) - $',
        ],
        int,
        int,
      ),
      form('CASE WHEN $ THEN $ ELSE $ END', bool, int, int),
      form('length($)', text),
    ),
    float: fc.oneof(
      ...all(['$ + $', '$ * $', 'floor($) - $', 'sqrt(abs($)) + $', 'ifnull($, $)'], float, float),
      form('$ + $', float, int),
      form('$ / nullif($, 0)', int, int),
    ),
    bool: fc.oneof(
      ...all(['$ AND $', '$ OR $', 'NOT $ = $'], bool, bool),
      ...all(['$ BETWEEN $ AND $', '$ NOT IN ($, $)'], int, int, int),
      form('$ <= $', float, float),
      form('$ IS NULL', int),
      ...all(['$ < $', 'contains($, $)'], text, text),
      form('$ || $ = $', text, text, text),
      form("$ LIKE '%a_'", text),
    ),
    text: fc.oneof(
      form('$ || $', text, text),
      ...all(['upper($)', 'trim($)', 'substr($, 2, 2)', "replace($, 'a', 'bb')"], text),
    ),
  };
}

test.for(['native', 'interpret'] as const)(
  'random expressions agree with DuckDB: %s',
  { timeout: 120_000 },
  async (engine, context) => {
    if (engine === 'native') requireTools(context, 'libllvm');
    const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
    await duckdb.run(`CREATE TABLE t AS SELECT nullif(i * 7 % 11 - 5, 2) AS a, nullif(i * 5 % 7 - 3, 1) AS b,
    nullif(i % 9 / 4 - 1, 0.5)::DOUBLE AS x, [true, NULL, false][i % 3 + 1] AS p, ['ab', NULL, ' éa ', '', 'baa'][i % 5 + 1] AS s FROM range(37) r(i)`);
    const query = async (select: string) => (await duckdb.runAndReadAll(`SELECT ${select} FROM t`)).getColumnsObject();
    const data = await query('*');
    const types = { a: 'i64?[]', b: 'i64?[]', x: 'f64?[]', p: 'bool?[]', s: 'string?[]' };
    const sources = fc.sample(fc.oneof(...Object.values(grammar(3))), { seed: 7, numRuns: 40 });
    // Those without strings go together, so that their loop is vectorized.
    for (const batch of [true, false].map((wanted) => sources.filter((source) => /\bs\b|'/.test(source) === wanted))) {
      const results = compile(Object.fromEntries(batch.map((source) => [source, source])), types, { engine }).run(data);
      for (const [source, result] of Object.entries(results)) {
        const { expected } = await query(`${source.replaceAll('div(', 'divide(')} AS expected`);
        expect(result instanceof Column ? result.toArray() : expected.map(() => result), source).toEqual(expected);
      }
    }
    duckdb.closeSync();
  },
);
