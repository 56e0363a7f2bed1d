// Rough cycles for a body, as scalar code and on lanes. The figures are those of a recent x86 core.
// They only have to put a few schedules in the right order.

import type { Sample } from '../analysis/sample.js';
import { USUAL_TRIPS, tripsOf } from '../analysis/sample.js';
import { analyzeUniformity, type Uniformity } from '../analysis/uniformity.js';
import { bytesOf } from '../dtype.js';
import type { Machine } from '../ir/machine.js';
import {
  LANE_BYTES,
  addressIn,
  strideSlot,
  type For,
  type Loop,
  type Node,
  type Value,
} from '../ir/nodes.js';
import { carriedBy, flatten, isLoop, isValue, writtenBuffers, type Access } from '../ir/walk.js';
import { isLeftApart, lanesDifferIn, type Carry } from '../passes/vectorize/examine.js';
import { maxShuffledStride } from '../passes/vectorize/shuffles.js';
import type { Plan } from './plan.js';

/** Cycles for each of many operations, for one that the next must wait for, and for a register of them. */
type Price = readonly [throughput: number, latency: number, vector: number];

const PRICES = {
  simple: [0.25, 1, 0.35],
  float: [0.35, 3, 0.4],
  extreme: [2.5, 5, 1.2],
  /** Scalar code often branches for a choice between floats. */
  select: [1.5, 3, 0.5],
  inRange: [0.8, 5, 1],
  wrap: [1, 8, 2],
  div: [4, 13, 5],
  sqrt: [7, 18, 9],
  call: [25, 70, 20],
  load: [0.4, 5, 0.7],
  store: [0.6, 5, 1.2],
  check: [0.4, 0, 1],
  free: [0, 0, 0],
} satisfies Record<string, Price>;

/** A branch on data, with its share of wrong predictions. */
const BRANCH = 3;
/** Entering and leaving a loop. */
const LOOP = 4;
/** An element that costs a cache line of its own. */
const FAR = 1.5;
/** One lane's element, read and written on its own. */
const [GATHERED, SCATTERED] = [1.1, 1.5];

function priceOf(node: Node): Price {
  if (node.kind === 'atomic') return [2, 8, 0];
  if (node.kind !== 'op') return PRICES[node.kind as 'call'] ?? PRICES.free;
  const { op, type } = node;
  const isFloat = type[0] === 'f';
  if (op === 'rem' || op === 'div')
    return !isFloat && node.args[1].kind === 'constant' ? PRICES.wrap : PRICES.div;
  if (op === 'sqrt' || op === 'wrap' || op === 'inRange') return PRICES[op];
  if (isFloat && (op === 'min' || op === 'max')) return PRICES.extreme;
  if (isFloat && op === 'select') return PRICES.select;
  return isFloat ? PRICES.float : PRICES.simple;
}

/** How a value changes from one step of a loop to the next; NaN if not evenly. */
function slopeIn(
  counter: Value,
  varying: Uniformity['varying'],
  sample: Sample,
): (value: Value) => number {
  const slopes = new Map<Value, number>([[counter, 1]]);
  const find = (value: Value): number => {
    if (value.kind !== 'op' || value.type !== 'i32') return NaN;
    const [x, y] = value.args.slice(-2).map(slopeOf);
    if (value.op === 'add' || value.op === 'sub') return value.op === 'add' ? x + y : x - y;
    const factor = sample.of(value.args[x === 0 ? 0 : 1] ?? value) ?? 1000;
    if (value.op === 'mul' && (x === 0 || y === 0)) return (x + y) * factor;
    if (value.op === 'shl' && y === 0) return x * 2 ** factor;
    return value.op === 'select' && x === y && !varying.has(value.args[0]) ? x : NaN;
  };
  const slopeOf = (value: Value): number => {
    if (!varying.has(value)) return 0;
    return slopes.get(value) ?? slopes.set(value, find(value)).get(value)!;
  };
  return slopeOf;
}

/** Options of {@link CostModel.onLanes}. */
export interface LaneOptions {
  readonly carries: readonly Carry[];
  readonly vectors: number;
  readonly transposes?: boolean;
  /** How many rows share what does not depend on the row's index. */
  readonly rows?: { readonly count: number; readonly index: Value; readonly packs: boolean };
}

/** Prices the loops of one kernel. */
export class CostModel {
  constructor(
    private readonly plan: Plan,
    private readonly machine: Machine,
    private readonly sample: Sample,
  ) {}

  /** For each access in a loop, how many elements it moves on in each step; NaN if not evenly. */
  stridesIn(
    loop: For,
    { varying } = analyzeUniformity(loop.body, [loop.counter, ...carriedBy(loop.body)]),
  ): (access: Access) => number {
    const slopeOf = slopeIn(loop.counter, varying, this.sample);
    return (access) =>
      addressIn(access).reduce((sum, index, axis) => {
        const stride =
          axis === access.buffer.unitAxis ? 1 : this.plan.slots[strideSlot(access.buffer, axis)];
        return sum + slopeOf(index) * stride * loop.step;
      }, 0);
  }

  /**
   * One step of a scalar loop. `inner` prices a whole loop inside it, and so many steps overlap
   * their waits.
   */
  scalar(loop: For | Loop, inner: (loop: For | Loop) => number, overlapping = 1): number {
    const strideOf = loop.kind === 'for' ? this.stridesIn(loop) : (): number => NaN;
    const sum = (nodes: readonly Node[]): number =>
      nodes.reduce((total, node) => {
        if (isLoop(node)) return total + inner(node);
        if (node.kind === 'block') return total + sum(node.body);
        if (node.kind !== 'if')
          return (
            total + priceOf(node)[0] + ('buffer' in node && isFar(node, strideOf(node)) ? FAR : 0)
          );
        const isKnown = this.sample.of(node.args[0]) !== undefined || node.yes[0]?.kind === 'break';
        return total + (isKnown ? 0.5 : BRANCH) + Math.max(sum(node.yes), sum(node.no));
      }, 0);
    return Math.max(0.4 + sum(loop.body), this.#wait(loop) / overlapping);
  }

  /** A whole loop, from the price of a step. */
  whole(loop: For | Loop, step: number): number {
    return LOOP + step * (loop.kind === 'for' ? tripsOf(loop) : USUAL_TRIPS);
  }

  /** How long each step waits for the one before. Short counted loops overlap by themselves. */
  #wait(loop: For | Loop): number {
    const [carried, written] = [carriedBy(loop.body), writtenBuffers(loop.body)];
    const ready = new Map<object, number>(carried.map((variable) => [variable, 0]));
    let longest = 0;
    const stored = flatten(loop.body).filter((node) => node.kind === 'store');
    const isRecurrence = (load: Access): boolean =>
      written.has(load.buffer) &&
      loop.kind === 'for' &&
      loop.notes.axis === undefined &&
      stored.some(
        (store) =>
          store.buffer === load.buffer &&
          addressIn(store).some((index, axis) => index !== addressIn(load)[axis]),
      );
    for (const node of flatten(loop.body)) {
      const sources = [...node.args, ...(node.kind === 'get' ? [node.variable] : [])];
      const start =
        node.kind === 'load' && isRecurrence(node)
          ? 0
          : Math.max(...sources.map((source) => ready.get(source) ?? -Infinity));
      if (start < 0) continue;
      ready.set(node, start + priceOf(node)[1]);
      if (node.kind === 'set' && !carried.includes(node.variable)) ready.set(node.variable, start);
      else if (node.kind === 'set' || node.kind === 'store') longest = Math.max(longest, start);
    }
    return longest * (loop.kind === 'for' ? Math.min(1, tripsOf(loop) / 24) : 1);
  }

  /** One step of a loop that runs on lanes, with its share of what is left after the whole batches. */
  onLanes(
    loop: For,
    { carries, vectors, transposes, rows }: LaneOptions,
    scalarStep: number,
  ): number {
    const { machine, plan } = this;
    const uniformity = lanesDifferIn(loop);
    const { varying } = uniformity;
    const nodes = flatten(loop.body);
    const strideOf = this.stridesIn(loop, uniformity);
    const own = (access: Access): number =>
      loop.notes.ways?.includes(access.buffer)
        ? 1
        : loop.notes.locals?.includes(access.buffer)
          ? strideOf(access) * 0 + 1
          : strideOf(access);
    const live = liveVectors(nodes, varying, own);
    const bytes = [...live].reduce((most, value) => Math.max(most, LANE_BYTES[value.type]), 0) || 4;
    const width = Math.min(machine.vectorBytes / bytes, loop.notes.ways ? 8 : Infinity);
    const ofRow = rows && analyzeUniformity(loop.body, [rows.index]).varying;

    const access = (node: Access, isMasked: boolean, walk?: (access: Access) => number): number => {
      const stride = own(node);
      const isLoad = node.kind === 'load';
      if (isLoad && stride === 0) return PRICES.load[0] / vectors;
      const isShared = isLoad && rows && walk && !ofRow!.has(node);
      const whole =
        priceOf(node)[2] + (walk && isFar(node, walk(node)) && !(isShared && rows.packs) ? FAR : 0);
      const inserting = bytesOf(node.buffer.dtype) < 4 ? 1.5 : 1;
      const apart =
        width * (isLoad ? inserting * GATHERED : node.kind === 'atomic' ? 4.5 : SCATTERED);
      if (isShared && rows.packs) return whole / rows.count;
      let cost =
        apart + (isFar(node, stride) && !(walk && Math.abs(walk(node)) <= 1) ? width * FAR : 0);
      if (node.kind === 'atomic') return cost;
      if (stride === 1)
        cost = isMasked && !isLoad && !machine.hasMasks ? (whole + apart) / 2 : whole;
      else if (
        !isMasked &&
        plan.known.size + Number(node.buffer.rank === 1) &&
        stride >= -1 &&
        stride <= maxShuffledStride(machine)
      )
        cost = Math.min(cost, whole + 1.2);
      else if (!isMasked && transposes && stride) cost = whole + 0.6 * Math.log2(width);
      return isShared ? cost / rows.count : cost;
    };
    const sum = (
      list: readonly Node[],
      isMasked: boolean,
      walk?: (access: Access) => number,
    ): number =>
      list.reduce((total, node) => {
        if (node.kind === 'if') {
          const splits = varying.has(node.args[0]);
          const [yes, no] = [node.yes, node.no].map((arm) => sum(arm, isMasked || splits, walk));
          return total + (splits ? 1 + yes + no : 0.3 + Math.max(yes, no));
        }
        if (node.kind === 'block')
          return total + sum(node.body, isMasked || uniformity.divergent.has(node.label), walk);
        if (isLoop(node)) {
          const isRagged = isLeftApart(node, uniformity);
          const step = sum(
            node.body,
            isMasked || isRagged,
            node.kind === 'for' ? this.stridesIn(node) : undefined,
          );
          const waited = Math.max(step, this.#wait(node) / vectors / (rows?.count ?? 1));
          // All lanes wait for the longest, and long rows whose lengths are data differ most.
          const isRead = node.kind === 'for' && node.notes.middle === undefined;
          const idling = !isRead ? 1.5 : tripsOf(node) >= 7 ? 2.5 : 1.7;
          return total + this.whole(node, isRagged ? idling * (waited + 2) : waited);
        }
        if ('buffer' in node) return total + access(node, isMasked, walk);
        const isVector = isValue(node) ? live.has(node) : node.args.some((arg) => varying.has(arg));
        return total + (isVector ? priceOf(node)[2] : priceOf(node)[0] / vectors / 2);
      }, 0);

    const ordered = carries.filter((carry) => 'running' in carry && carry.keepsOrder).length;
    const scans = carries.filter((carry) => 'running' in carry && carry.running.isObserved).length;
    const batch = 0.3 + sum(loop.body, false) + scans * (ordered ? width : 4) + ordered * width;
    // Scalar code overlaps an ordered sum with the next one, which lanes do less well.
    const chain = PRICES.float[1] * Math.min(1, tripsOf(loop) / 24);
    const step = ordered ? 1.4 * Math.max(batch / width, chain) : batch / width;
    const trips = Math.max(1, tripsOf(loop));
    const isHeavy = nodes.some((node) => isLoop(node) || node.kind === 'call');
    const lanes =
      machine.hasMasks && (isHeavy || batch < 0.6 * width * scalarStep)
        ? 0
        : Math.max(4, machine.isNative && !isHeavy ? width : width * vectors);
    const left = lanes ? trips % lanes : 0;
    const ending = 3 + 3 * Math.log2(width) * (carries.length - ordered);
    return (
      ((lanes ? trips - left : Math.ceil(trips / width) * width) * step +
        left * scalarStep +
        ending) /
      trips
    );
  }
}

const isFar = ({ buffer }: Access, stride: number): boolean =>
  Math.abs(stride) * bytesOf(buffer.dtype) >= 64;

/** The varying values that need vectors. What only leads to an even stride does not. */
function liveVectors(
  nodes: readonly Node[],
  varying: Uniformity['varying'],
  strideOf: (access: Access) => number,
): Set<Value> {
  const live = new Set<Value>();
  const need = (values: readonly Value[]): void =>
    values.forEach((value) => varying.has(value) && live.add(value));
  const needOperands = (node: Node): void => {
    const isEven = 'buffer' in node && !Number.isNaN(strideOf(node));
    need(
      isEven
        ? node.args.slice(0, -addressIn(node).length)
        : node.kind === 'check'
          ? [node.args[0]]
          : node.args,
    );
  };
  for (const node of nodes) if (!isValue(node) || node.kind === 'atomic') needOperands(node);
  for (const value of live) needOperands(value);
  return live;
}
