// The user's own function runs, in order, on this thread, and each access is watched.

import { Diagnostic } from '../../compiler/source.js';
import type { Request } from '../launch/request.js';
import { Abort } from '../printf.js';
import { eachIteration, iterationName } from './iterations.js';
import { DirectTeam, returned, type UnseenWrites } from './team.js';
import { RaceDetector, nameOf } from './races.js';
import { watched, watchingViews, type Gate } from './watch.js';

/** Runs a launch by calling its function. Returns the value of a reduction or scan. */
export function executeDirectly(request: Request, unseen?: UnseenWrites): unknown {
  const { pattern, domain, method } = request;
  const detector = new RaceDetector();
  const team = request.team && new DirectTeam(request, detector, unseen);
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
    return pattern === 'for' ? result : returned(result);
  };
  let running = request.identity;

  const visit = (indices: readonly number[]): void => {
    detector.agent = { iteration: iterationName(domain, indices) };
    running = team
      ? team.run(indices[0], running, (member, value) => call([member], value))
      : call(indices, running);
  };

  try {
    watchingViews(gate, () => eachIteration(domain, visit));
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
