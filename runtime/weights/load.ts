import { partTypeOf } from '../../ir/attributes/dense.ts';
import { fail } from '../../ir/diagnostics.ts';
import type { Operation } from '../../ir/graph/operation.ts';
import { memo } from '../../ir/support/interned.ts';
import { didYouMean } from '../../ir/support/suggest.ts';
import { resourcesIn } from '../../ir/text/resources.ts';
import { DataFile } from './data-file.ts';
import { readSafetensors, type StoredTensor, whyMismatched } from './safetensors.ts';

function open(folder: string, name: string, { loc }: Operation): { path: string; tensors: Map<string, StoredTensor> } {
  const refuse = (reason: string): never => fail(loc, `cannot read the weights in '${name}': ${reason}`);
  const file = new DataFile(folder, name, refuse);
  return { path: file.path, tensors: readSafetensors(file, refuse) };
}

/**
 * Finds the constants of a module in the safetensors file that its text names, which must be in `folder` or below it.
 * Their bytes are read when they are needed. Gives the paths of the files that it opened, or throws a `DiagnosticError`.
 */
export function loadWeights(module: Operation, folder: string): string[] {
  const files = new Map<string, ReturnType<typeof open>>();
  for (const [resource, op] of resourcesIn(module)) {
    const { name, file } = resource;
    if (file === undefined) continue;
    const { tensors } = memo(files, file, () => open(folder, file, op));
    const tensor =
      tensors.get(name) ?? fail(op, `'${file}' has no tensor '${name}'${didYouMean(name, tensors.keys())}`);
    for (const type of resource.users.keys()) {
      const problem = partTypeOf(type.element) ? whyMismatched(tensor, type) : `holds numbers, unlike ${type}`;
      if (problem) fail(op, `the tensor '${name}' in '${file}' ${problem}`);
    }
    resource.stored = tensor.data;
  }
  return [...files.values()].map(({ path }) => path);
}
