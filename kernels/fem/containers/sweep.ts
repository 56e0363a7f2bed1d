// Launches with one iteration for each stored entry.

import {
  MDRangePolicy,
  Min,
  View,
  constant,
  parallelFor,
  parallelReduce,
  type Policy,
} from 'granum';
import { general } from './dimensions.js';
import { Packing } from './packing.js';

/** Anything that gives a number for logical indices, in a kernel too. */
export interface Readable {
  get(...indices: number[]): number;
}

/** Stored entries, and their meaning. */
export interface Storage {
  readonly view: View<'float64'>;
  readonly packing: Packing;
}

/** What a sweep does at logical indices. */
export type Visit<A, T> = (indices: number[], args: A) => T;

/** A policy has no more. A seventh axis is a loop in the workunit. */
const MAX_AXES = 6;

function policyOver(extents: readonly number[], { layout }: View): Policy {
  if (extents.length < 2) return extents[0] ?? 1;
  const end = extents.slice(0, MAX_AXES);
  const begin = end.map(() => 0);
  return new MDRangePolicy(begin, end, { order: layout === 'left' ? 'left' : 'right' });
}

class Fill<A> {
  private readonly outer: number;
  private readonly inner: readonly number[];

  constructor(
    private readonly target: Storage,
    private readonly entry: Visit<A, number>,
    private readonly args: A,
  ) {
    this.outer = constant(Math.min(target.packing.axes.length, MAX_AXES));
    this.inner = target.packing.used.slice(MAX_AXES);
  }

  run(...parameters: unknown[]): void {
    const stored = parameters.slice(0, this.outer) as number[];
    if (this.inner.length === 0) this.store(stored);
    else for (let s = 0; s < this.inner[0]; s++) this.store([...stored, s]);
  }

  private store(stored: number[]): void {
    const { view, packing } = this.target;
    view.set(...stored, this.entry(packing.logical(stored), this.args));
  }
}

/** Sets each stored entry to a function of its logical indices. */
export function fill<A>(label: string, target: Storage, entry: Visit<A, number>, args: A): void {
  parallelFor(label, policyOver(target.packing.used, target.view), new Fill(target, entry, args));
}

class Inspect<A> {
  private readonly indices: number;

  constructor(
    private readonly packing: Packing,
    private readonly visit: Visit<A, boolean>,
    private readonly args: A,
  ) {
    this.indices = constant(Math.max(1, packing.axes.length));
  }

  run(...parameters: unknown[]): number {
    const lowest = parameters[this.indices] as number;
    const at = this.packing.logical(parameters.slice(0, this.indices) as number[]);
    return this.visit(at, this.args) ? lowest : Math.min(lowest, at[0] ?? 0);
  }
}

/**
 * Visits the stored entries of up to six axes, in the order of the layout of `like`. Resolves to
 * the lowest first index for which `visit` gave false, or to Infinity.
 */
export function inspect<A>(
  label: string,
  packing: Packing,
  like: View,
  visit: Visit<A, boolean>,
  args: A,
): Promise<number> {
  return parallelReduce(
    label,
    policyOver(packing.used, like),
    new Inspect(packing, visit, args),
    Min,
  );
}

/** The entry of `source`, for a sweep that copies. */
export const copied: Visit<Readable, number> = (indices, source) => source.get(...indices);

/** Every logical entry of a container, in a new View. */
export function expand(source: Readable, shape: readonly number[]): View<'float64'> {
  const view = View.zeros(shape);
  fill('fem.expand', { view, packing: new Packing(shape.map(general)) }, copied, source);
  return view;
}
