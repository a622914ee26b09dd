/** Choices that a script leaves open, for a tuner to settle before the script is run. */

import {
  ArrayAttr,
  anyAttrProp,
  attrProp,
  checkPassed,
  fail,
  ImplicitTerminator,
  IntegerAttr,
  index,
  NoRegionArguments,
  type Operation,
  optional,
  stringProp,
  typesOf,
  variadic,
} from '../../ir/index.ts';
import { defineTransformOp } from './define.ts';
import { deliver, Yield } from './sequences.ts';
import { anyHandle, paramHandle } from './types.ts';

const label = stringProp.writtenAs('name');

function failUnsettled(op: Operation, name: string): never {
  return fail(op, `'${op.name}' cannot run until something is selected for "${name}"`);
}

defineTransformOp('transform.tune.knob', {
  summary: 'Gives the option that was selected for a tunable parameter.',
  props: { label, options: anyAttrProp, selected: anyAttrProp.optional() },
  results: { result: paramHandle },
  format: '`<` $label `>` (`=` $selected^ `from`)? `options` `=` $options attr-dict `->` type(results)',
  isQuery: true,
  verify: ({ options, selected }) =>
    selected && options instanceof ArrayAttr && !options.items.includes(selected)
      ? `selects ${selected}, which is not among its options ${options}`
      : undefined,
  apply: (op, state) => state.set(op.result, op.selected ?? failUnsettled(op, op.label)),
});

const checkSelection = ({ value }: IntegerAttr, count: number): string | undefined =>
  value >= 0 && value < count ? undefined : `selects region #${value}, but has ${count} to choose from`;

defineTransformOp('transform.tune.alternatives', {
  summary: 'Runs the one of its regions that was selected.',
  operands: { selected_region_param: optional(paramHandle) },
  results: { results: variadic(anyHandle) },
  props: { label, selected_region_attr: attrProp(IntegerAttr, 'an integer').optional() },
  regions: { alternatives: 'variadic' },
  traits: ImplicitTerminator | NoRegionArguments,
  endsWith: Yield,
  format: `'<' $label '>' '' custom<selection>($selected_region_attr, $selected_region_param) attr-dict-with-keyword
    (':' type($selected_region_param)^)? ('->' type($results)^)? $alternatives`,
  directives: {
    selection: {
      parse(p, draft) {
        if (!p.accept('selected_region')) return;
        p.expect('=');
        if (p.kind === '%name') draft.refer('selected_region_param', p.operand());
        else draft.set({ selectedRegionAttr: IntegerAttr.get(p.integer(), index) });
      },
      print(out, { selectedRegionAttr: attr, selectedRegionParam: param }) {
        const selection = attr?.value ?? (param && out.value(param));
        if (selection !== undefined) out.write(` selected_region = ${selection}`);
      },
    },
  },
  verify: ({ alternatives, results, selectedRegionAttr }) =>
    alternatives
      .map((region) =>
        region.isEmpty
          ? 'has an empty region'
          : checkPassed(region.entry.terminator.operands, typesOf(results), 'its result list'),
      )
      .find(Boolean) ??
    (selectedRegionAttr && checkSelection(selectedRegionAttr, alternatives.length)),
  apply(op, state) {
    const given = op.selectedRegionParam ? state.params(op.selectedRegionParam) : [op.selectedRegionAttr];
    const [selection = failUnsettled(op, op.label)] = given;
    if (given.length > 1 || !(selection instanceof IntegerAttr))
      fail(op, `'${op.name}' needs one integer to select a region, but is given ${given.join(', ')}`);
    const problem = checkSelection(selection, op.alternatives.length);
    if (problem) fail(op, `'${op.name}' ${problem}`);
    return deliver(op, state, state.run(op.alternatives[Number(selection.value)], []));
  },
});
