// Whether a counted loop can run on lanes, apart from what its iterations share in memory.

import { findExtremum, findRunning, type Extremum, type Running } from '../../analysis/running.js';
import { analyzeUniformity, type Uniformity } from '../../analysis/uniformity.js';
import { bytesOf } from '../../dtype.js';
import type { For, Node, Overlap, Variable } from '../../ir/nodes.js';
import {
  accessesIn,
  carriedBy,
  flatten,
  isLoop,
  isWrite,
  jumpsOut,
  sharing,
} from '../../ir/walk.js';

/** How lanes carry a variable from one batch to the next. */
export type Carry =
  /** Each lane keeps a part of it. If the order is kept, the lanes' terms join it one by one. */
  { readonly running: Running; readonly keepsOrder: boolean } | { readonly extremum: Extremum };

/** What the passes on loops need to know about the launch. */
export interface LoopContext {
  readonly overlap: Overlap;
  /** Whether floating-point sums may be reordered. */
  readonly fastMath: boolean;
}

/** How a loop's variables are carried, or why it cannot run on lanes. */
export type Examination = { readonly carries: readonly Carry[] } | { readonly obstacle: string };

/** From here on, as in a search of a tree, few lanes are ever at work and the C takes many seconds to build. */
const MAX_DIVERGENCE = 4;

/** Every lane has its own local arrays, in the thread's scratch memory. */
const MAX_LOCAL_BYTES = 64 << 10;

/** The size of the local arrays of one iteration. */
export const localBytes = ({ notes }: For): number =>
  (notes.locals ?? []).reduce((sum, { length, dtype }) => sum + length * bytesOf(dtype), 0);

/** What differs between the lanes of a loop. */
export function lanesDifferIn({ body, counter, notes }: For): Uniformity {
  return analyzeUniformity(
    body,
    [counter, ...carriedBy(body)],
    (buffer) => !!notes.locals?.includes(buffer),
  );
}

/** Examines a loop, before or after its addresses are lowered. */
export function examine(loop: For, context: LoopContext): Examination {
  const { body } = loop;
  const nodes = flatten(body);
  if (jumpsOut(body)) return { obstacle: 'it may end early' };
  const divides = (node: Node): boolean =>
    node.kind === 'op' && node.type === 'i64' && /^(div|rem)/.test(node.op);
  if (nodes.some(divides)) return { obstacle: 'it divides BigInts' };
  if (nodes.some(({ args }) => args.some(({ kind }) => kind === 'atomic')))
    return { obstacle: 'it uses the result of an atomic, or printf' };
  if (localBytes(loop) > MAX_LOCAL_BYTES)
    return { obstacle: 'its iterations need too much memory to run side by side' };
  if (nodes.some(isLoop) && divergence(body, lanesDifferIn(loop)) >= MAX_DIVERGENCE)
    return { obstacle: 'its iterations go separate ways in deeply nested loops' };
  const carries = findCarries(loop, context);
  return carries ? { carries } : { obstacle: 'it carries a value from one iteration to the next' };
}

function findCarries({ body, step }: For, { overlap, fastMath }: LoopContext): Carry[] | undefined {
  const carried = carriedBy(body);
  const carries: Carry[] = [];
  const placed = new Set<Variable>();
  for (const variable of carried) {
    const running = findRunning(body, variable);
    const extremum = running || step < 0 ? undefined : findExtremum(body, variable, carried);
    if (extremum) carries.push({ extremum });
    for (const one of extremum ? [variable, ...extremum.companions] : []) placed.add(one);
    if (!running) continue;
    const { op, joins, isObserved } = running;
    const keepsOrder = variable.type[0] === 'f' && op !== 'min' && op !== 'max' && !fastMath;
    if ((keepsOrder && joins > 1) || (variable.type === 'bool' && op === 'xor')) return undefined;
    if (isObserved && (op !== 'add' || !canLookAhead(body, overlap))) return undefined;
    carries.push({ running, keepsOrder });
    placed.add(variable);
  }
  const scans = carries.filter((carry) => 'running' in carry && carry.running.isObserved);
  return placed.size === carried.length && scans.length <= 1 ? carries : undefined;
}

/** Whether all of a batch's terms can be computed before anything is written. */
function canLookAhead(body: readonly Node[], overlap: Overlap): boolean {
  const accesses = accessesIn(body);
  const followsWrite = ({ buffer }: (typeof accesses)[number], at: number): boolean =>
    accesses.slice(0, at).some((other) => isWrite(other) && sharing(other.buffer, buffer, overlap));
  return (
    !flatten(body).some(isLoop) &&
    !accesses.some((access, at) => access.kind === 'load' && followsWrite(access, at))
  );
}

/** Whether lanes leave a loop at different times. */
export function isLeftApart(loop: Node, { varying, divergent }: Uniformity): boolean {
  if (loop.args.some((arg) => varying.has(arg))) return true;
  const inner = flatten([loop]);
  const labels = new Set(inner.map((other) => other.kind === 'block' && other.label));
  return inner.some(
    (other) => other.kind === 'break' && !labels.has(other.label) && divergent.has(other),
  );
}

/** The deepest nest of loops that lanes leave apart. A stack of each lane's own counts as one more. */
function divergence(nodes: readonly Node[], uniformity: Uniformity): number {
  const of = (node: Node): number => {
    if (node.kind === 'if') return divergence([...node.yes, ...node.no], uniformity);
    if ('body' in node)
      return (
        Number(isLoop(node) && isLeftApart(node, uniformity)) + divergence(node.body, uniformity)
      );
    const isLocal = node.kind === 'store' && node.buffer.space === 'private';
    return Number(isLocal && node.args.slice(1).some((index) => uniformity.varying.has(index)));
  };
  return nodes.reduce((most, node) => Math.max(most, of(node)), 0);
}
