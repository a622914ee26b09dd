import { alternatives, constantFloat, counted, type Mixed, quote, type Value } from '../../api/index.ts';
import { type Code, HUGE } from './arrays/code.ts';
import type { Operand } from './arrays/operand.ts';
import { type DataType, dataTypeOf } from './file/data-types.ts';
import type { AttributeValue, Graph } from './file/graph.ts';
import type { StoredTensor } from './file/tensors.ts';

/** Builds what a node computes. An output that the node does not ask for may be left out. */
export type Translate = (node: Node) => Operand | readonly (Operand | undefined)[];

/** By the operators' names. */
export type Operators = Readonly<Record<string, Translate>>;

export type Kinds = readonly DataType['kind'][];

export const FLOATS: Kinds = ['float'];
export const INTEGERS: Kinds = ['signed', 'unsigned'];
export const NUMBERS: Kinds = [...FLOATS, ...INTEGERS];

/** What a node needs of the graph that it stands in. */
export interface Surroundings {
  readonly code: Code;
  /** The elements of a small tensor. Where they rest on the model's inputs, they may or must be made constants. */
  elementsOf(x: Operand, need: 'wanted' | 'required'): Value[];
  /** Builds a graph that can see the values around the node. */
  inline(graph: Graph, inputs: readonly Operand[]): Operand[];
}

/** A node as its translation sees it. Whatever is missing or of the wrong kind is an error that names the node. */
export class Node {
  readonly code: Code;

  constructor(
    readonly surroundings: Surroundings,
    /** The version of the node's domain that the model uses. */
    readonly opset: number,
    private readonly operands: readonly (Operand | undefined)[],
    private readonly outputs: readonly string[],
    private readonly attributes: ReadonlyMap<string, AttributeValue>,
  ) {
    this.code = surroundings.code;
  }

  fail(message: string): never {
    this.code.fail(message);
  }

  /** This node as a step of an operator that is made of ONNX's own, which are taken as opset 13 has them. */
  on(operands: readonly (Operand | undefined)[]): Node {
    return new Node(this.surroundings, 13, operands, this.outputs, this.attributes);
  }

  optional(position: number): Operand | undefined {
    return this.operands[position];
  }

  input(position: number): Operand {
    return this.operands[position] ?? this.fail(`input ${position} is missing`);
  }

  /** The first `count` inputs, or all; at least one. */
  inputs(count = Math.max(this.operands.length, 1)): Operand[] {
    return Array.from({ length: count }, (_, position) => this.input(position));
  }

  /** Like `inputs`, for those that must have one type, of one of these kinds. */
  alike(count?: number, kinds?: Kinds): Operand[] {
    const inputs = this.inputs(count);
    const [{ type }] = inputs;
    if (inputs.some((x) => x.type !== type))
      this.fail(`its inputs need one element type, but are ${inputs.join(' and ')}`);
    if (kinds && !kinds.includes(type.kind)) this.fail(`it is not defined on ${type.name}`);
    return inputs;
  }

  get inputCount(): number {
    return this.operands.length;
  }

  get outputCount(): number {
    return this.outputs.length;
  }

  wants(output: number): boolean {
    return Boolean(this.outputs[output]);
  }

  has(attribute: string): boolean {
    return this.attributes.has(attribute);
  }

  /** For an operator that gains inputs and attributes with no new version. Those that are not known may only be zero. */
  refuseUnknown(inputs: readonly number[], attributes: readonly string[]): void {
    for (const [position, input] of this.operands.entries())
      if (input && !inputs.includes(position)) this.fail(`input ${position} is not supported`);
    for (const [name, { integers }] of this.attributes)
      if (!attributes.includes(name) && `${integers}` !== '0')
        this.fail(`the attribute ${quote(name)} is not supported`);
  }

  private attribute<Item>(
    name: string,
    what: string,
    read: (value: AttributeValue) => Item | undefined,
    fallback?: Item,
  ): Item {
    const value = this.attributes.get(name);
    if (!value) return fallback ?? this.fail(`the attribute ${quote(name)} is missing`);
    return read(value) ?? this.fail(`the attribute ${quote(name)} must be ${what}`);
  }

  int(name: string, fallback?: number): number {
    return this.attribute(name, 'an integer', ({ integers }) => integers.map(bounded)[0], fallback);
  }

  flag(name: string, fallback = false): boolean {
    return this.int(name, Number(fallback)) !== 0;
  }

  ints(name: string, fallback?: readonly number[]): readonly number[] {
    return this.attribute(name, 'a list of integers', ({ integers }) => integers.map(bounded), fallback);
  }

  /** Integers of any size. */
  bigints(name: string): readonly bigint[] {
    return this.attribute(name, 'a list of integers', ({ integers }) => integers);
  }

  float(name: string, fallback?: number): number {
    return this.attribute(name, 'a float', ({ floats }) => floats[0], fallback);
  }

  floats(name: string, fallback?: readonly number[]): readonly number[] {
    return this.attribute(name, 'a list of floats', ({ floats }) => floats, fallback);
  }

  string(name: string, fallback?: string): string {
    return this.attribute(name, 'a string', ({ strings }) => strings[0], fallback);
  }

  strings(name: string, fallback?: readonly string[]): readonly string[] {
    return this.attribute(name, 'a list of strings', ({ strings }) => strings, fallback);
  }

  /** One of some words, the first by default. */
  choice<const Word extends string>(name: string, words: readonly Word[]): Word {
    const read = ({ strings }: AttributeValue): Word | undefined => words.find((word) => word === strings[0]);
    return this.attribute(name, alternatives(words.map((word) => quote(word))), read, words[0]);
  }

  dataType(name: string, fallback?: DataType): DataType {
    const type = dataTypeOf(this.int(name, fallback?.code));
    return typeof type === 'string' ? this.fail(type) : type;
  }

  tensor(name: string): StoredTensor {
    return this.attribute(name, 'a tensor', ({ tensor }) => tensor);
  }

  graph(name: string): Graph {
    return this.attribute(name, 'a graph', ({ graph }) => graph);
  }

  /** An axis that may count from the end. */
  axis(axis: number, rank: number): number {
    if (axis < -rank || axis >= rank) this.fail(`there is no axis ${axis} among ${counted(rank, 'dimension')}`);
    return axis < 0 ? axis + rank : axis;
  }

  axes(axes: readonly number[], rank: number): number[] {
    const resolved = axes.map((axis) => this.axis(axis, rank));
    if (new Set(resolved).size < axes.length) this.fail(`the axes [${axes.join(', ')}] name one twice`);
    return resolved;
  }

  /** The elements of a small tensor of integers, as sizes or indices. */
  sizesIn(x: Operand, need: 'wanted' | 'required' = 'wanted'): Mixed[] {
    if (x.type.kind === 'float') this.fail(`it needs integers, not ${x}`);
    return this.surroundings.elementsOf(x, need).map((element) => this.code.size(element, x.type.kind === 'signed'));
  }

  /** Like `sizesIn`, for those that cannot be negative. */
  countsIn(x: Operand): Mixed[] {
    const counts = this.sizesIn(x);
    for (const count of counts) this.code.require(this.code.compare(count, '>=', 0), 'it is given a negative size');
    return counts;
  }

  /** The elements of a small tensor that decides what is built, such as a list of axes. */
  numbersIn(x: Operand): number[] {
    const items =
      x.type.kind === 'float'
        ? this.surroundings.elementsOf(x, 'required').map(constantFloat)
        : this.sizesIn(x, 'required');
    return items.map((item) =>
      typeof item === 'number' ? item : this.fail(`${x} must be known before the model runs`),
    );
  }

  /** The one element of an input that decides what is built. */
  numberIn(x: Operand): number {
    this.code.require(x.count === 1, `it needs a single value, not ${x}`);
    return this.numbersIn(x)[0];
  }

  /** The one element of an input that is a size. */
  sizeIn(x: Operand): Mixed {
    this.code.require(x.count === 1, `it needs a single value, not ${x}`);
    return this.sizesIn(x)[0];
  }

  /** A list of integers that newer opsets take as an input, and older ones as an attribute. */
  listed(position: number, attribute: string): readonly number[] | undefined {
    const input = this.optional(position);
    if (input) return this.numbersIn(input);
    return this.has(attribute) ? this.ints(attribute) : undefined;
  }
}

const bounded = (integer: bigint): number => Math.max(-HUGE, Math.min(Number(integer), HUGE));
