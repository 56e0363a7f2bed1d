// Runs a prepared launch on a space, phase by phase.

import { CheckFailure } from '../../compiler/executable.js';
import type { Entry } from '../../compiler/ir/kernel.js';
import { SMALL_NANOSECONDS } from '../../compiler/schedule/planning.js';
import { emit, tools, type KernelEvent } from '../hooks.js';
import { arrayOn, heap, isShared, type TypedArray } from '../memory/heap.js';
import type { ExecutionSpace, Job, PortableJob } from '../space.js';
import { checkerFor } from './checker.js';
import { diagnose, readResult } from './outcome.js';
import type { Prepared } from './prepare.js';
import type { Request } from './request.js';
import { writeBounds, writeTiles } from './tiling.js';
import { workspace } from './workspace.js';

/** Engines swap in optimized Wasm only between calls, so a long launch makes at least this many. */
const CALLS = 32;
/** A short launch makes fewer, so that each has about this much work. */
const CALL_NANOSECONDS = 8000;

function grainOf({
  request: { domain, pattern },
  prepared,
  tiles,
  threads,
  isNative,
}: Launch): number {
  if (isNative && threads === 1) return tiles;
  // Each call joins its copies with their Views.
  if (prepared.variant.lowering.outcome.atomics === 'copies') return Math.ceil(tiles / threads);
  if (!domain.tile || domain.schedule !== 'dynamic') {
    const worth = prepared.tuner.planning.isOpenEnded ? 8 : 2;
    const calls = Math.max(worth, Math.floor(prepared.work / threads / CALL_NANOSECONDS));
    return Math.ceil(tiles / (Math.min(CALLS, calls) * threads));
  }
  // The tiles of a reduction are fixed, so a chunk becomes a number of them.
  const chunk = domain.tile.reduce((size, extent) => size * extent);
  return pattern === 'for' ? 1 : Math.min(tiles, Math.ceil((chunk * tiles) / domain.iterations));
}

/** One entry point over all tiles. */
class Phase implements Job {
  readonly tiles: number;
  readonly grain: number;
  onWork: Job['onWork'];

  /** With `whole`, the space gets one tile, which runs all the kernel's tiles in order. */
  constructor(
    private readonly launch: Launch,
    private readonly entry: Entry,
    private readonly whole: boolean,
  ) {
    this.tiles = whole ? 1 : launch.tiles;
    this.grain = whole ? 1 : grainOf(launch);
  }

  get label(): string {
    return this.launch.request.label;
  }

  get schedule(): 'static' | 'dynamic' {
    return this.launch.request.domain.schedule ?? 'static';
  }

  get portable(): PortableJob {
    const { prepared, arrays } = this.launch;
    const { buffers } = prepared.variant.lowering.program;
    const remote = arrays?.map((array, k) => {
      const { dtype } = buffers[k];
      const { buffer, byteOffset, length } = array;
      return array === heap().array(dtype) ? { dtype } : { dtype, buffer, byteOffset, length };
    });
    return {
      code: prepared.variant.code,
      entry: this.entry,
      slotsAddress: workspace().slotsAddress,
      arrays: remote,
    };
  }

  run(first: number, last: number): void {
    const { launch, entry } = this;
    if (!(
      Number.isInteger(first) &&
      Number.isInteger(last) &&
      first >= 0 &&
      first <= last &&
      last <= this.tiles
    )) {
      throw new RangeError(
        `A space asked for the tiles from ${first} to ${last} of a job that has ${this.tiles}.`,
      );
    }
    if (!this.whole) return launch.call(entry, first, last);
    const step = launch.isSmall || launch.isNative ? launch.tiles : Math.ceil(launch.tiles / CALLS);
    for (let at = 0; first < last && at < launch.tiles; at += step)
      launch.call(entry, at, Math.min(launch.tiles, at + step));
  }
}

class Launch {
  readonly isSmall: boolean;
  readonly tiles: number;
  /** For JavaScript, the typed array that each buffer lies in. */
  readonly arrays?: TypedArray[];

  constructor(
    readonly request: Request,
    readonly prepared: Prepared,
    /** With 0, the tiles follow each other as the iterations of a plain loop do. */
    readonly threads: number,
    domain = request.domain,
  ) {
    const { lowering, code } = prepared.variant;
    const { pattern } = request;
    // A chunk size or a tile is a wish to share the work, however little it is.
    this.isSmall =
      !domain.tile && !prepared.tuner.planning.isOpenEnded && prepared.work < SMALL_NANOSECONDS;
    // Native code on one thread needs tiles only to keep blocks in the cache.
    const isWhole =
      this.isSmall || (threads === 1 && this.isNative && !lowering.tiling.blocks.at(-1));
    this.tiles = writeTiles(
      domain,
      pattern,
      lowering.tiling,
      isWhole ? 0 : threads,
      workspace().slots,
    );
    const { accumulator } = prepared.specialization.translation.kernel;
    if (accumulator) workspace().reservePartials((this.tiles + 1) * accumulator.types.length);
    if (code.generator === 'js') this.arrays = this.#findArrays();
  }

  #findArrays(): TypedArray[] {
    const { variant, places, staging } = this.prepared;
    return variant.lowering.program.buffers.map(({ dtype, slot }, k) => {
      const { outside, start, end, lead } = places[k] ?? {};
      if (!outside || staging) return heap().array(dtype);
      workspace().slots[slot] = lead;
      return arrayOn(dtype, outside, start, (end - start) / heap().array(dtype).BYTES_PER_ELEMENT);
    });
  }

  get isNative(): boolean {
    return this.prepared.variant.code.generator === 'native';
  }

  /** Whether other threads can reach all the operands. */
  get isShareable(): boolean {
    return !this.isSmall && (this.arrays?.every(({ buffer }) => isShared(buffer)) ?? true);
  }

  call(entry: Entry, first: number, last: number): void {
    const { slots, slotsAddress, scratchAddress } = workspace();
    const run = this.prepared.variant.executable[entry];
    if (this.arrays) run(slots, this.arrays, first, last);
    else run(slotsAddress, scratchAddress, first, last);
  }
}

/** Runs a phase, and tells the tools of each thread's part if any asks. */
function runOn(space: ExecutionSpace, phase: Phase, event?: KernelEvent): void {
  if (!event || !tools.some((tool) => tool.threadTime)) return space.execute(phase);
  let isReported = false;
  phase.onWork = (thread, tiles, start, end) => {
    isReported = true;
    emit('threadTime', event, { thread, threads: space.concurrency, tiles, start, end });
  };
  const start = performance.now();
  space.execute(phase);
  if (!isReported) phase.onWork(0, phase.tiles, start, performance.now());
}

/** The check that a plain loop would fail first, if that can be found. */
function firstFailure(request: Request, prepared: Prepared): CheckFailure | undefined {
  const { slots } = workspace();
  const domain = { ...request.domain, tile: undefined };
  writeBounds(domain, slots);
  try {
    const variant = checkerFor(prepared, slots);
    const launch = variant && new Launch(request, { ...prepared, variant }, 0, domain);
    launch?.call('run', 0, launch.tiles);
  } catch (error) {
    if (error instanceof CheckFailure) return error;
  }
  return undefined;
}

/** Runs a launch. Returns the value of a reduction or scan. */
export function execute(
  request: Request,
  prepared: Prepared,
  space: ExecutionSpace,
  event?: KernelEvent,
): unknown {
  if (!request.domain.iterations) return request.identity;
  const { pattern } = request;
  const launch = new Launch(request, prepared, space.concurrency);
  const { isShareable, tiles } = launch;
  const { tuner, variant, work } = prepared;
  const started = tuner.wantsTime(launch.isSmall) ? performance.now() : 0;
  prepared.staging?.copyIn(workspace().slots);
  try {
    const isOneCall = launch.isSmall ? tiles === 1 : launch.isNative && space.concurrency === 1;
    if (isOneCall && !event && space.keepsOneTile) launch.call('run', 0, tiles);
    else if (pattern === 'scan' && isShareable && space.concurrency > 1) {
      runOn(space, new Phase(launch, 'totals', false), event);
      launch.call('offsets', 0, tiles);
      runOn(space, new Phase(launch, 'final', false), event);
    } else runOn(space, new Phase(launch, 'run', !isShareable || pattern === 'scan'), event);
    if (pattern === 'reduce' && tiles > 1) launch.call('combine', 0, tiles);
  } catch (error) {
    if (!(error instanceof CheckFailure)) throw error;
    throw diagnose(
      firstFailure(request, prepared) ?? error,
      prepared.specialization.translation,
      prepared.operands,
      workspace().slots,
    );
  } finally {
    prepared.staging?.copyOut();
  }
  tuner.ran(
    variant,
    work,
    started ? 1e6 * (performance.now() - started) : undefined,
    launch.isSmall ? 1 : launch.threads,
  );
  const { shape } = prepared.specialization.translation.signature;
  return shape && readResult(shape, workspace().partials, { at: 0 });
}
