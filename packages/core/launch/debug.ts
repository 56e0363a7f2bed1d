// Debug mode: the user's own function runs, in order, on this thread, and each access is watched.

import { Diagnostic } from '../../compiler/source.js';
import type { TypedArray } from '../memory/heap.js';
import { dtypeOfArray } from '../view/elements.js';
import { isIndex, outOfRange } from '../view/geometry.js';
import { View, observeAccesses } from '../view/view.js';
import type { Request } from './request.js';

/** Which iterations have touched an element. */
interface History {
  writer?: string;
  reader?: string;
}

class RaceDetector {
  /** The indices of the iteration that is running. */
  iteration = '';
  private readonly memories = new Map<object, Map<number, History>>();

  access(memory: object, place: number, writes: boolean, describe: () => string): void {
    if (!this.memories.has(memory)) this.memories.set(memory, new Map());
    const elements = this.memories.get(memory)!;
    const history = elements.get(place) ?? {};
    elements.set(place, history);
    const { writer, reader } = history;
    const other = [writer, writes ? reader : undefined].find(
      (earlier) => earlier && earlier !== this.iteration,
    );
    if (other) {
      const [first, second] = [other === writer, writes].map((wrote) =>
        wrote ? 'writes' : 'reads',
      );
      throw new Diagnostic(
        `has a data race on ${describe()}: iteration ${other} ${first} it, and iteration ${this.iteration} ${second} it`,
        'Give each iteration its own elements, or combine the values with parallelReduce.',
      );
    }
    // Iterations run one after another, so the first reader is the one to remember.
    if (writes) history.writer = this.iteration;
    else history.reader ??= this.iteration;
  }
}

/** `value`, with each typed array that is reached through it watched. Views report by themselves. */
function watched(value: unknown, name: string, detector: RaceDetector): unknown {
  if (typeof value !== 'object' || !value || value instanceof View || value === Math) return value;
  const array = dtypeOfArray(value) && (value as TypedArray);
  const touch = (key: string | symbol, writes: boolean): void => {
    if (!array || typeof key !== 'string' || String(Number(key)) !== key) return;
    if (!isIndex(Number(key), array.length))
      throw outOfRange(`\`${name}\``, Number(key), 0, [array.length]);
    const place = array.byteOffset + Number(key) * array.BYTES_PER_ELEMENT;
    detector.access(array.buffer, place, writes, () => `element [${key}] of \`${name}\``);
  };
  // The proxy's target is a stand-in, because a frozen object's fields could not be replaced.
  return new Proxy(
    Array.isArray(value) ? [...(value as unknown[])] : array ? {} : keysOnly(value),
    {
      get(_, key): unknown {
        touch(key, false);
        const member: unknown = Reflect.get(value, key);
        if (array && typeof member === 'function') return member.bind(array);
        return watched(member, name ? `${name}.${String(key)}` : String(key), detector);
      },
      set(_, key, member): boolean {
        touch(key, true);
        return Reflect.set(value, key, member);
      },
    },
  );
}

const keysOnly = (value: object): object =>
  Object.fromEntries(Object.keys(value).map((key) => [key, undefined]));

/** The indices of an element, in the View that owns its memory. */
function describeElement(view: View, offset: number): string {
  const { shape, strides } = view.allocation.geometry;
  const indices = shape.map(() => 0);
  let rest = offset;
  for (const axis of [...shape.keys()].sort((a, b) => strides[b] - strides[a])) {
    if (shape[axis] < 2) continue;
    indices[axis] = Math.floor(rest / strides[axis]);
    rest -= indices[axis] * strides[axis];
  }
  return `element [${indices.join(', ')}] of ${view.label ? view.name : `a View of shape [${shape.join(', ')}]`}`;
}

/** Runs a launch by calling its function. Returns the value of a reduction or scan. */
export function executeDirectly(request: Request): unknown {
  const { pattern, domain, method } = request;
  const detector = new RaceDetector();
  const self = method === undefined ? undefined : watched(request.workunit, 'this', detector);
  const args = watched(request.args, '', detector);
  const indices = [...domain.begin];
  let running = request.identity;

  const visit = (depth: number): void => {
    const axis = domain.axes[depth] as number | undefined;
    if (axis !== undefined) {
      for (indices[axis] = domain.begin[axis]; indices[axis] < domain.end[axis]; indices[axis]++)
        visit(depth + 1);
      return;
    }
    detector.iteration = indices.length > 1 ? `(${indices.join(', ')})` : String(indices[0]);
    const carried = { for: [], reduce: [running], scan: [running, true] }[pattern];
    running = Reflect.apply(request.body, self, [...indices, ...carried, args]);
    if (pattern !== 'for' && running === undefined) {
      throw new Diagnostic(
        'does not return the running value on every path',
        'Return it, changed or not.',
      );
    }
  };

  observeAccesses((view, offset, writes) =>
    detector.access(view.allocation, offset, writes, () => describeElement(view, offset)),
  );
  try {
    visit(0);
  } catch (error) {
    if (error instanceof Diagnostic) throw error;
    const problem = `failed in iteration ${detector.iteration}: ${String(error).replace(/\.$/, '')}`;
    throw Object.assign(new Diagnostic(problem, "This error's `cause` has the stack."), {
      cause: error,
    });
  } finally {
    observeAccesses();
  }
  return running;
}
