import { bytesOf } from '../../dtype.js';
import { MAX_PRIVATE_ELEMENTS, type Kernel } from '../../ir/kernel.js';
import { SCALAR_ONLY } from '../../ir/ops.js';
import type { Buffer, Node, Overlap, Procedure, Value } from '../../ir/nodes.js';
import { flatten, isValue, writtenBuffers } from '../../ir/walk.js';
import { estimate } from '../estimate.js';
import { lowerAddresses } from '../lower-addresses.js';
import { removeDeadCode } from '../remove-dead-code.js';
import { REDUCTION_LANES, type VectorBody } from '../schedule.js';
import { simplify } from '../simplify.js';
import { findDependence } from './dependence.js';
import { inlineMath } from './inline-math.js';
import { maskControlFlow } from './mask-control-flow.js';
import { sinkDeclarations } from './sink-declarations.js';
import { analyzeUniformity, type Uniformity } from './uniformity.js';

/** This many vectors side by side hide the latency of an addition or a product. */
const VECTORS = 4;

/** A loop in the body carries values in registers, and waits for its slowest lane. */
const VECTORS_WITH_LOOPS = 2;

/** With more lanes, short rows would be left to the scalar loop. */
const [MIN_LANES, MAX_LANES] = [8, 16];

/** Each row is a stream of its own, and memory serves several streams faster than one. */
const ROWS = 4;
const LIGHT_NANOSECONDS = 3;

/** From here on, as in a search of a tree, few lanes are ever at work and the C takes many seconds to build. */
const MAX_DIVERGENCE = 4;

/** A body that runs several iterations at once, or why there is none. */
export type Vectorization = VectorBody | { readonly obstacle: string };

/** Vectorizes a kernel along its fastest axis. Its addresses must not be lowered yet. */
export function vectorize(
  kernel: Kernel,
  { overlap, vectorBytes }: { readonly overlap: Overlap; readonly vectorBytes: number },
  nameOf: (buffer: Buffer) => string,
): Vectorization {
  const { axes, accumulator, pattern } = kernel;
  const axis = axes[axes.length - 1];
  const indicesOf = ({ inputs }: Procedure): Value[] => [inputs[axis], inputs[axes.length + axis]];
  const analyze = (procedure: Procedure): Uniformity =>
    analyzeUniformity(procedure, [
      ...indicesOf(procedure),
      ...procedure.inputs.slice(2 * axes.length),
    ]);

  if (pattern === 'scan')
    return { obstacle: 'a scan carries its value from one iteration to the next' };
  if (accumulator && !accumulator.commutative) {
    return {
      obstacle: 'its reducer is not marked `commutative`, so the order of iterations is kept',
    };
  }
  const sunk = sinkDeclarations(kernel.body);
  const obstacle = scalarOnlyPart(sunk);
  if (obstacle) return { obstacle };
  const uniformity = analyze(sunk);
  if (divergence(sunk.body, uniformity) >= MAX_DIVERGENCE)
    return { obstacle: 'its iterations go separate ways in deeply nested loops' };
  const shared = findDependence(sunk, indicesOf(sunk)[1], uniformity, overlap);
  if (shared) {
    return {
      obstacle: `one iteration may read an element of \`${nameOf(shared)}\` that another writes`,
    };
  }

  const inlined = lowerAddresses(inlineMath(sunk, uniformity));
  const scalar = sinkDeclarations(removeDeadCode(simplify(inlined, { overlap })));
  const { cost, crossesRows } = estimate(kernel);
  const wanted = ((cost < Infinity ? VECTORS : VECTORS_WITH_LOOPS) * vectorBytes) / 8;
  const lanes = accumulator ? REDUCTION_LANES : Math.max(MIN_LANES, Math.min(wanted, MAX_LANES));
  const masked = maskControlFlow(scalar, indicesOf(scalar), analyze(scalar), lanes);
  const isRepeatable = pattern === 'for' && axes.length > 1 && !readsWritten(kernel, overlap);
  const waitsForMemory = isRepeatable && !crossesRows && cost <= LIGHT_NANOSECONDS;
  return { body: removeDeadCode(masked), lanes, rows: waitsForMemory ? ROWS : 1, isRepeatable };
}

/** The deepest nest of loops that lanes leave apart. A stack of each lane's own counts as one more. */
function divergence(nodes: readonly Node[], uniformity: Uniformity): number {
  const of = (node: Node): number => {
    if (node.kind === 'if') return divergence([...node.yes, ...node.no], uniformity);
    if (node.kind === 'block') return divergence(node.body, uniformity);
    if (node.kind === 'loop') {
      const inner = flatten(node.body);
      const labels = new Set(inner.map((other) => other.kind === 'block' && other.label));
      const isLeftApart = inner.some(
        (other) =>
          other.kind === 'break' && !labels.has(other.label) && uniformity.divergent.has(other),
      );
      return Number(isLeftApart) + divergence(node.body, uniformity);
    }
    const isLocal = node.kind === 'store' && node.buffer.space === 'private';
    return Number(isLocal && node.args.slice(1).some((index) => uniformity.varying.has(index)));
  };
  return nodes.reduce((most, node) => Math.max(most, of(node)), 0);
}

function readsWritten({ body: { body } }: Kernel, overlap: Overlap): boolean {
  const written = [...writtenBuffers(body)].filter(({ space }) => space !== 'private');
  return flatten(body).some(
    (node) =>
      node.kind === 'load' &&
      written.some((buffer) => buffer === node.buffer || overlap(buffer, node.buffer)),
  );
}

/** Why the body cannot run on lanes, whatever its iterations share. */
function scalarOnlyPart({ inputs, body }: Procedure): string | undefined {
  const nodes = [...inputs, ...flatten(body)];
  const isBig = (node: Node): boolean => isValue(node) && node.type === 'i64';
  if (nodes.some((node) => isBig(node) || node.args.some(isBig))) return 'it uses BigInts';
  const has = (op: string): boolean => nodes.some((node) => node.kind === 'op' && node.op === op);
  if (has('thread')) return 'it adds to a ScatterView';
  if (SCALAR_ONLY.some(has)) return 'it takes numbers apart';
  if (nodes.some(({ kind }) => kind === 'atomic')) return 'it uses atomics or printf';
  let bytes = 0;
  for (const buffer of new Set(nodes.map((node) => 'buffer' in node && node.buffer)))
    if (buffer) bytes += buffer.length * bytesOf(buffer.dtype);
  return bytes > 8 * MAX_PRIVATE_ELEMENTS
    ? 'its teams need too much memory to run side by side'
    : undefined;
}
