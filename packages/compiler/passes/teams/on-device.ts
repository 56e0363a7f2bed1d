// On a GPU a team is a workgroup. WGSL allows a barrier only where it can see that all members
// come, which it cannot for a condition from memory, or after a member has returned from a check.

import { nextId, type Procedure, type Scalar, type Value } from '../../ir/nodes.js';
import { requireConvergence } from './convergence.js';
import { PhaseSplitter, type Lasting } from './phases.js';

/** The body with each phase in a block that catches, and each branch around a barrier agreed. */
export function guardBarriers(procedure: Procedure): Procedure {
  const { body, uniformity } = requireConvergence(procedure);
  return new GuardedPhases(uniformity).run(body);
}

class GuardedPhases extends PhaseSplitter {
  protected lasting(type: Scalar): Lasting {
    return this.variablePlace(type);
  }

  protected eachMember(body: () => void): void {
    this.b.block({ id: nextId(), catches: true }, body);
  }

  protected decide(condition: Value, yes: () => void, no?: () => void): void {
    this.b.if(condition, yes, no, true);
  }
}
