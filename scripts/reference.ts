/** The reference pages, from the declarations. `npm run docs` writes them, and a test fails when they are stale. */
import { OPERATORS } from '../frontends/onnx/operators/index.ts';
import {
  type AnyOpDef,
  Commutative,
  dialects,
  Elementwise,
  IsolatedFromAbove,
  memo,
  NoEffects,
  opDefs,
  optionFlag,
  Pure,
  passAliases,
  passes,
  RecursiveEffects,
  SymbolTable,
  Terminator,
} from '../ir/index.ts';
import '../passes/index.ts';

const NOTICE = '<!-- Written by `npm run docs` from the declarations. -->';
const TRAITS = {
  pure: Pure,
  'no effects': NoEffects,
  'effects of its regions': RecursiveEffects,
  commutative: Commutative,
  elementwise: Elementwise,
  terminator: Terminator,
  'isolated from above': IsolatedFromAbove,
  'symbol table': SymbolTable,
};
const ARITIES = { one: '', optional: 'optional; ', variadic: 'any number; ', mixed: 'numbers or values; ' };

const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);
const prose = (text: string): string =>
  text.replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`));
const item = (label: string, parts: readonly string[]): string[] =>
  parts.length > 0 ? [`- ${label}: ${parts.join(', ')}`] : [];

function describeOp({ name, spec, layout, traits }: AnyOpDef): string {
  const slots = (side: typeof layout.operands): string[] =>
    side.slots.map((slot) => `\`${slot.name}\` (${ARITIES[slot.arity]}${prose(slot.constraint.summary)})`);
  const held = Object.entries(TRAITS).filter(
    ([, bits]) => (traits & bits) === bits && !(bits === NoEffects && (traits & Pure) === Pure),
  );
  return [
    `## ${name}\n\n${prose(spec.summary ?? '')}\n`,
    ...item('Operands', slots(layout.operands)),
    ...item('Results', slots(layout.results)),
    ...item(
      'Attributes',
      layout.declaredProps.map(
        ({ name: key, kind }) => `\`${key}\` (${kind.isRequired ? '' : 'optional; '}${prose(kind.codec.summary)})`,
      ),
    ),
    ...item(
      'Regions',
      layout.regions.map((region) => `\`${region.name}\``),
    ),
    ...item(
      'Successors',
      layout.successors.map((successor) => `\`${successor.name}\``),
    ),
    ...item(
      'Traits',
      held.map(([label]) => label),
    ),
    ...item('Format', spec.format ? [`\`\`\` ${spec.format.replace(/\s+/g, ' ')} \`\`\``] : []),
  ].join('\n');
}

function describePasses(): string {
  const sections = [...passes.values()].sort(byName).map(({ name, spec }) => {
    const options = Object.entries(spec.options ?? {}).map(
      ([key, { help, summary, initial, spell }]) =>
        `- \`${optionFlag(key)}=${spell?.(initial) ?? initial}\`: ${prose(help)} (${summary})`,
    );
    return [
      `## --${name}\n\n${prose(spec.summary)}\n`,
      ...options,
      ...item('Removes', spec.removes ?? []),
      ...item('May create', spec.creates ?? []),
    ]
      .join('\n')
      .trimEnd();
  });
  const aliases = [...passAliases.keys()].sort().map((name) => `\`${name}\``);
  return `${NOTICE}\n# Passes\n\nEach option is shown with its default.\n\n${sections.join('\n\n')}\n\n## MLIR's test passes\n\nThese spellings stand for passes above: ${aliases.join(', ')}.\n`;
}

function describeOnnx(): string {
  const byInitial = new Map<string, string[]>();
  for (const name of [...OPERATORS.keys()].sort())
    memo(byInitial, /^.*\.|^./.exec(name)?.[0], () => []).push(`\`${name}\``);
  const rows = [...byInitial.values()].map((names) => `- ${names.join(', ')}\n`);
  return `${NOTICE}\n# ONNX operators\n\nA [model](../onnx.md) may use these ${OPERATORS.size}:\n\n${rows.join('')}`;
}

/** Each page's text, by its name under `docs/reference/`. */
export function referencePages(): Map<string, string> {
  const pages = new Map([
    ['passes.md', describePasses()],
    ['onnx.md', describeOnnx()],
  ]);
  const rows = [...dialects.values()].sort(byName).map((dialect) => {
    const defs = [...opDefs.values()].filter((def) => def.dialect === dialect).sort(byName);
    pages.set(
      `${dialect.name}.md`,
      `${NOTICE}\n# The ${dialect.name} dialect\n\n${defs.map((def) => describeOp(def).trimEnd()).join('\n\n')}\n`,
    );
    return `| [${dialect.name}](${dialect.name}.md) | ${defs.length} | ${dialect.spec.summary ?? ''} |`;
  });
  return pages.set(
    'README.md',
    `${NOTICE}\n# Reference\n\n[Passes](passes.md), [ONNX operators](onnx.md), and the ops of each dialect:\n\n| Dialect | Ops | For |\n|---|--:|---|\n${rows.join('\n')}\n`,
  );
}
