import { input, type Get, type Value } from '../ir/nodes.js';
import type { Fold } from '../ir/team-parts.js';
import type { Leaves, Monoid } from './collectives.js';
import type { Context } from './context.js';

/** For debug mode, notes that the open loop or branch is a call of the team's `method`. */
export function notePart(cx: Context, method: string, running?: Leaves, monoid?: Monoid): void {
  const fold = running && monoid && foldOf(cx, running, monoid);
  cx.parts.set(cx.b.region.nodes, { method, location: cx.location, fold });
}

function foldOf({ b }: Context, running: Leaves, monoid: Monoid): Fold {
  const [left, right] = [running, running].map((leaves) => leaves.map(({ type }) => input(type)));
  let results: readonly Value[] = [];
  const { nodes } = b.nested(() => (results = monoid.join(left, right)));
  return {
    variables: running.map((leaf) => (leaf as Get).variable),
    identity: monoid.identity,
    join: { inputs: [...left, ...right], body: nodes, results },
  };
}
