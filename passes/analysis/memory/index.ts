/** May these buffers overlap, and how is that tested at run time? */
export { AddressTests, type Extent, FALLBACK_ATTR, hasAddresses, hasGaps } from './address-tests.ts';
export { Callers } from './callers.ts';
export { isReadOnly, mayOverlap } from './overlap.ts';
export { describeUse, isPrivateTo, type MemoryUse, mayConflict, memoryUsesOf, ownUsesOf } from './uses.ts';
