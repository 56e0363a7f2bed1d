// In a contraction, each row of a strip loads the same vectors in its inner loop. This pass copies
// them once to a panel, where they lie in order and stay in the cache.

import { lengthOf } from '../../analysis/sample.js';
import { bytesOf } from '../../dtype.js';
import { fixed, type Assumptions } from '../../ir/assumptions.js';
import { fragment, type Builder } from '../../ir/builder.js';
import type { Buffer, For, Load, Node, Overlap, Value } from '../../ir/nodes.js';
import { TRUE, flatBuffer, i32 } from '../../ir/nodes.js';
import { Rewriter, recompute } from '../../ir/rewriter.js';
import { flatten, hasChecks, isSpeculatable, once, writtenBuffers } from '../../ir/walk.js';

/** The panels of a kernel have this much of a thread's scratch memory. */
const PANEL_BYTES = 2 << 20;

/** A loop inside the one over rows, with the conditions on the way to it. */
interface Inner {
  readonly loop: For;
  readonly conditions: readonly Value[];
}

function innerLoops(nodes: readonly Node[], conditions: readonly Value[] = []): Inner[] {
  return nodes.flatMap((node) => {
    if (node.kind === 'if') return innerLoops(node.yes, [...conditions, node.args[0]]);
    return node.kind === 'for' && node.step === 1 ? [{ loop: node, conditions }] : [];
  });
}

/** Makes panels. All loops of one kernel use the same memory for them, one after another. */
export class Panels {
  private readonly buffers = new Map<string, Buffer>();

  constructor(
    private readonly facts: Assumptions,
    private readonly overlap: Overlap,
  ) {}

  /** A loop over rows that is on lanes, after the loops that fill its panels. Invariants must be hoisted. */
  pack(rows: For): Node[] | undefined {
    if (hasChecks(rows.body)) return undefined;
    const inside = new Set<Node>([rows.counter, ...flatten(rows.body)]);
    const written = [...writtenBuffers(rows.body)];
    const packable = ({ loop, conditions }: Inner): Load[] => {
      const isCommon: (value: Value) => boolean = once((value) =>
        !inside.has(value) || (isSpeculatable(value) && value.args.every(isCommon)));
      if ([...conditions, ...loop.args].some((value) => inside.has(value))) return [];
      return loop.body.filter(
        (node): node is Load =>
          node.kind === 'load' &&
          !!node.lanes &&
          node.args.every(isCommon) &&
          !written.some((buffer) => buffer === node.buffer || this.overlap(buffer, node.buffer)),
      );
    };
    const [inner] = innerLoops(rows.body).filter((one) => packable(one).length);
    const length = inner && lengthOf(inner.loop, this.facts);
    if (!length) return undefined;
    const loads = packable(inner);
    const { count } = loads[0].lanes!;
    const most = Math.floor(PANEL_BYTES / loads.length / 8 / count);
    if (!this.facts.assume([length, fixed(most)])) return undefined;
    const panels = new Map(
      loads.map((load, k) => [load as Node, this.panel(load, k, loads.length)]),
    );
    if (
      [...this.buffers.values()].reduce(
        (sum, { length, dtype }) => sum + length * bytesOf(dtype),
        0,
      ) > PANEL_BYTES
    )
      return undefined;

    const { loop, conditions } = inner;
    const addressAt = (b: Builder, k: Value): Value[] => [
      b.exact('mul', b.exact('sub', k, loop.args[0]), i32(count)),
      i32(1),
      TRUE,
    ];
    return fragment((b) => {
      b.if(
        conditions.reduce((all, one) => b.op('and', all, one), TRUE),
        () =>
          b.for(loop.args[0], loop.args[1], 1, {}, (k) => {
            const copies = new Map([[loop.counter, k]]);
            for (const load of loads)
              b.store(panels.get(load)!, [recompute(b, load, inside, copies), ...addressAt(b, k)]);
          }),
      );
      const reader = new PanelReader(b, panels, loop.counter, addressAt);
      b.for(rows.args[0], rows.args[1], rows.step, rows.notes, (row) => reader.step(rows, row));
    });
  }

  private panel({ buffer: { dtype } }: Load, number: number, of: number): Buffer {
    const key = `${dtype} ${number} ${of}`;
    if (!this.buffers.has(key))
      this.buffers.set(
        key,
        flatBuffer('private', dtype, { length: 8 * Math.floor(PANEL_BYTES / of / 64) }),
      );
    return this.buffers.get(key)!;
  }
}

class PanelReader extends Rewriter {
  constructor(
    b: Builder,
    private readonly panels: ReadonlyMap<Node, Buffer>,
    private readonly counter: Value,
    private readonly addressAt: (b: Builder, k: Value) => Value[],
  ) {
    super(b);
  }

  protected override define(node: Value): Value {
    const panel = this.panels.get(node);
    return panel
      ? this.b.load(panel, this.addressAt(this.b, this.value(this.counter)), node)
      : super.define(node);
  }
}
