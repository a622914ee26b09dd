import type { Attribute } from '../attributes/attribute.ts';
import type { Operation } from '../graph/operation.ts';
import type { Builder } from '../rewrite/builder.ts';
import { memo } from '../support/interned.ts';
import type { Parser } from '../text/parser.ts';
import type { Type } from '../types/type.ts';
import { onDemand } from './on-demand.ts';
import type { AnyOpDef } from './op-def.ts';

export interface DialectSpec {
  readonly summary?: string;
  /** Makes the op for a constant that one of this dialect's ops folded to, or declines. */
  readonly materialize?: (builder: Builder, value: Attribute, type: Type) => Operation | undefined;
  /** Its constants serve every dialect that has none of its own. */
  readonly lendsConstants?: boolean;
  /** Ops with this prefix that nobody declared are read as unregistered ops. */
  readonly allowsUnknownOps?: boolean;
  /** Checks an attribute named `dialect.something` on any op, and says what is wrong. */
  readonly verifyAttr?: (op: Operation, name: string, value: Attribute) => string | undefined;
}

/** The hooks, types and attributes that are registered under one prefix. */
export class Dialect {
  spec: DialectSpec = {};
  /** By mnemonic. Each reads what follows it. */
  readonly types = new Map<string, (parser: Parser) => Type>();
  readonly attributes = new Map<string, (parser: Parser) => Attribute>();

  constructor(readonly name: string) {}
}

/** Declaring anything registers it for the whole process, so there is no context to set up or pass around. */
export const dialects = new Map<string, Dialect>();
/** Every declared op, by its full name. */
export const opDefs = new Map<string, AnyOpDef>();

/** @internal */
export const constantLenders: Dialect[] = [];

/** `arith` for `arith.addi`; empty for a name with no prefix. */
export function dialectNameOf(qualifiedName: string): string {
  const dot = qualifiedName.indexOf('.');
  return dot < 0 ? '' : qualifiedName.slice(0, dot);
}

/** Like `dialects.get`, for a name from users' text, whose dialect may have to be loaded first. */
export function findDialect(name: string): Dialect | undefined {
  if (name !== '') onDemand.dialect(name);
  return dialects.get(name);
}

/** Likewise for `opDefs.get`. */
export function findOpDef(name: string): AnyOpDef | undefined {
  return opDefs.get(name) ?? (findDialect(dialectNameOf(name)) && opDefs.get(name));
}

/** The dialect of this name, which is registered if it is new. */
export function ensureDialect(name: string): Dialect {
  return memo(dialects, name, () => new Dialect(name));
}

/** Gives a dialect its hooks. A dialect that needs none exists as soon as one of its ops does. */
export function defineDialect(name: string, spec: DialectSpec): void {
  ensureDialect(name).spec = spec;
  constantLenders.splice(0, Infinity, ...[...dialects.values()].filter((dialect) => dialect.spec.lendsConstants));
}
