/** Traits are bits. Combine them with `|`, and ask with `op.has(Pure)`. */

/** Neither reads nor writes memory. */
export const NoEffects = 1 << 0;
/** Safe to run where the program would not have: it always ends, and is never undefined behaviour. */
export const Speculatable = 1 << 1;
/** May be moved anywhere, merged with an equal op, and erased when unused. */
export const Pure = NoEffects | Speculatable;
/** Has the effects of the ops in its regions, and can be speculated if they all can. */
export const RecursiveEffects = 1 << 2;
/** The order of its two operands does not matter. */
export const Commutative = 1 << 3;
/** Applies to each element of vectors or tensors of one shape. Implied by a `scalar` rule. */
export const Elementwise = 1 << 4;
/** The `scalar` rule takes poison elements itself. Otherwise poison in gives poison out. */
export const HandlesPoison = 1 << 5;
/** The `scalar` rule only moves bits, and so takes `NaNBits`. Other rules get a plain NaN, and pass on its bits. */
export const MovesBits = 1 << 24;
/** Folds through `evaluate` when all operands are constants. Implied by a `scalar` rule. */
export const FoldsConstants = 1 << 6;

/** Ends a block. */
export const Terminator = 1 << 7;
/** A terminator whose operands are what its region gives back. */
export const ReturnLike = Terminator | (1 << 8);
/** Its blocks need no terminator. */
export const NoTerminator = 1 << 9;
/** Each region has at most one block. */
export const SingleBlock = 1 << 10;
/** The op named by `endsWith` may be left out of the text when it has no operands. */
export const ImplicitTerminator = SingleBlock | (1 << 11);
/** The entry blocks of its regions take no arguments. */
export const NoRegionArguments = 1 << 12;
/** Its regions use no value from outside. */
export const IsolatedFromAbove = 1 << 13;
/** In its regions, a value may be used before its definition. */
export const GraphRegions = 1 << 14;
/** The symbols that are defined directly in its region are looked up there. */
export const SymbolTable = 1 << 15;
/** Defines the symbol in its `sym_name`. */
export const DefinesSymbol = 1 << 16;
/** Stack allocations within it end when it does. */
export const AllocationScope = 1 << 17;
/** Values defined directly in its regions can be affine symbols. */
export const AffineScope = 1 << 18;

/** Its variadic groups all have one size, so no `operandSegmentSizes` or `resultSegmentSizes` is needed. */
export const EqualGroups = 1 << 19;
/** Has `operandSegmentSizes` even with a single variadic group. */
export const ExplicitSegments = 1 << 20;
/** It changes what the op in its region means, as a mask does. That op equals none outside, and stays where it is. */
export const QualifiesBody = 1 << 21;

// An op's signature is its kind, properties, attributes and types: all but which values it uses and where it stands.
/** Its `infer`, `verify` and `constant` look only at its signature, so one answer serves all ops that share it. */
export const CachedChecks = 1 << 22;
/** Its `syntax` or `directives` look only at its signature, and treat operands as names. A plain `format` always does. */
export const CachedSyntax = 1 << 23;
/** Its custom form never shows its regions, which `complete` builds from the signature alone. */
export const ImpliedRegions = 1 << 25;
