import type { Resource } from '../attributes/dense.ts';
import type { Operation } from '../graph/operation.ts';
import { bytesToHex, quoteUnlessKeyword } from '../support/strings.ts';

/** The text of each value, by group and key. */
export type ResourceGroups = Map<string, Map<string, string>>;

/** What other tools stored in a module's file. It means nothing here, and is written back as it came. */
export const externalResources = new WeakMap<Operation, ResourceGroups>();

/** The `{-# ... #-}` section that ends a file, if it needs one. */
export function spellResources(root: Operation, used: Iterable<Resource>): string {
  const blobs = new Map([...used].flatMap(({ name, blob }) => (blob ? [[name, `"${bytesToHex(blob)}"`]] : [])));
  const spellGroup = ([name, entries]: [string, Map<string, string>]): string =>
    `    ${name}: {\n${[...entries].map(([key, value]) => `      ${quoteUnlessKeyword(key)}: ${value}`).join(',\n')}\n    }`;
  const spellSection = (name: string, groups: ResourceGroups | undefined): string[] =>
    groups ? [`  ${name}: {\n${[...groups].map(spellGroup).join(',\n')}\n  }`] : [];
  const sections = [
    ...spellSection('dialect_resources', blobs.size > 0 ? new Map([['builtin', blobs]]) : undefined),
    ...spellSection('external_resources', externalResources.get(root)),
  ];
  return sections.length > 0 ? `\n{-#\n${sections.join(',\n')}\n#-}\n` : '';
}
