import { fragment, type Builder } from '../../ir/builder.js';
import type { If, Node, Value } from '../../ir/nodes.js';
import { Rewriter } from '../../ir/rewriter.js';
import { flatten } from '../../ir/walk.js';
import { isOutOfLine } from '../../math/intrinsics.js';
import { libraryProcedure } from '../library.js';
import type { Uniformity } from '../../analysis/uniformity.js';

// Further calls run lane by lane, so that compile time stays in proportion.
const MAX_INLINED_CALLS = 96;

/** Inlines the library calls that vary between lanes, so that they are vectorized too. */
export function inlineMath(body: Node[], { varying }: Uniformity): Node[] {
  return fragment((b) =>
    new MathInliner((call) => varying.has(call), { left: MAX_INLINED_CALLS }, b).inline(
      { inputs: [], body, results: [] },
      [],
    ),
  );
}

class MathInliner extends Rewriter {
  constructor(
    private readonly varies: (call: Value) => boolean,
    private readonly budget: { left: number },
    b?: Builder,
  ) {
    super(b);
  }

  protected override define(node: Value): Value {
    if (
      node.kind !== 'call' ||
      isOutOfLine(node.callee) ||
      !this.varies(node) ||
      this.budget.left-- <= 0
    ) {
      return super.define(node);
    }
    const callee = new MathInliner(() => true, this.budget, this.b);
    return callee.inline(libraryProcedure(node.callee), this.args(node))[0];
  }

  protected override statement(node: Exclude<Node, Value>): void {
    if (node.kind !== 'if' || !overridesDefault(node)) return super.statement(node);
    // With the common result assigned first, only the rare arm needs a mask.
    this.body(node.no);
    this.b.if(this.value(node.args[0]), () => this.body(node.yes));
  }
}

/** Whether this is `if (rare) { …; x = slow } else x = common`. */
function overridesDefault({ yes, no }: If): boolean {
  const [common] = no;
  const rare = yes.at(-1);
  if (no.length !== 1 || common.kind !== 'set' || rare?.kind !== 'set') return false;
  const observes = (node: Node): boolean =>
    node.kind === 'break' || (node.kind === 'get' && node.variable === common.variable);
  return rare.variable === common.variable && !flatten(yes).some(observes);
}
