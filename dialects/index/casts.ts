import { anyInteger, anyOf, defineOp, index, type OpDef, Pure } from '../../ir/index.ts';
import { integersIn, NARROW } from './widths.ts';

const integerOrIndex = anyOf(anyInteger, index);
const fields = { operands: { input: integerOrIndex }, results: { output: integerOrIndex } };

function cast(name: string, summary: string, read: (width: number, value: bigint) => bigint): OpDef<typeof fields> {
  return defineOp(name, {
    ...fields,
    summary,
    traits: Pure,
    format: '$input attr-dict `:` type($input) `to` type($output)',
    verify: ({ input, output }) =>
      (input.type === index) === (output.type === index)
        ? `needs index on exactly one side, but takes ${input.type} to ${output.type}`
        : undefined,
    scalar: ({ input }, _, op) => read(op.input.type.width, input),
    mayFold({ output }, operands, results) {
      const [input, result] = integersIn([...operands, ...results]);
      return result === undefined || output.type === index || output.type.wrap(read(NARROW.width, input)) === result;
    },
  });
}

export const CastS = cast(
  'index.casts',
  'Converts between an index and an integer, extending the sign or dropping high bits.',
  BigInt.asIntN,
);
export const CastU = cast(
  'index.castu',
  'Converts between an index and an integer, extending with zeros or dropping high bits.',
  BigInt.asUintN,
);
