import { View, constant as compiledIn, deepCopy, type Slice } from 'granum';
import { checkClass, checkOptions, checkShape, oneOf, toView, whole } from '../arguments.js';
import type { Numbers } from '../arguments.js';
import { blockOf, checkDimensions, checkHolds, combine, constant, general } from './dimensions.js';
import { periodOf, shapeOf } from './dimensions.js';
import type { DimensionInfo, Dimensions, Operation, Variation } from './dimensions.js';
import { Combination, OPERATORS, checkOperator, type BinaryOperator } from './entrywise.js';
import { checkIndex, type Indices, type Ranked } from './indices.js';
import { Packing } from './packing.js';
import { Contraction, matMat, matVec, type Operand, type Transposes } from './products.js';
import { copied, expand, fill } from './sweep.js';

/** What the axes of a stored View mean. */
export interface DataStructure<S extends readonly number[] = readonly number[]> {
  /** The logical extents. */
  readonly shape: S;
  /** One for each logical axis. A modulus is the extent of the View's axis. */
  readonly variation: readonly Variation[];
  /** The last row and column of the full block; by default -1, for a diagonal. */
  readonly lastNonDiagonal?: number;
}

/**
 * An array of rank 1 to 7 that stores once what is constant or repeats along an axis. Operations
 * take time by the stored size, and `get` and `set` work in a workunit.
 */
export class Data<out R extends number = number> {
  /** @internal */
  static captures = (): unknown[] => [checkIndex];
  /** The stored entries. Constant axes are left out, and a block-plus-diagonal pair is one axis. */
  readonly view!: View<'float64'>;
  /** The extent and variation of each logical axis. */
  readonly dimensions!: readonly DimensionInfo[];
  /** The logical extents. */
  readonly shape!: readonly number[];
  /** @internal */
  readonly packing!: Packing;
  /** The indices that the View's own checks would miss. */
  private readonly limits!: readonly { axis: number; extent: number; what: string }[];

  private constructor(view: View<'float64'>, dimensions: Dimensions) {
    this.bind(view, dimensions);
  }

  /** A Data on stored entries, general unless a structure is given. A float64 View is shared. */
  static from<Rank extends number>(stored: View<'float64', Rank>): Data<Rank>;
  static from<const S extends readonly number[]>(
    stored: Numbers,
    structure?: DataStructure<S>,
  ): Data<S['length']>;
  static from(stored: Numbers, structure?: DataStructure): Data {
    const view = toView("A Data's entries", stored);
    return new Data(view, structure ? dimensionsFor(view, structure) : view.shape.map(general));
  }

  /** A Data that is `value` everywhere, and stores one number. */
  static constant<const S extends readonly number[]>(value: number, shape: S): Data<S['length']> {
    return new Data(View.zeros([]).fill(value), shape.map(constant));
  }

  /** A Data of zeros. A number stands for a general axis. */
  static zeros<const S extends readonly (number | DimensionInfo)[]>(
    axes: S,
    options: { readonly layout?: 'left' | 'right'; readonly label?: string } = {},
  ): Data<S['length']> {
    checkOptions('Data.zeros', options, ['layout', 'label']);
    const dimensions = axes.map((axis) => (typeof axis === 'object' ? axis : general(axis)));
    checkDimensions(dimensions);
    return new Data(View.zeros(new Packing(dimensions).shape, options), dimensions);
  }

  /** Room for an entrywise result. Naming a product or quotient keeps more zeros unstored. */
  static allocateInPlaceCombinationResult<Rank extends number>(
    a: Data<Rank>,
    b: Data<Rank>,
    operation?: Operation,
  ): Data<Rank> {
    if (operation !== undefined) oneOf('The operation', operation, Object.keys(OPERATORS));
    const dimensions = combine(operand(a).dimensions, operand(b).dimensions, operation);
    return allocate(dimensions, a, b) as Data<Rank>;
  }

  /** Room for {@link storeMatVec}. */
  static allocateMatVecResult<Rank extends number>(
    matrix: Data,
    vector: Data<Rank>,
    options: { readonly transpose?: boolean } = {},
  ): Data<Rank> {
    return allocate(matVecOf(matrix, vector, options).dimensions, matrix, vector) as Data<Rank>;
  }

  /** Room for {@link storeMatMat}. */
  static allocateMatMatResult<Rank extends number>(
    a: Data<Rank>,
    b: Data<Rank>,
    options: Transposes = {},
  ): Data<Rank> {
    return allocate(matMatOf(a, b, options).dimensions, a, b) as Data<Rank>;
  }

  /** Room for {@link storeContraction} over the last `count` axes. */
  static allocateContractionResult(a: Data, b: Data, count: number): Data {
    return allocate(new Contraction(operand(a), operand(b), count).dimensions, a, b);
  }

  /** Room for {@link storeDotProduct}. */
  static allocateDotProductResult(a: Data, b: Data): Data {
    return Data.allocateContractionResult(a, b, 1);
  }

  get rank(): R {
    return this.shape.length as R;
  }

  /** The logical extent of an axis. */
  extent(axis: number): number {
    return this.shape[axis];
  }

  /** The entry at logical indices. On the host, `await data.sync()` first. */
  get<Rank extends number>(this: Ranked<Rank>, ...indices: Indices<NoInfer<Rank>>): number;
  get(...indices: number[]): number {
    return this.holds(indices) ? this.view.get(...this.packing.stored(indices)) : 0;
  }

  /** Sets an entry, and so all that share its storage. An unstored zero stays zero. */
  set<Rank extends number>(
    this: Ranked<Rank>,
    ...indicesAndValue: [...Indices<NoInfer<Rank>>, number]
  ): void;
  set(...args: number[]): void {
    const indices = args.slice(0, -1);
    if (this.holds(indices)) this.view.set(...this.packing.stored(indices), args[indices.length]);
  }

  /** After how many indices an axis repeats: 1, its modulus or its extent. */
  getVariationModulus(axis: number): number {
    return periodOf(this.dimensions[whole('The axis', axis, 0, this.rank - 1)]);
  }

  /** Whether it has a block-plus-diagonal pair with no entry beside the diagonal. */
  isDiagonal(): boolean {
    return (blockOf(this.dimensions)?.size ?? 2) < 2;
  }

  /** Whether `view` has every logical entry, at the same indices. */
  underlyingMatchesLogical(): boolean {
    return this.view.rank === this.rank && this.shape.every((n, k) => n === this.view.shape[k]);
  }

  /** The same stored entries under another structure. */
  shallowCopy<const S extends readonly number[]>(structure: DataStructure<S>): Data<S['length']> {
    return Data.from(this.view, structure);
  }

  /** Changes a logical extent. A general axis keeps its common entries, and gains zeros. */
  setExtent(axis: number, extent: number): void {
    const info = this.dimensions[whole('The axis', axis, 0, this.rank - 1)];
    if (info.variation === 'blockPlusDiagonal')
      throw new RangeError(
        `Axis ${axis} is block-plus-diagonal, so its extent cannot change alone.`,
      );
    const dimensions = this.dimensions.with(axis, { ...info, extent });
    checkDimensions(dimensions);
    const { shape } = new Packing(dimensions);
    const common = shape.map((n, k): Slice => [0, Math.min(n, this.view.shape[k])]);
    let view = this.view.subview(...common);
    if (shape.some((n, k) => n > view.shape[k])) {
      view = View.zeros(shape, { layout: layoutOf(this), label: view.label });
      deepCopy(view.subview(...common), this.view.subview(...common));
    }
    this.bind(view, dimensions);
  }

  /** Sets every entry to zero. */
  clear(): void {
    this.view.fill(0);
  }

  /** Replaces each entry by a function of it, which is written in the kernel language. */
  applyOperator(operator: (value: number) => number): void {
    checkOperator(operator, this.dimensions);
    const data = this as Data;
    fill('fem.applyOperator', data, (at, { data, operator }) => operator(data.get(...at)), {
      data,
      operator,
    });
  }

  /** Stores `operator(a, b)` for each entry. It may be one of the operands itself. */
  storeInPlaceCombination(a: Data, b: Data, operator: BinaryOperator): void {
    checkOperator(operator, this.dimensions);
    this.storeEntrywise(a, b, operator);
  }

  /** Stores `a + b`, entry by entry. */
  storeInPlaceSum(a: Data, b: Data): void {
    this.storeEntrywise(a, b, OPERATORS.sum, 'sum');
  }

  /** Stores `a - b`, entry by entry. */
  storeInPlaceDifference(a: Data, b: Data): void {
    this.storeEntrywise(a, b, OPERATORS.difference, 'difference');
  }

  /** Stores `a * b`, entry by entry. */
  storeInPlaceProduct(a: Data, b: Data): void {
    this.storeEntrywise(a, b, OPERATORS.product, 'product');
  }

  /** Stores `a / b`, entry by entry. The result's unstored zeros stay zero. */
  storeInPlaceQuotient(a: Data, b: Data): void {
    this.storeEntrywise(a, b, OPERATORS.quotient, 'quotient');
  }

  /** Stores the matrices (…, I, K) times the vectors (…, K). */
  storeMatVec(matrix: Data, vector: Data, options: { readonly transpose?: boolean } = {}): void {
    this.store('MatVec', matVecOf(matrix, vector, options), [matrix, vector]);
  }

  /** Stores the matrices (…, I, K) times the matrices (…, K, J). */
  storeMatMat(a: Data, b: Data, options: Transposes = {}): void {
    this.store('MatMat', matMatOf(a, b, options), [a, b]);
  }

  /** Stores the sum of `a * b` over the axes that they have beyond its own. */
  storeContraction(a: Data, b: Data): void {
    this.store('Contraction', new Contraction(operand(a), operand(b), a.rank - this.rank), [a, b]);
  }

  /** Stores the sum of `a * b` over their last axis. */
  storeDotProduct(a: Data, b: Data): void {
    this.store('DotProduct', new Contraction(operand(a), operand(b), 1), [a, b]);
  }

  /** Every logical entry, in a new View. */
  toView(): View<'float64', R> {
    return expand(this as Data, this.shape) as View<'float64', R>;
  }

  /** Resolves when the host can read the entries. */
  sync(): Promise<void> {
    return this.view.sync();
  }

  /** Disposes of `view`. */
  dispose(): void {
    this.view.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** A getter runs on the host, so a kernel that reads this one fails before it is launched. */
  private get miscount(): never {
    throw new RangeError(`A Data of rank ${this.rank} takes one index for each axis.`);
  }

  private holds(indices: readonly number[]): boolean {
    if (indices.length !== this.shape.length) void this.miscount;
    for (const { axis, extent, what } of this.limits) checkIndex(indices[axis], extent, what);
    return this.packing.holds(indices);
  }

  private storeEntrywise(a: Data, b: Data, operator: BinaryOperator, name?: Operation): void {
    this.store('InPlaceCombination', new Combination(operand(a), operand(b), operator, name), []);
  }

  private store(name: string, source: Operand, others: readonly Data[]): void {
    checkHolds(this.dimensions, source.dimensions, `Data.allocate${name}Result`);
    if (others.some(({ view }) => view === this.view))
      throw new RangeError(`store${name} cannot overwrite an operand. Give it a Data of its own.`);
    fill(`fem.store${name}`, this, copied, source);
  }

  private bind(view: View<'float64'>, dimensions: Dimensions): void {
    checkDimensions(dimensions);
    const packing = new Packing(dimensions);
    checkShape('The stored View of this Data', view.shape, packing.shape);
    const limits = dimensions.flatMap(({ variation, extent }, axis) => {
      // A kernel is compiled for each string that it reads, so this one leaves out the label.
      const what = `axis ${axis} of a Data`;
      return variation === 'general' ? [] : [{ axis: compiledIn(axis), extent, what }];
    });
    const shape = Object.freeze(shapeOf(dimensions));
    Object.assign(this, { view, dimensions: Object.freeze(dimensions), shape, packing, limits });
  }
}

function dimensionsFor(view: View, structure: DataStructure): DimensionInfo[] {
  checkOptions('a Data', structure, ['shape', 'variation', 'lastNonDiagonal']);
  const { shape, variation: variations, lastNonDiagonal = -1 } = structure;
  if (!Array.isArray(shape) || shape.length !== variations?.length)
    throw new RangeError("A Data's structure needs `shape` and `variation`, of the same length.");
  const secondOfPair = variations.lastIndexOf('blockPlusDiagonal');
  let stored = 0;
  return variations.map((variation, axis) => {
    const extent = shape[axis] as number;
    const modulus = view.shape[stored] ?? 1;
    if (variation !== 'constant' && axis !== secondOfPair) stored++;
    if (variation === 'blockPlusDiagonal') return { extent, variation, lastNonDiagonal };
    return variation === 'modular' ? { extent, variation, modulus } : { extent, variation };
  });
}

/** `data`, if it is a Data. */
export function operand(data: Data, what = 'An operand'): Data {
  checkClass(what, data, Data, 'a Data, such as Data.from(view)');
  return data;
}

const layoutOf = ({ view }: Data): 'left' | 'right' => (view.layout === 'left' ? 'left' : 'right');

/** Zeros in the layout of the largest operand, so that a sweep runs along the memory of both. */
export function allocate(dimensions: Dimensions, ...operands: Data[]): Data {
  const largest = operands.reduce((a, b) => (b.view.size > a.view.size ? b : a));
  return Data.zeros(dimensions, { layout: layoutOf(largest) });
}

function matVecOf(matrix: Data, vector: Data, options: { readonly transpose?: boolean }): Operand {
  checkOptions('a matrix-vector product', options, ['transpose']);
  return matVec(operand(matrix), operand(vector), options.transpose);
}

function matMatOf(a: Data, b: Data, options: Transposes): Operand {
  checkOptions('a matrix product', options, ['transposeA', 'transposeB']);
  return matMat(operand(a), operand(b), options);
}
