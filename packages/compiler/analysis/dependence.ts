// Whether the iterations of a loop may run side by side. Those of a launch are promised to be
// independent. Still, a launch that looks as if one iteration reads what another writes stays in
// order: on one thread it then means what it says. A workunit's own loops promise nothing.

import { addressIn, type Buffer, type For, type Overlap, type Value } from '../ir/nodes.js';
import {
  accessesIn,
  carriedBy,
  flatten,
  isLoop,
  isSpeculatable,
  isWrite,
  once,
  sharing,
  type Access,
} from '../ir/walk.js';
import { affine, difference } from './affine.js';
import { analyzeUniformity } from './uniformity.js';

/** Iterations that are closer than this may run side by side. */
const NEAR = 64;

/** Two indices on one axis. */
export type Pair = readonly [Value, Value];

/** What it takes for a loop's iterations to be independent. */
export interface Dependence {
  /** A buffer that makes it impossible. */
  readonly shared?: Buffer;
  /** The first index moves and the second does not. The step in which they meet must run alone. */
  readonly meetings: readonly Pair[];
  /** Indices that move by 1 together. They must be equal, or far apart. */
  readonly gaps: readonly Pair[];
}

type Verdict = boolean | { readonly meeting: Pair } | { readonly gap: Pair };

/** Analyzes a loop whose addresses are not lowered yet. */
export function findDependence(loop: For, overlap: Overlap): Dependence {
  const { counter, body, notes } = loop;
  const isPromised = notes.axis !== undefined;
  const isOwn = (buffer: Buffer): boolean =>
    !!(notes.locals?.includes(buffer) || notes.ways?.includes(buffer));
  const nodes = flatten(body);
  const { varying } = analyzeUniformity(body, [counter, ...carriedBy(body)], isOwn);
  // What has one value in all steps, wherever in the step it is used.
  const inner = new Set<object>(
    nodes.flatMap((node) => (node.kind === 'for' ? [node.counter] : [node])),
  );
  const isFixed: (value: Value) => boolean = once(
    (value) =>
      value !== counter &&
      (!inner.has(value) || (isSpeculatable(value) && value.args.every(isFixed))),
  );
  const moves = (atom: Value): boolean => (isPromised ? varying.has(atom) : !isFixed(atom));

  /** Whether this is the counter times something uniform, such as a row's length. */
  const isRowStart = (atom: Value): boolean => {
    if (!isPromised || atom.kind !== 'op' || atom.op !== 'mul') return false;
    const [moving, other] = atom.args.filter(moves);
    const atoms = [...affine(moving).terms.keys()].filter(moves);
    return !other && atoms.length === 1 && (atoms[0] === counter || isRowStart(atoms[0]));
  };
  const movingIn = (index: Value): [Value, number][] =>
    [...affine(index).terms].filter(([atom]) => moves(atom));
  const walks = (index: Value): boolean => {
    const [first, ...others] = movingIn(index);
    return (
      first?.[0] === counter &&
      !others.length &&
      [...affine(index).terms.keys()].every((atom) => atom === counter || isFixed(atom))
    );
  };

  /** Whether two indices on one axis keep different iterations apart. */
  const separates = (a: Value, b: Value): Verdict => {
    const gap = difference(a, b);
    const moving = movingIn(a);
    if (walks(a) && isFixed(b)) return { meeting: [a, b] };
    if (walks(b) && isFixed(a)) return { meeting: [b, a] };
    if (!moving.length) return !gap.terms.size && gap.constant !== 0;
    if (moving.length > 1 || [...gap.terms.keys()].some(moves)) return false;
    const [[atom, stride]] = moving;
    if (atom !== counter) return isRowStart(atom);
    const steps = gap.constant / stride / loop.step;
    if (!gap.terms.size && (!steps || !Number.isInteger(steps))) return true;
    if (Math.abs(stride * loop.step) > 1) return isPromised && gap.terms.size > 0;
    if (!gap.terms.size && Math.abs(steps) < NEAR) return false;
    return walks(a) && walks(b) && { gap: [a, b] };
  };

  const repeated = new Set(accessesIn(nodes.filter(isLoop)));
  const verdictOn = (write: Access, other: Access): Verdict => {
    const relation = sharing(write.buffer, other.buffer, overlap);
    if (!relation) return true;
    // Lanes write in order. Atomics that commute may come in any order.
    if (write === other && !repeated.has(write)) return true;
    if (write.kind === 'atomic' && other.kind === 'atomic')
      return write.op === other.op && write.type === 'i32' && !write.op.endsWith('xchange');
    if (isPromised && write.kind === 'store' && other.kind === 'store') return true;
    if (relation === 'partly') return false;
    const verdicts = addressIn(write).map((index, axis) =>
      separates(index, addressIn(other)[axis]),
    );
    return verdicts.includes(true) || (verdicts.findLast(Boolean) ?? false);
  };

  const accesses = accessesIn(body).filter(({ buffer }) => !isOwn(buffer));
  const [meetings, gaps]: Pair[][] = [[], []];
  for (const write of accesses.filter(isWrite)) {
    for (const other of accesses) {
      const verdict = verdictOn(write, other);
      if (!verdict) return { shared: write.buffer, meetings, gaps };
      if (verdict === true) continue;
      if ('gap' in verdict) gaps.push(verdict.gap);
      else meetings.push(verdict.meeting);
    }
  }
  return { meetings, gaps };
}

/** Whether a loop's iterations are independent, with nothing to test or to split off. */
export function isIndependent(loop: For, overlap: Overlap): boolean {
  const { shared, meetings, gaps } = findDependence(loop, overlap);
  return !shared && !meetings.length && !gaps.length;
}
