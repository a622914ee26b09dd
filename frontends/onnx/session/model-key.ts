import type { ConstantData } from '../../../api/index.ts';
import type { CacheKey } from '../../../api/jit.ts';
import { DenseAttr, Type } from '../../../api/light.ts';
import type { Model } from '../file/graph.ts';

/** Names a model in the cache by all that was read of it, wherever its weights lie. */
export function keyOfModel(model: Model): CacheKey {
  const weights: ConstantData[] = [];
  const graph = JSON.stringify(model, (_, value) => {
    if (value instanceof DenseAttr) return [`${value.type}`, weights.push(value.data)];
    if (value instanceof Map) return [...value];
    // JSON would take -0 for 0, and an infinity for a NaN.
    if (typeof value === 'number') return Object.is(value, -0) ? ['-0'] : Number.isFinite(value) ? value : [`${value}`];
    return value instanceof Type || typeof value === 'bigint' ? `${value}` : value;
  });
  return [graph, ...weights];
}
