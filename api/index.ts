/** `terrace-ir`: the IR, and all that it takes to extend it. It runs in a browser too. */
import '../passes/index.ts';

export { boundsOfExpr, type ConstantBounds } from '../ir/affine/bounds.ts';
export { simplifyIntegerSet } from '../ir/affine/constraints/simplify-set.ts';
export type { SymbolicBounds } from '../ir/affine/constraints/symbolic-bounds.ts';
export { ConstraintSystem, type Relation } from '../ir/affine/constraints/system.ts';
export { AffineExpr, binaryExpr, constantExpr, dimExpr, symbolExpr } from '../ir/affine/expr.ts';
export { AffineMap } from '../ir/affine/map.ts';
export { IntegerSet } from '../ir/affine/set.ts';
export { simplifyExpr, simplifyMap, summands } from '../ir/affine/simplify.ts';
export { Attribute } from '../ir/attributes/attribute.ts';
export {
  AffineMapAttr,
  DistinctAttr,
  FloatAttr,
  IntegerAttr,
  IntegerSetAttr,
  OpaqueAttr,
  PoisonAttr,
  StridedLayoutAttr,
  StringAttr,
  SymbolRefAttr,
  spellSymbol,
  TypeAttr,
  UnitAttr,
} from '../ir/attributes/builtin.ts';
export {
  ArrayAttr,
  compareByName,
  DenseArrayAttr,
  DictionaryAttr,
  type NamedAttr,
} from '../ir/attributes/collections.ts';
export { ConstantData, LARGE_CONSTANT_BYTES, type WriteBytes } from '../ir/attributes/constant-data.ts';
export {
  DenseAttr,
  DenseResourceAttr,
  DenseStringAttr,
  ElementsAttr,
  literalCount,
  literalShape,
  SparseAttr,
  toDense,
  whyNoElements,
} from '../ir/attributes/dense.ts';
export { rearranged } from '../ir/attributes/rearrange.ts';
export { Module, type ModuleOp, UnrealizedCast } from '../ir/builtin.ts';
export type { BytecodeReader } from '../ir/bytecode/entry-reader.ts';
export { type BytecodeSpec, defineBytecode, type PropertyForm } from '../ir/bytecode/hooks.ts';
export { type BytecodeOptions, writeBytecode } from '../ir/bytecode/write.ts';
export { type NamedArgs, Parts, update } from '../ir/define/assemble.ts';
export {
  anyFloat,
  anyInteger,
  anyMemRef,
  anyOf,
  anyShaped,
  anyTensor,
  anyType,
  anyVector,
  constraint,
  derived,
  elementOf,
  like,
  mixed,
  of,
  optional,
  rankedArray,
  rankedMemRef,
  rankedTensor,
  scalarOrShaped,
  signlessInteger,
  signlessIntegerOrIndex,
  type TypeConstraint,
  type TypeSpec,
  variadic,
  where,
} from '../ir/define/constraints.ts';
export { defineEnumAttr, defineFlagsAttr, oneOf } from '../ir/define/enums.ts';
export type { Args, Fields, Mixed, NoFields, Op, Props, Regions, Slots } from '../ir/define/fields.ts';
export { defineInterface, Interface } from '../ir/define/interface.ts';
export {
  AnyOpDef,
  anyOp,
  type Declared,
  defineOp,
  type Evaluated,
  type Folded,
  type Hooks,
  matcher,
  OpDef,
  type OpMatcher,
  type OpOf,
  opDefNamed,
  type Problem,
  type Syntax,
  withTraits,
} from '../ir/define/op-def.ts';
export {
  AttrDef,
  DialectAttr,
  DialectType,
  defineAttr,
  definePlainType,
  defineType,
  type ParamSyntax,
  type Sampler,
  TypeDef,
  type TypeHooks,
} from '../ir/define/parametric.ts';
export {
  affineMapProp,
  anyAttrProp,
  arrayAttrProp,
  attrProp,
  boolArrayProp,
  boolProp,
  defineProp,
  dictionaryProp,
  flagProp,
  floatProp,
  intArrayProp,
  integerSetProp,
  intProp,
  listProp,
  Prop,
  type RequiredProp,
  stringProp,
  symbolNameProp,
  symbolPathProp,
  symbolRefProp,
  typeProp,
  visibilityProp,
} from '../ir/define/props.ts';
export { Dialect, defineDialect, dialectNameOf, dialects, ensureDialect, opDefs } from '../ir/define/registry.ts';
export {
  AffineScope,
  AllocationScope,
  CachedChecks,
  CachedSyntax,
  Commutative,
  DefinesSymbol,
  Elementwise,
  EqualGroups,
  FoldsConstants,
  GraphRegions,
  HandlesPoison,
  ImplicitTerminator,
  ImpliedRegions,
  IsolatedFromAbove,
  MovesBits,
  NoEffects,
  NoRegionArguments,
  NoTerminator,
  Pure,
  QualifiesBody,
  RecursiveEffects,
  ReturnLike,
  SingleBlock,
  Speculatable,
  SymbolTable,
  Terminator,
} from '../ir/define/traits.ts';
export {
  type Diagnostic,
  DiagnosticError,
  diagnostic,
  fail,
  formatDiagnostic,
  note,
  report,
  withDiagnostics,
} from '../ir/diagnostics.ts';
export { Block, Region, type RegionPlan } from '../ir/graph/block.ts';
export { cloneOp, cloneRegion, Mapping, similarOp } from '../ir/graph/clone.ts';
export { Dominance, type DominatorNode, isGraphRegion, reversePostOrder } from '../ir/graph/dominance.ts';
export { NONE } from '../ir/graph/lists.ts';
export { Operation } from '../ir/graph/operation.ts';
export { haveTypes, mixHash } from '../ir/graph/signature.ts';
export {
  freshSymbolName,
  lookupSymbol,
  mapSymbolRefs,
  symbolNameOf,
  symbolRefsOf,
  symbolTableOf,
  visibilityOf,
} from '../ir/graph/symbols.ts';
export { typesOf, Use, Value } from '../ir/graph/value.ts';
export {
  Branch,
  type BranchView,
  Call,
  type CallView,
  type Carried,
  type ConstantLookup,
  type FlowEdge,
  type Induction,
  Loop,
  type LoopView,
  RegionFlow,
  type RegionFlowView,
} from '../ir/interfaces/control-flow.ts';
export {
  allocates,
  type Effect,
  effectsOf,
  frees,
  isDead,
  isEffectFree,
  isPure,
  isRemovableIfUnused,
  isSpeculatable,
  onBuffers,
  ownEffectsOf,
  reads,
  writes,
} from '../ir/interfaces/effects.ts';
export {
  anyFunction,
  FunctionLike,
  type FunctionView,
  functionProps,
  functionSyntax,
  functionViewOf,
  parseFunctionBody,
  parseSignature,
  signatureAttrProps,
  spellSignature,
  verifyFunction,
} from '../ir/interfaces/function.ts';
export {
  DestinationStyle,
  type DestinationStyleView,
  ResultShapes,
  type ResultShapesView,
  SelectLike,
  ViewLike,
} from '../ir/interfaces/shapes.ts';
export {
  BytecodeSource,
  CallSiteLocation,
  FileLocation,
  Location,
  NamedLocation,
  Source,
  SourceLocation,
  UNKNOWN_LOCATION,
} from '../ir/location.ts';
export { decodeFloat, encodeFloat } from '../ir/numbers/float-bits.ts';
export { FLOAT_FORMATS, type FloatFormat } from '../ir/numbers/float-formats.ts';
export {
  fusedMultiplyAdd,
  integerToFloat,
  type RoundingMode,
  roundFloat,
  roundFloatDirected,
} from '../ir/numbers/float-rounding.ts';
export { abs, bitLength, ceilDiv, floorDiv, gcd, INT64_MAX, max, min, mod } from '../ir/numbers/integers.ts';
export { type Float, hasSignBit, NaNBits, withSign } from '../ir/numbers/nan-bits.ts';
export { type Instrument, type PipelineOptions, runPasses } from '../ir/pass/manager.ts';
export { type OptionValues, option, type PassOption, PipelineError, withDefaults } from '../ir/pass/options.ts';
export { type Analysis, type AnyPass, definePass, Pass, type PassContext, passes, type Step } from '../ir/pass/pass.ts';
export { definePatternPass } from '../ir/pass/pattern-pass.ts';
export { parsePipeline, spellPipeline, stepsNamed } from '../ir/pass/pipeline.ts';
export {
  after,
  afterValue,
  Builder,
  before,
  endOf,
  type InsertionPoint,
  type Listener,
  startOf,
  takeRegion,
} from '../ir/rewrite/builder.ts';
export { checkPatterns } from '../ir/rewrite/check-patterns.ts';
export { ConstantPool } from '../ir/rewrite/constant-pool.ts';
export {
  constantFloat,
  constantIndex,
  constantInt,
  constantSplat,
  dynamicPart,
  isPoison,
  mergeSizes,
  numberAttr,
  numberIn,
  numbersIn,
  sameIndex,
  sameIndices,
  staticPart,
  toMixed,
} from '../ir/rewrite/constants.ts';
export { type ConversionPattern, ConversionRewriter, convert, reconcileCasts } from '../ir/rewrite/conversion.ts';
export {
  eraseBlockArguments,
  eraseDeadOps,
  eraseDeadValues,
  incomingValues,
  regionsWithin,
} from '../ir/rewrite/dead-code.ts';
export { evaluateOnConstants, foldingMachine, foldOp, MOST_FOLDED_ELEMENTS } from '../ir/rewrite/fold.ts';
export { rewriteGreedily, rewriteOps } from '../ir/rewrite/greedy.ts';
export {
  canonical,
  canonicalPatterns,
  canonicalPatternsOf,
  explain,
  fireRewrite,
  lowering,
  type Matched,
  type Pattern,
  PatternSet,
  type PatternSpec,
  type Patterns,
  pattern,
} from '../ir/rewrite/pattern.ts';
export { type Replacement, Rewriter, replacementValues } from '../ir/rewrite/rewriter.ts';
export { TypeConverter } from '../ir/rewrite/type-converter.ts';
export { rewriteOnce } from '../ir/rewrite/walk.ts';
export {
  evaluateElementwise,
  evaluateOp,
  inputNamer,
  scalarRuleOf,
  withNaNOf,
  withoutBits,
} from '../ir/semantics/evaluate.ts';
export { fromIndex, indexersOf, toIndex } from '../ir/semantics/indexing.ts';
export { Jump, type Machine } from '../ir/semantics/machine.ts';
export { Allocation, MemRef, Pointer, type Storage, strideInBytes } from '../ir/semantics/memory.ts';
export { formatFloat } from '../ir/semantics/printing.ts';
export {
  Aggregate,
  asFloat,
  asGrid,
  asInstance,
  asInt,
  denseElement,
  fault,
  fitToType,
  fromBool,
  Grid,
  giveUp,
  isScalar,
  isTrue,
  POISON,
  Poison,
  type RuntimeValue,
  reinterpret,
  runtimeValueOf,
  scalarIn,
  splatOfType,
  UNSET,
  UndefinedBehavior,
} from '../ir/semantics/values.ts';
export { Cache, memoized, withoutCaches } from '../ir/support/caches.ts';
export { idsOf, memo, type Speller } from '../ir/support/interned.ts';
export {
  allIndices,
  applyPermutation,
  delinearize,
  invertPermutation,
  isIdentityPermutation,
  isPermutation,
  linearize,
  product,
  range,
  rowMajorStrides,
  sameElements,
} from '../ir/support/permutations.ts';
export { alternatives, camelCase, counted, quote, quoteUnlessKeyword, stringToBytes } from '../ir/support/strings.ts';
export { didYouMean } from '../ir/support/suggest.ts';
export { Draft } from '../ir/text/draft.ts';
export { OpParser } from '../ir/text/op-parser.ts';
export { parseAttributeText, parseModule, parseTypeText } from '../ir/text/parse.ts';
export { parseAffineExpr, parseAffineMap } from '../ir/text/parse-affine.ts';
export { parseDimensions } from '../ir/text/parse-type.ts';
export { type ParseOptions, Parser } from '../ir/text/parser.ts';
export { Printer, type PrintOptions, printOp } from '../ir/text/printer.ts';
export type { ValueRef } from '../ir/text/scopes.ts';
export {
  type AnyMemRefType,
  type AnyTensorType,
  type ArrayType,
  elementTypeOf,
  isArrayType,
  isMemRefType,
  isShapedType,
  isTensorType,
  MemRefType,
  mayHaveSameShape,
  TensorType,
  UnrankedMemRefType,
  UnrankedTensorType,
  withElementType,
} from '../ir/types/shaped.ts';
export {
  addSizes,
  DYNAMIC,
  isDynamic,
  mulSizes,
  shapesCompatible,
  sizesCompatible,
  spellInteger,
  spellSize,
} from '../ir/types/sizes.ts';
export { byteWidth, type NumberValue, numberFromBits, numberToBits, scalarFromBits } from '../ir/types/storage.ts';
export { contiguousStrides, type Strided, stridesOfMap, walkOfMap } from '../ir/types/strides.ts';
export {
  bf16,
  ComplexType,
  type Container,
  FloatType,
  FunctionType,
  f16,
  f32,
  f64,
  IndexType,
  IntegerType,
  i1,
  i8,
  i16,
  i32,
  i64,
  index,
  isIntType,
  isNumberType,
  NoneType,
  type NumberType,
  type Signedness,
  TupleType,
  Type,
} from '../ir/types/type.ts';
export { Dim, VectorType } from '../ir/types/vector.ts';
export { checkInputFields } from '../ir/verify/structure.ts';
export { checkPassed, verify } from '../ir/verify/verify.ts';
export type { OwnArrays } from '../runtime/back-end.ts';
export type { Program, ProgramFunction, ProgramOptions } from '../runtime/calling/program.ts';
export {
  type Argument,
  CallError,
  type NdArray,
  type Returned,
  type Scalar,
  type TypedArray,
} from '../runtime/calling/values.ts';
export type { ArrayClass } from '../runtime/calling/views.ts';
export { interpret } from '../runtime/interpreter/back-end.ts';
export type { Peak } from '../runtime/profile/peak.ts';
export type { KernelProfile, Profile } from '../runtime/profile/profile.ts';
export { buildModule } from './build.ts';
