// Debug mode: the user's own function runs, in order, on this thread, and each access is watched.

import { Diagnostic } from '../../compiler/source.js';
import type { Request } from '../launch/request.js';
import { Abort } from '../printf.js';
import { DirectTeam } from './team.js';
import { RaceDetector, nameOf } from './races.js';
import { watched, watchingViews, type Gate } from './watch.js';

/** Runs a launch by calling its function. Returns the value of a reduction or scan. */
export function executeDirectly(request: Request): unknown {
  const { pattern, domain, method } = request;
  const detector = new RaceDetector();
  const team = request.team && new DirectTeam(request, detector);
  const gate: Gate =
    team?.gate ??
    (({ memory, place, kind, describe }, perform) => {
      detector.access(memory, place, kind, describe);
      return perform();
    });
  const self = method === undefined ? undefined : watched(request.workunit, 'this', gate);
  const args = watched(request.args, '', gate);
  const call = (leading: readonly unknown[], running: unknown): unknown => {
    const carried = { for: [], reduce: [running], scan: [running, true] }[pattern];
    const result: unknown = Reflect.apply(request.body, self, [...leading, ...carried, args]);
    if (pattern === 'for' || result !== undefined) return result;
    throw new Diagnostic(
      'does not return the running value on every path',
      'Return it, changed or not.',
    );
  };
  const indices = [...domain.begin];
  let running = request.identity;

  const visit = (depth: number): void => {
    const axis = domain.axes[depth] as number | undefined;
    if (axis !== undefined) {
      for (indices[axis] = domain.begin[axis]; indices[axis] < domain.end[axis]; indices[axis]++)
        visit(depth + 1);
    } else if (team)
      running = team.run(indices[0], running, (member, value) => call([member], value));
    else {
      detector.agent = {
        iteration: `iteration ${indices.length > 1 ? `(${indices.join(', ')})` : indices[0]}`,
      };
      running = call(indices, running);
    }
  };

  try {
    watchingViews(gate, () => visit(0));
  } catch (cause) {
    if (cause instanceof Diagnostic) throw cause;
    const problem = `failed in ${nameOf(detector.agent)}: ${String(cause).replace(/\.$/, '')}`;
    const parts =
      cause instanceof Abort
        ? cause.parts
        : ([problem, "This error's `cause` has the stack."] as const);
    throw Object.assign(new Diagnostic(parts[0], parts[1]), { cause });
  }
  return running;
}
