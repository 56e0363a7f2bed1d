import { DTYPES, bytesOf } from '../compiler/dtype.js';
import type { Scratch, TeamShape } from '../compiler/signature.js';
import {
  BasePolicy,
  RANGE_OPTIONS,
  RangePolicy,
  type Domain,
  type RangeOptions,
} from './policy.js';
import type { ScratchSet } from './team.js';
import { checkOptionNames, invalid, oneOf } from './validation.js';
import { sizeOf } from './view/geometry.js';

/** Options of a {@link TeamPolicy}. `chunkSize` counts teams. */
export interface TeamOptions<
  S extends ScratchSet = ScratchSet,
  Tag extends string = string,
> extends RangeOptions<Tag> {
  /** How many invocations of a GPU a member may use for its vector loops. By default, 1. */
  readonly vectorLength?: number | 'auto';
  /** The Views of `team.scratch`. */
  readonly scratch?: S;
}

const MAX_TEAM_SIZE = 1024;
const MAX_SCRATCH_BYTES = 1 << 20;

/** A CPU runs teams side by side in SIMD lanes. On a GPU this is one or two waves. */
const AUTO_SIZE = { host: 1, device: 64 };

function countOf(subject: string, value: number | 'auto'): number | undefined {
  if (value === 'auto') return undefined;
  if (Number.isInteger(value) && value >= 1 && value <= MAX_TEAM_SIZE) return value;
  throw invalid(subject, value, `'auto' or a whole number from 1 to ${MAX_TEAM_SIZE}`);
}

function scratchOf(given: ScratchSet, members: number): Record<string, Scratch> {
  if (typeof given !== 'object' || !given)
    throw invalid('scratch', given, 'a record such as { tile: { shape: [16, 16] } }');
  let bytes = 0;
  const entries = Object.entries(given).map(([name, options]) => {
    const subject = `The scratch View ${JSON.stringify(name)}`;
    checkOptionNames(subject, options, ['shape', 'dtype', 'perThread']);
    const { shape } = options;
    if (
      !Array.isArray(shape) ||
      shape.length > 8 ||
      ![...shape].every((extent) => Number.isInteger(extent) && extent >= 0)
    )
      throw invalid(`${subject} has a shape that`, shape, 'an array of at most 8 whole numbers');
    const scratch = {
      shape: [...shape],
      dtype: oneOf('dtype', options.dtype ?? 'float64', DTYPES),
      perThread: !!options.perThread,
    };
    bytes += sizeOf(shape) * bytesOf(scratch.dtype) * (scratch.perThread ? members : 1);
    return [name, scratch] as const;
  });
  if (bytes <= MAX_SCRATCH_BYTES) return Object.fromEntries(entries);
  throw new RangeError(
    `A team has at most ${MAX_SCRATCH_BYTES} bytes of scratch memory, and this one asks for ${bytes}. Use a View with a row for each team.`,
  );
}

/** A league of teams. The workunit takes a {@link Team} in place of an index. */
export class TeamPolicy<
  const S extends ScratchSet = Record<never, never>,
  const Tag extends string = 'run',
> extends BasePolicy<Tag> {
  readonly vectorLength: number;
  readonly scratch: S;
  /** @internal */
  readonly domain: Domain;

  /** The third argument is the options, or only the vector length. */
  constructor(
    readonly leagueSize: number,
    readonly teamSize: number | 'auto' = 'auto',
    optionsOrVectorLength: TeamOptions<S, Tag> | number | 'auto' = {},
  ) {
    const options =
      typeof optionsOrVectorLength === 'object'
        ? optionsOrVectorLength
        : { vectorLength: optionsOrVectorLength };
    checkOptionNames('A TeamPolicy', options, [...RANGE_OPTIONS, 'vectorLength', 'scratch']);
    const { vectorLength = 'auto', scratch = {} as S, ...rest } = options as TeamOptions<S, Tag>;
    super(rest);
    if (!Number.isSafeInteger(leagueSize) || leagueSize < 0)
      throw invalid('The league size', leagueSize, 'a whole number, not negative');
    const size = countOf('The team size', teamSize);
    this.vectorLength = countOf('The vector length', vectorLength) ?? 1;
    this.scratch = scratch;
    const views = scratchOf(scratch, size ?? 1);
    const on = (side: 'host' | 'device'): TeamShape & { key: string } => {
      const shape = {
        size: size ?? AUTO_SIZE[side],
        vectorLength: this.vectorLength,
        scratch: views,
      };
      return { ...shape, key: JSON.stringify(shape) };
    };
    this.domain = {
      ...new RangePolicy(0, leagueSize, rest).domain,
      teams: { host: on('host'), device: on('device') },
    };
  }
}
