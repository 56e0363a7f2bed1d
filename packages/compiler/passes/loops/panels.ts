// In a contraction, each row of a strip loads the same vectors in its inner loop. This pass copies
// them once to a panel, where they lie in order and stay in the cache.

import { lengthOf } from '../../analysis/sample.js';
import { bytesOf } from '../../dtype.js';
import { fixed, type Assumptions, type Term } from '../../ir/assumptions.js';
import { fragment, type Builder } from '../../ir/builder.js';
import type { Buffer, For, If, Load, Node, Overlap, Value } from '../../ir/nodes.js';
import { TRUE, flatBuffer, i32 } from '../../ir/nodes.js';
import { Rewriter, recompute } from '../../ir/rewriter.js';
import {
  flatten,
  hasChecks,
  isSpeculatable,
  once,
  sharing,
  writtenBuffers,
} from '../../ir/walk.js';

/** The panels of a kernel have this much of a thread's scratch memory. */
const PANEL_BYTES = 2 << 20;

/** A loop inside the one over rows, with the branches and loops on the way to it. */
interface Inner {
  readonly loop: For;
  readonly path: readonly (For | If)[];
}

function innerLoops(nodes: readonly Node[], path: Inner['path'] = []): Inner[] {
  return nodes.flatMap((node) => {
    if (node.kind === 'if') return innerLoops(node.yes, [...path, node]);
    if (node.kind !== 'for') return [];
    const own = node.step === 1 ? [{ loop: node, path }] : [];
    return [...own, ...innerLoops(node.body, [...path, node])];
  });
}

/** The first counter of a loop and how far it gets from there, also if it runs a block at a time. */
function reachOf({ loop, path }: Inner, facts: Assumptions): [Value, Term | undefined] {
  const [begin, end] = loop.args;
  const blocks = path.find((node): node is For => node.kind === 'for' && node.counter === begin);
  if (!blocks) return [begin, lengthOf(loop, facts)];
  const limits = end.kind === 'op' && end.op === 'min' && blocks.step > 0 ? end.args : [];
  const lengths = limits.map((limit) =>
    lengthOf({ ...loop, args: [blocks.args[0], limit] }, facts),
  );
  return [blocks.args[0], lengths.find(Boolean)];
}

/** Makes panels. All loops of one kernel use the same memory for them, one after another. */
export class Panels {
  readonly #buffers = new Map<string, Buffer>();

  constructor(
    private readonly facts: Assumptions,
    private readonly overlap: Overlap,
  ) {}

  /** A loop over rows that is on lanes, after the loops that fill its panels. Invariants must be hoisted. */
  pack(rows: For): Node[] | undefined {
    if (hasChecks(rows.body)) return undefined;
    const inside = new Set<Node>(
      flatten([rows]).flatMap((node) => (node.kind === 'for' ? [node.counter] : [node])),
    );
    const written = [...writtenBuffers(rows.body)];
    const isCommon = (...counters: Value[]): ((value: Value) => boolean) => {
      const holds: (value: Value) => boolean = once(
        (value) =>
          counters.includes(value) ||
          !inside.has(value) ||
          (isSpeculatable(value) && value.args.every(holds)),
      );
      return holds;
    };
    const packable = ({ loop, path }: Inner): Load[] => {
      const counters = path.flatMap((node) => (node.kind === 'for' ? [node.counter] : []));
      if (![...path, loop].flatMap(({ args }) => args).every(isCommon(...counters))) return [];
      return loop.body.filter(
        (node): node is Load =>
          node.kind === 'load' &&
          !!node.lanes &&
          node.args.every(isCommon(loop.counter)) &&
          !written.some((buffer) => sharing(buffer, node.buffer, this.overlap)),
      );
    };
    const inner = innerLoops(rows.body).find((one) => packable(one).length);
    if (!inner) return undefined;
    const [start, length] = reachOf(inner, this.facts);
    if (!length) return undefined;
    const loads = packable(inner);
    const { count } = loads[0].lanes!;
    const most = Math.floor(PANEL_BYTES / loads.length / 8 / count);
    if (!this.facts.assume([length, fixed(most)])) return undefined;
    const panels = new Map(
      loads.map((load, k) => [load as Node, this.#panel(load, k, loads.length)]),
    );
    if (
      [...this.#buffers.values()].reduce(
        (sum, { length, dtype }) => sum + length * bytesOf(dtype),
        0,
      ) > PANEL_BYTES
    )
      return undefined;

    const { loop, path } = inner;
    const addressAt = (b: Builder, k: Value): Value[] => [
      b.exact('mul', b.exact('sub', k, recompute(b, start, inside, new Map())), i32(count)),
      i32(1),
      TRUE,
    ];
    return fragment((b) => {
      const copies = new Map<Value, Value>();
      const fill = ([node, ...rest]: Inner['path']): void => {
        if (!node) {
          for (const load of loads) {
            const address = addressAt(b, copies.get(loop.counter)!);
            b.store(panels.get(load)!, [recompute(b, load, inside, copies), ...address]);
          }
          return;
        }
        const [first, second] = node.args.map((arg) => recompute(b, arg, inside, copies));
        if (node.kind === 'if') return b.if(first, () => fill(rest));
        b.for(first, second, node.step, {}, (k) => {
          copies.set(node.counter, k);
          fill(rest);
        });
      };
      fill([...path, loop]);
      const reader = new PanelReader(b, panels, loop.counter, addressAt);
      b.for(rows.args[0], rows.args[1], rows.step, rows.notes, (row) => reader.step(rows, row));
    });
  }

  #panel({ buffer: { dtype } }: Load, number: number, of: number): Buffer {
    const key = `${dtype} ${number} ${of}`;
    if (!this.#buffers.has(key))
      this.#buffers.set(
        key,
        flatBuffer('private', dtype, { length: 8 * Math.floor(PANEL_BYTES / of / 64) }),
      );
    return this.#buffers.get(key)!;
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
