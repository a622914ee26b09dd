import { isUint8Array } from 'node:util/types';
import { ConstantData } from '../../ir/index.ts';
import { type CompileOptions, settle } from '../compile-options.ts';
import { NATIVE } from '../llvm/calls.ts';
import { whyNoLLVM } from '../llvm/library.ts';
import { type Compiled, nameOf, restore, storeFor } from './programs.ts';
import type { Key } from './store.ts';

/** Keeps the keys of front ends apart from those of `compile`. */
export function frontEndKey(key: Key): Key {
  if (
    !Array.isArray(key) ||
    !key.every((part) => typeof part === 'string' || isUint8Array(part) || part instanceof ConstantData)
  )
    throw new TypeError('a key must be a list of strings, Uint8Arrays and ConstantData');
  return ['keyed', ...key];
}

/** What `compileKeyed` would give, if that can be had without the compiler. A profile needs it, to measure the machine's peak. */
export function findKeyed<Facts>(key: Key, options: CompileOptions = {}): Compiled<Facts> | undefined {
  const [keyed, settled] = [frontEndKey(key), settle({ ...options, engine: options.engine ?? NATIVE.name })];
  const store = settled.engine === NATIVE.name && !settled.profile && !whyNoLLVM() ? storeFor(settled) : undefined;
  return store && restore(store, nameOf(store, keyed, settled), NATIVE, settled);
}
