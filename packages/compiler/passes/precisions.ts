import type { Assumptions } from '../ir/assumptions.js';
import type { Kernel } from '../ir/kernel.js';
import type { Node, Value } from '../ir/nodes.js';
import { EXACT, ROUNDED, classify, roundsOperands } from './float32.js';

/** How a kernel would compute in float32. */
export interface Precisions {
  isWhole(value: Value): boolean;
  isRounded(value: Value): boolean;
  /** Whether a node takes its float64 operands as float32. */
  roundsOperands(node: Node): boolean;
}

/** What `narrowToFloat32` would make of a kernel. */
export function precisionsIn(kernel: Kernel, assumptions: Assumptions): Precisions {
  const kindOf = classify(kernel, assumptions);
  return {
    isWhole: (value) => kindOf(value) === EXACT,
    isRounded: (value) => kindOf(value) === ROUNDED,
    roundsOperands: (node) =>
      node.kind === 'set'
        ? kindOf(node.variable) === ROUNDED
        : node.kind === 'op' && roundsOperands(node, kindOf),
  };
}
