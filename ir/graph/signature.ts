/**
 * IR repeats itself: most ops differ from an earlier one only in which values they use. What depends on the rest of an
 * op, such as its checks and its text, is worked out once for its signature. Hand-written hooks may look further, so
 * theirs are kept only for ops that opt in: see `CachedSyntax` and `CachedChecks`.
 */

import type { Attribute } from '../attributes/attribute.ts';
import type { DictionaryAttr } from '../attributes/collections.ts';
import type { AnyOpDef } from '../define/op-def.ts';
import { Cache, caches } from '../support/caches.ts';
import type { Type } from '../types/type.ts';
import type { Operation } from './operation.ts';
import { typesOf, type Value } from './value.ts';

/** An op's custom form, cut at its operands. The operand `holes[i]` stands between `pieces[i]` and the next. */
export interface OpText {
  readonly pieces: readonly string[];
  readonly holes: readonly number[];
}

/** An op's kind, properties, attributes and types. */
export class OpSignature {
  readonly def: AnyOpDef;
  readonly props: Operation['props'];
  readonly attrs: DictionaryAttr;
  readonly operandTypes: readonly Type[];
  readonly resultTypes: readonly Type[];
  /** The fields are as declared. */
  isWellFormed = false;
  /** It has also passed the other checks that need no more than a signature. */
  isValid = false;
  /** And there are no other checks for its ops, if they have no regions or successors, than of where operands come from. */
  isPlain = false;
  /** For a constant op, once someone has asked. */
  constant: Attribute | undefined = undefined;
  /** The printer that came by last, and the text that it found around the operands. */
  printerId = -1;
  text: OpText | undefined = undefined;

  constructor(
    op: Operation,
    /** Another signature with the same hash. */
    readonly collision: OpSignature | undefined,
  ) {
    this.def = op.def;
    this.props = op.props;
    this.attrs = op.attrs;
    this.operandTypes = typesOf(op.operands);
    this.resultTypes = typesOf(op.results);
  }

  fits({ def, props, attrs, operands, results }: Operation): boolean {
    if (def !== this.def || attrs !== this.attrs || props.length !== this.props.length) return false;
    if (props !== this.props) for (let i = 0; i < props.length; i++) if (props[i] !== this.props[i]) return false;
    return haveTypes(operands, this.operandTypes) && haveTypes(results, this.resultTypes);
  }
}

/** The values have exactly these types. */
export function haveTypes(values: readonly Value[], types: readonly Type[]): boolean {
  if (values.length !== types.length) return false;
  for (let i = 0; i < values.length; i++) if (values[i].type !== types[i]) return false;
  return true;
}

/** Adds one number to a running hash. */
export const mixHash = (hash: number, part: number): number => Math.imul(hash ^ (hash >>> 15) ^ part, 0x9e3779b1);

const signatures = new Cache<number, OpSignature>();

function findSignature(op: Operation): OpSignature {
  const { props, operands, results } = op;
  let hash = mixHash(mixHash(0, op.def.id), op.attrs.id);
  for (let i = 0; i < props.length; i++) hash = mixHash(hash, props[i]?.id ?? 0);
  for (let i = 0; i < operands.length; i++) hash = mixHash(hash, operands[i].type.id);
  for (let i = 0; i < results.length; i++) hash = mixHash(hash, results[i].type.id);
  const first = signatures.get(hash >> 2);
  for (let signature = first; signature; signature = signature.collision) if (signature.fits(op)) return signature;
  return signatures.set(hash >> 2, new OpSignature(op, first));
}

export function signatureOfOp(op: Operation): OpSignature {
  if (!caches.enabled) return new OpSignature(op, undefined);
  op.knownSignature ??= findSignature(op);
  return op.knownSignature;
}
