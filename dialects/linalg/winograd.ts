/** The three changes of basis that turn a convolution into few multiplications, after Lavin and Gray. */
import {
  allIndices,
  anyOp,
  asFloat,
  DestinationStyle,
  DYNAMIC,
  defineOp,
  FloatType,
  fault,
  fitToType,
  floorDiv,
  Grid,
  i32,
  isDynamic,
  isScalar,
  like,
  mulSizes,
  NoEffects,
  type OpOf,
  oneOf,
  ResultShapes,
  type RuntimeValue,
  rankedTensor,
  shapesCompatible,
  spellSize,
  type TensorType,
  type TypeConstraint,
  where,
} from '../../ir/index.ts';
import * as tensor from '../tensor/index.ts';

export type Matrix = readonly (readonly number[])[];

/** F(m, r) gives `m` outputs of a filter of `r` taps as `scale * AT((G f) ⊙ (BT x))`, from `m + r - 1` inputs. */
export interface WinogradScheme {
  readonly m: number;
  readonly r: number;
  readonly G: Matrix;
  readonly BT: Matrix;
  readonly AT: Matrix;
  readonly scale: number;
}

export type WinogradFmr = 'F_2_3' | 'F_4_3' | 'F_2_5';

function matrix(denominator: number, rows: string): Matrix {
  return rows.split(';').map((row) =>
    row
      .trim()
      .split(' ')
      .map((numerator) => Number(numerator) / denominator),
  );
}

export const WINOGRAD_SCHEMES: Record<WinogradFmr, WinogradScheme> = {
  F_2_3: {
    m: 2,
    r: 3,
    G: matrix(2, '-2 0 0; 1 -1 1; 1 1 1; 0 0 2'),
    BT: matrix(1, '-1 0 1 0; 0 -1 1 0; 0 1 1 0; 0 -1 0 1'),
    AT: matrix(1, '1 1 1 0; 0 -1 1 1'),
    scale: 1,
  },
  F_4_3: {
    m: 4,
    r: 3,
    G: matrix(12, '12 0 0; -4 4 -4; -4 -4 -4; 1 -2 4; 1 2 4; 0 0 12'),
    BT: matrix(16, '4 0 -5 0 1 0; 0 4 -4 -1 1 0; 0 -4 -4 1 1 0; 0 4 -2 -4 2 0; 0 -4 -2 4 2 0; 0 4 0 -5 0 1'),
    AT: matrix(8, '1 2 2 1 1 0; 0 -2 2 -2 2 0; 0 2 2 4 4 0; 0 -2 2 -8 8 4'),
    scale: 32,
  },
  F_2_5: {
    m: 2,
    r: 5,
    G: matrix(60, '60 0 0 0 0; 10 -10 10 -10 10; -10 -10 -10 -10 -10; -16 8 -4 2 -1; 1 2 4 8 16; 0 0 0 0 60'),
    BT: matrix(16, '2 3 -4 -3 2 0; 0 2 1 -5 2 0; 0 -2 -5 -1 2 0; 0 4 -2 -4 2 0; 0 -2 -4 2 4 0; 0 2 3 -4 -3 2'),
    AT: matrix(2, '1 2 2 4 2 0; 0 -2 2 -2 4 1'),
    scale: 16,
  },
};

/** An axis that the filter does not extend along is left as it is. */
const UNCHANGED: WinogradScheme = { m: 1, r: 1, G: [[1]], BT: [[1]], AT: [[1]], scale: 1 };

/** The scheme along the height and along the width, given the filter's or the tiles' extents there. */
export function winogradAxes(fmr: WinogradFmr, extents: readonly number[]): WinogradScheme[] {
  return extents.map((extent) => (extent === 1 ? UNCHANGED : WINOGRAD_SCHEMES[fmr]));
}

/** One element of `L X Rᵀ`, given a row of `L` and a row of `R`. */
function sandwich(
  left: readonly number[],
  right: readonly number[],
  element: (i: number, j: number) => RuntimeValue,
): number {
  let sum = 0;
  for (const [i, j] of allIndices([left.length, right.length])) sum += left[i] * asFloat(element(i, j)) * right[j];
  return sum;
}

function checkOutput(source: TensorType, output: TensorType, wanted: readonly number[]): string | undefined {
  if (source.element !== output.element)
    return `needs one element type, but has ${source.element} and ${output.element}`;
  return shapesCompatible(wanted, output.shape)
    ? undefined
    : `needs an output of shape [${wanted.map(spellSize).join(', ')}], not ${output}`;
}

function floatsOf({ element }: TensorType): FloatType {
  return element instanceof FloatType
    ? element
    : fault(`the Winograd transforms are defined on floats, not on ${element}`);
}

const ofRank = (rank: number): TypeConstraint<TensorType> =>
  where(rankedTensor, `a tensor of rank ${rank}`, (type) => type.rank === rank);

const props = { fmr: oneOf<WinogradFmr>(['F_2_3', 'F_4_3', 'F_2_5'], i32) };

const formatFor = (
  source: string,
): string => `attr-dict 'fmr' '(' $fmr ')' 'ins' '(' $${source} ':' type($${source}) ')'
  'outs' '(' $output ':' type($output) ')' '->' type($result)`;

export const WinogradFilterTransform = defineOp('linalg.winograd_filter_transform', {
  summary: 'Takes an FHWC filter into the Winograd basis, as HWCF.',
  operands: { filter: ofRank(4), output: ofRank(4) },
  results: { result: like('output') },
  props,
  traits: NoEffects,
  format: formatFor('filter'),
  verify({ filter, output, fmr }) {
    const [f, height, width, c] = filter.type.shape;
    const [rows, columns] = winogradAxes(fmr, [height, width]);
    const { r } = WINOGRAD_SCHEMES[fmr];
    if (height !== rows.r || width !== columns.r || height * width === 1)
      return `needs a ${r}x${r}, ${r}x1 or 1x${r} filter, not ${filter.type}`;
    return checkOutput(filter.type, output.type, [rows.G.length, columns.G.length, c, f]);
  },
  evaluate({ filter, output }, op) {
    const type = floatsOf(op.output.type);
    const [rows, columns] = winogradAxes(op.fmr, filter.shape.slice(1, 3));
    return Grid.generate(output.shape, ([a, b, c, f]) =>
      fitToType(
        sandwich(rows.G[a], columns.G[b], (h, w) => filter.at([f, h, w, c])),
        type,
      ),
    );
  },
});
export type WinogradFilterTransformOp = OpOf<typeof WinogradFilterTransform>;

export const WinogradInputTransform = defineOp('linalg.winograd_input_transform', {
  summary: 'Cuts an NHWC image into overlapping tiles, and takes each into the Winograd basis.',
  operands: { input: ofRank(4), output: ofRank(6) },
  results: { result: like('output') },
  props,
  traits: NoEffects,
  format: formatFor('input'),
  verify({ input, output, fmr }) {
    const [n, height, width, c] = input.type.shape;
    const axes = winogradAxes(fmr, output.type.shape.slice(0, 2));
    const counts = [height, width].map((size, i) =>
      isDynamic(size) ? DYNAMIC : Math.trunc((size - axes[i].r + 1) / axes[i].m),
    );
    return checkOutput(input.type, output.type, [...axes.map(({ BT }) => BT.length), ...counts, n, c]);
  },
  evaluate({ input, output }, op) {
    const type = floatsOf(op.output.type);
    const [rows, columns] = winogradAxes(op.fmr, op.output.type.shape.slice(0, 2));
    return Grid.generate(output.shape, ([a, b, y, x, n, c]) =>
      fitToType(
        sandwich(rows.BT[a], columns.BT[b], (h, w) => input.at([n, y * rows.m + h, x * columns.m + w, c])),
        type,
      ),
    );
  },
});
export type WinogradInputTransformOp = OpOf<typeof WinogradInputTransform>;

export const WinogradOutputTransform = defineOp('linalg.winograd_output_transform', {
  summary: 'Takes tiles back from the Winograd basis, and adds them to an NHWF image.',
  operands: { value: ofRank(6), output: ofRank(4) },
  results: { result: like('output') },
  props,
  traits: NoEffects,
  format: formatFor('value'),
  verify({ value, output, fmr }) {
    const { shape } = value.type;
    const axes = winogradAxes(fmr, shape.slice(0, 2));
    const extents = axes.map(({ BT }) => BT.length);
    if (!shapesCompatible(extents, shape.slice(0, 2))) return `needs tiles of ${extents.join('x')}, not ${value.type}`;
    const sizes = axes.map(({ m }, i) => (isDynamic(shape[i]) ? DYNAMIC : mulSizes(m, shape[i + 2])));
    return checkOutput(value.type, output.type, [shape[4], ...sizes, shape[5]]);
  },
  evaluate({ value, output }, op) {
    const type = floatsOf(op.output.type);
    const [rows, columns] = winogradAxes(op.fmr, op.value.type.shape.slice(0, 2));
    return Grid.generate(output.shape, ([n, h, w, f]) => {
      const tile = [floorDiv(h, rows.m), floorDiv(w, columns.m), n, f];
      const sum = sandwich(rows.AT[h % rows.m], columns.AT[w % columns.m], (a, b) => value.at([a, b, ...tile]));
      const old = output.at([n, h, w, f]);
      return isScalar(old) ? fitToType(Number(old) + sum * rows.scale * columns.scale, type) : old;
    });
  },
});
export type WinogradOutputTransformOp = OpOf<typeof WinogradOutputTransform>;

export const WinogradTransform = anyOp(WinogradFilterTransform, WinogradInputTransform, WinogradOutputTransform);

DestinationStyle.implement(WinogradTransform, (op) => ({ inits: op.usesOf('output') }));

ResultShapes.implement(WinogradTransform, (op) => ({ sizesOf: (builder) => tensor.sizesOf(builder, op.output) }));
