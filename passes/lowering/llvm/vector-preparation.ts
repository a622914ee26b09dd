import type { Pattern } from '../../../ir/index.ts';
import { type NativeStrategies, nativeValuePatterns } from '../../vector/lowering/native.ts';
import { nativeTransferPatterns } from '../../vector/transfers/native.ts';

/**
 * The vector-to-vector rewrites that run before the conversion, on vector ops and on what they create.
 *
 * The conversion itself takes, at any rank: load, store, maskedload, maskedstore, gather, scatter, extract, insert,
 * broadcast, shuffle, from_elements, to_elements, interleave, deinterleave, bitcast, fma, create_mask, constant_mask,
 * print, and a shape_cast that keeps its rows. On one dimension: reduction (masked too), expandload, compressstore,
 * step, scalable.insert and scalable.extract. Every other op needs an entry here.
 */
export function vectorPreparations(strategies?: NativeStrategies): Pattern[] {
  return [...nativeTransferPatterns(), ...nativeValuePatterns(strategies)];
}
