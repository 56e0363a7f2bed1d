import type { Kernel } from '../../ir/kernel.js';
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

/** Four vectors of two float64: enough to hide the latency of an addition or a product. */
const LANES = 8;
/** Each row is a stream of its own, and memory serves several streams faster than one. */
const ROWS = 4;
const LIGHT_NANOSECONDS = 3;

/** A body that runs several iterations at once, or why there is none. */
export type Vectorization = VectorBody | { readonly obstacle: string };

/** Vectorizes a kernel along its fastest axis. Its addresses must not be lowered yet. */
export function vectorize(
  kernel: Kernel,
  overlap: Overlap,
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
  if (
    [...sunk.inputs, ...flatten(sunk.body)].some(
      (node) =>
        (isValue(node) && node.type === 'i64') || node.args.some(({ type }) => type === 'i64'),
    )
  ) {
    return { obstacle: 'it uses BigInts' };
  }
  const uniformity = analyze(sunk);
  const shared = findDependence(sunk, indicesOf(sunk)[1], uniformity, overlap);
  if (shared) {
    return {
      obstacle: `one iteration may read an element of \`${nameOf(shared)}\` that another writes`,
    };
  }

  const inlined = lowerAddresses(inlineMath(sunk, uniformity));
  const scalar = sinkDeclarations(removeDeadCode(simplify(inlined, { overlap })));
  const lanes = accumulator ? REDUCTION_LANES : LANES;
  const masked = maskControlFlow(scalar, indicesOf(scalar), analyze(scalar), lanes);
  return { body: removeDeadCode(masked), lanes, rows: waitsForMemory(kernel, overlap) ? ROWS : 1 };
}

/** Whether this is a light loop over rows, which reads nothing that it writes. */
function waitsForMemory(kernel: Kernel, overlap: Overlap): boolean {
  const { cost, crossesRows } = estimate(kernel);
  if (kernel.pattern !== 'for' || kernel.axes.length < 2 || crossesRows || cost > LIGHT_NANOSECONDS)
    return false;
  const written = [...writtenBuffers(kernel.body.body)];
  const readsWritten = (node: Node): boolean =>
    node.kind === 'load' &&
    written.some((buffer) => buffer === node.buffer || overlap(buffer, node.buffer));
  return !flatten(kernel.body.body).some(readsWritten);
}
