// Frees the results that a stretch of code no longer needs.

import type { AsyncLocalStorage } from 'node:async_hooks';
import { View } from 'granum';
import { needFunction } from './checks.js';

/** The Views that were made in one call of `scope`. */
export class Scope {
  private views: View[] = [];
  private limit = 1024;
  private isOpen = true;

  constructor(private readonly parent?: Scope) {}

  adopt(view: View): void {
    // What a task makes after its scope has ended is left to the collector.
    if (!this.isOpen || this.views.push(view) < this.limit) return;
    this.views = this.views.filter(({ disposed }) => !disposed);
    this.limit = 2 * this.views.length + 1024;
  }

  close(result?: unknown): void {
    this.isOpen = false;
    const kept = viewsIn(result, new Set()).filter(({ disposed }) => !disposed);
    // An empty part of a View overlaps nothing, so there is no telling which owner it needs.
    const keepsAll = kept.some((view) => !view.size && !this.views.includes(view));
    for (const view of this.views.splice(0)) {
      if (view.disposed) continue;
      const isNeeded = keepsAll || kept.some((other) => other === view || other.overlaps(view));
      if (isNeeded) this.parent?.adopt(view);
      else view.dispose();
    }
  }
}

function viewsIn(value: unknown, seen: Set<unknown>): View[] {
  if (value instanceof View) return [value];
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value) || seen.has(value))
    return [];
  seen.add(value);
  const isCollection = value instanceof Map || value instanceof Set;
  const members: unknown[] = isCollection ? [...value.values()] : Object.values(value);
  return members.flatMap((member) => viewsIn(member, seen));
}

/** The scope whose function is running and has not yet awaited. */
let running: Scope | undefined;
/** Follows a scope across awaits. It slows every promise, so it is on only while one is open. */
let storage: AsyncLocalStorage<Scope> | undefined;
let open = 0;

export const currentScope = (): Scope | undefined =>
  running ?? (open ? storage?.getStore() : undefined);

/**
 * Calls `body`, and then disposes of the Views that this library made for it, except those that it
 * returns, alone or inside arrays, maps and objects. An async function's scope ends when it settles.
 */
export function scope<T>(body: () => T): T {
  needFunction('scope', body);
  const hooks = storage ? undefined : globalThis.process?.getBuiltinModule?.('node:async_hooks');
  storage ??= hooks && new hooks.AsyncLocalStorage();
  const [outer, inner] = [running, new Scope(currentScope())];
  const close = <R>(result?: R): R => {
    if (!--open) storage?.disable();
    inner.close(result);
    return result as R;
  };
  const fail = (error: unknown): never => {
    close();
    throw error;
  };
  open++;
  running = inner;
  let result: T;
  try {
    result = storage ? storage.run(inner, body) : body();
  } catch (error) {
    return fail(error);
  } finally {
    running = outer;
  }
  return result instanceof Promise ? (result.then(close, fail) as T) : close(result);
}
