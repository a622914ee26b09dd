import * as fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Attribute } from '../../ir/attributes/attribute.ts';
import {
  DenseResourceAttr,
  ELIDED,
  isLargeConstant,
  Resource,
  toDense,
  whyNoElements,
} from '../../ir/attributes/dense.ts';
import { DefinesSymbol } from '../../ir/define/traits.ts';
import { fail } from '../../ir/diagnostics.ts';
import type { Operation } from '../../ir/graph/operation.ts';
import { symbolNameOf } from '../../ir/graph/symbols.ts';
import { NamedLocation } from '../../ir/location.ts';
import { memo } from '../../ir/support/interned.ts';
import { resourcesIn } from '../../ir/text/resources.ts';
import { TensorType } from '../../ir/types/shaped.ts';
import { followLinks, orRefuse, type Refuse, replaceFile } from '../files.ts';
import { isOutside } from './data-file.ts';
import { descriptionsOf, METADATA, type StoredTensor, writeSafetensors } from './safetensors.ts';

/** Where `saveWeights` puts the module's text in relation to its weights. */
export interface SaveOptions {
  /** The folder that the text will be in. By default it is that of the weights, which may also be below it. */
  readonly folder?: string;
  /** Writes the text, once the weights are written and before they replace a file. If it throws, they do not. */
  readonly writeText?: () => void;
}

/** Names that every version of MLIR reads, each given once. */
class Names {
  private readonly suffixes = new Map<string, number>();

  constructor(private readonly taken: Set<string>) {}

  after(wanted: string): string {
    const stem = wanted.replace(/[^\w.]/g, '_').replace(/^(?![A-Za-z_])/, '_');
    let [name, suffix] = [stem, this.suffixes.get(stem) ?? 0];
    while (this.taken.has(name)) name = `${stem}_${++suffix}`;
    this.suffixes.set(stem, suffix);
    this.taken.add(name);
    return name;
  }
}

/** `dense<...>`  =>  `dense_resource<name>`, for the large tensors of constants and globals. Gives what undoes it. */
function nameLargeConstants(module: Operation, file: string): () => void {
  const names = new Names(new Set([METADATA, ELIDED, ...[...resourcesIn(module).keys()].map(({ name }) => name)]));
  const named = new Map<Attribute, Attribute>();
  const changed = new Map<Operation, Operation['props']>();
  const name = (attr: Attribute, op: Operation): Attribute => {
    const dense = isLargeConstant(attr) ? toDense(attr) : undefined;
    if (!(dense?.type instanceof TensorType)) return attr;
    const given = attr instanceof DenseResourceAttr ? attr.resource : undefined;
    const label = given?.name ?? symbolNameOf(op) ?? (op.loc instanceof NamedLocation ? op.loc.name : 'weight');
    // A resource that is used with several types becomes a tensor for each.
    const keepsName = given?.users.size === 1 && label !== METADATA;
    const resource = new Resource(keepsName ? label : names.after(label));
    [resource.file, resource.stored] = [file, dense.data];
    return DenseResourceAttr.get(dense.type, resource);
  };
  module.walk((op) => {
    const isMoved = (attr: Attribute | undefined): attr is Attribute =>
      isLargeConstant(attr) && !(attr instanceof DenseResourceAttr && attr.resource.file !== undefined);
    if (!(op.def.spec.constant || op.has(DefinesSymbol)) || !op.props.some(isMoved)) return;
    changed.set(op, op.props);
    op.props = op.props.map((attr) => (isMoved(attr) ? memo(named, attr, () => name(attr, op)) : attr));
  });
  return () => {
    for (const [op, props] of changed) op.props = props;
  };
}

/** The file that a write to `path` replaces, and its mode if it exists. */
function destinationOf(path: string, folder: string, refuse: Refuse): { target: string; mode?: number } {
  const link = followLinks(resolve(path));
  const target = join(fs.realpathSync(dirname(link)), basename(link));
  if (isOutside(folder, target)) refuse('they must be in the folder of the IR, or below it');
  const existing = fs.statSync(target, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) refuse('it is not a regular file');
  // A rename would get round the file's own write protection.
  if (existing) fs.accessSync(target, fs.constants.W_OK);
  return { target, mode: existing?.mode };
}

function storedTensor(resource: Resource, op: Operation): StoredTensor {
  const [attr] = resource.users.values();
  return { ...descriptionsOf(attr.type)[0], data: resource.stored ?? fail(op, `${whyNoElements(attr)}`) };
}

/**
 * Writes the large constants of a module, and those that came from a file, to a safetensors file. From then on the
 * module's text names them there. If it throws a `DiagnosticError`, neither the file nor the module has changed.
 */
export function saveWeights(module: Operation, path: string, options: SaveOptions = {}): void {
  const refuse = (reason: string): never => fail(module, `cannot write the weights to '${path}': ${reason}`);
  const folder = orRefuse(refuse, () => fs.realpathSync(options.folder ?? dirname(path)));
  const { target, mode } = orRefuse(refuse, () => destinationOf(path, folder, refuse));
  const file = relative(folder, target);
  const undo = nameLargeConstants(module, file);
  const resources = [...resourcesIn(module)].filter(([resource]) => resource.file !== undefined);
  const earlierFiles = resources.map(([resource]) => resource.file);
  try {
    const tensors = new Map<string, StoredTensor>();
    for (const [resource, op] of resources) {
      if (tensors.has(resource.name)) fail(op, `two different weights are both named '${resource.name}'`);
      tensors.set(resource.name, storedTensor(resource, op));
      resource.file = file;
    }
    orRefuse(refuse, () =>
      replaceFile(target, mode, (descriptor) => {
        writeSafetensors(descriptor, tensors);
        options.writeText?.();
      }),
    );
  } catch (error) {
    for (const [i, [resource]] of resources.entries()) resource.file = earlierFiles[i];
    undo();
    throw error;
  }
}
