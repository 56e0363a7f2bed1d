import { MAX_AXES } from '../compiler/ir/kernel.js';
import type { TeamShape } from '../compiler/signature.js';
import { checkOptionNames, invalid, oneOf, show } from './validation.js';
import type { PerAxis, Shape } from './view/types.js';

/** Options that every policy has. */
export interface PolicyOptions<Tag extends string = string> {
  /** The functor's method to call, in place of `run`. */
  readonly tag?: Tag;
  /** The execution space, in place of the default one. */
  readonly space?: string;
  /** `static` gives each thread its own part of the range; `dynamic` hands out chunks in turn. */
  readonly schedule?: 'static' | 'dynamic';
  /** By default, float32 if the kernel has a float32 View and no float64 View. */
  readonly precision?: 'float32' | 'float64';
  /** Allows fused multiply-add. The last bits then depend on the generator and the CPU. */
  readonly fastMath?: boolean;
}

/** Options of a {@link RangePolicy}. */
export interface RangeOptions<Tag extends string = string> extends PolicyOptions<Tag> {
  /** How many consecutive iterations a thread takes at a time. */
  readonly chunkSize?: number;
}

/** Options of an {@link MDRangePolicy}. */
export interface MDRangeOptions<Tag extends string = string> extends PolicyOptions<Tag> {
  /** The extents of the tiles of a `parallelFor`. */
  readonly tile?: readonly number[];
  /** Which index changes fastest: the last (`right`, the default) or the first (`left`). */
  readonly order?: 'right' | 'left';
}

/** A policy in the form that a launch works with. */
export interface Domain extends PolicyOptions {
  readonly fastMath: boolean;
  readonly begin: readonly number[];
  readonly end: readonly number[];
  /** From the slowest to the fastest. */
  readonly axes: readonly number[];
  readonly tile?: readonly number[];
  readonly iterations: number;
  /** If each iteration is a team: what it is on the host and on a device. */
  readonly teams?: Readonly<Record<'host' | 'device', TeamShape & { readonly key: string }>>;
}

const COMMON = ['tag', 'space', 'schedule', 'precision', 'fastMath'];
/** The options of a policy with one axis. */
export const RANGE_OPTIONS = [...COMMON, 'chunkSize'];
const ONE_AXIS = [0];

function checkBounds(subject: string, begin: number, end: number): void {
  if (!Number.isSafeInteger(begin))
    throw invalid(`The begin of ${subject}`, begin, 'a whole number');
  if (!Number.isSafeInteger(end)) throw invalid(`The end of ${subject}`, end, 'a whole number');
  if (begin > end) {
    throw new RangeError(
      `The begin of ${subject}, ${begin}, is greater than its end, ${end}. An empty range has begin = end.`,
    );
  }
}

const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;

/** What all policies share. */
export abstract class BasePolicy<Tag extends string> {
  /** @internal */
  abstract readonly domain: Domain;
  readonly tag?: Tag;
  readonly space?: string;
  readonly schedule: 'static' | 'dynamic';
  readonly precision?: 'float32' | 'float64';
  readonly fastMath: boolean;

  constructor({ tag, space, schedule, precision, fastMath = false }: PolicyOptions<Tag>) {
    if (typeof fastMath !== 'boolean') throw invalid('fastMath', fastMath, 'true or false');
    this.fastMath = fastMath;
    if (tag !== undefined && typeof tag !== 'string')
      throw invalid('tag', tag, "the name of a functor's method");
    if (space !== undefined && typeof space !== 'string')
      throw invalid('space', space, 'the name of a space');
    this.tag = tag;
    this.space = space;
    this.schedule =
      schedule === undefined
        ? 'static'
        : oneOf('schedule', schedule, ['static', 'dynamic'] as const);
    this.precision =
      precision === undefined
        ? undefined
        : oneOf('precision', precision, ['float32', 'float64'] as const);
  }
}

/** The indices from `begin` up to, and without, `end`. */
export class RangePolicy<const Tag extends string = 'run'> extends BasePolicy<Tag> {
  readonly chunkSize?: number;
  /** @internal */
  readonly domain: Domain;

  constructor(
    readonly begin: number,
    readonly end: number,
    options: RangeOptions<Tag> = {},
  ) {
    checkOptionNames('A RangePolicy', options, RANGE_OPTIONS);
    super(options);
    checkBounds('a range', begin, end);
    this.chunkSize = options.chunkSize;
    if (this.chunkSize !== undefined && !isCount(this.chunkSize)) {
      throw invalid('chunkSize', this.chunkSize, 'a positive whole number');
    }
    const tile = this.chunkSize ? [this.chunkSize] : undefined;
    this.domain = domain(this, [begin], [end], ONE_AXIS, tile);
  }
}

/** As many numbers as `Bounds` has, written out or as a View's shape. */
type Ends<Bounds extends readonly number[]> =
  | { readonly [K in keyof Bounds]: number }
  | Readonly<PerAxis<Bounds['length']>>
  | Shape<Bounds['length']>;

/** A box of indices with 2 to 6 axes. The workunit takes one index for each. */
export class MDRangePolicy<
  const Bounds extends readonly number[] = readonly number[],
  const Tag extends string = 'run',
> extends BasePolicy<Tag> {
  readonly begin: readonly number[];
  readonly end: readonly number[];
  readonly rank: Bounds['length'];
  readonly tile?: readonly number[];
  readonly order: 'right' | 'left';
  /** @internal */
  readonly domain: Domain;

  constructor(begin: Bounds, end: NoInfer<Ends<Bounds>>, options: MDRangeOptions<Tag> = {}) {
    checkOptionNames('An MDRangePolicy', options, [...COMMON, 'tile', 'order']);
    super(options);
    const ends: readonly number[] = end;
    if (
      !Array.isArray(begin) ||
      !Array.isArray(ends) ||
      begin.length !== ends.length ||
      begin.length < 2 ||
      begin.length > MAX_AXES
    ) {
      throw new RangeError(
        `An MDRangePolicy takes two arrays of the same length, from 2 to ${MAX_AXES}, but got ${show(begin)} and ${show(end)}.`,
      );
    }
    for (const axis of begin.keys()) checkBounds(`axis ${axis}`, begin[axis], ends[axis]);
    const { tile, order = 'right' } = options;
    if (
      tile !== undefined &&
      !(Array.isArray(tile) && tile.length === begin.length && [...tile].every(isCount))
    ) {
      throw invalid('tile', tile, `${begin.length} positive whole numbers`);
    }
    this.begin = [...begin];
    this.end = [...ends];
    this.rank = begin.length;
    this.tile = tile && [...tile];
    this.order = oneOf('order', order, ['right', 'left'] as const);
    const axes = ends.map((_, k) => (this.order === 'left' ? this.rank - 1 - k : k));
    this.domain = domain(this, this.begin, this.end, axes, this.tile);
  }
}

let latest = domain({}, [0], [0], ONE_AXIS, undefined);

/** The domain of any policy. */
export function domainOf(policy: unknown): Domain {
  if (typeof policy === 'number') {
    if (policy === latest.iterations) return latest;
    checkBounds('a range', 0, policy);
    return (latest = domain({}, [0], [policy], ONE_AXIS, undefined));
  }
  if (policy instanceof BasePolicy) return policy.domain;
  throw invalid('A policy', policy, 'a number, a RangePolicy, an MDRangePolicy or a TeamPolicy');
}

function domain(
  { tag, space, schedule, precision, fastMath = false }: PolicyOptions,
  begin: readonly number[],
  end: readonly number[],
  axes: readonly number[],
  tile: readonly number[] | undefined,
): Domain {
  let iterations = 1;
  for (let axis = 0; axis < begin.length; axis++) iterations *= end[axis] - begin[axis];
  const name = space?.toLowerCase();
  return { begin, end, axes, tile, iterations, tag, space: name, schedule, precision, fastMath };
}
