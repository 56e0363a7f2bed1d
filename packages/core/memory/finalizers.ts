// What happens when the collector takes an object. A `token` names the request, to withdraw it.

const registry = new FinalizationRegistry<() => void>((release) => release());
const waiting = new Map<object, readonly [target: object, release: () => void]>();
let isScheduled = false;

/** Calls `release`, which must not hold `target`, some time after `target` is collected. */
export function whenCollected(target: object, release: () => void, token?: object): void {
  registry.register(target, release, token);
}

/**
 * The same, but `target` lives until this turn of the event loop ends. A registration is costly
 * garbage, and most of a loop's short-lived objects are forgotten before they need one.
 */
export function whenCollectedLater(target: object, release: () => void, token: object): void {
  waiting.set(token, [target, release]);
  if (isScheduled) return;
  isScheduled = true;
  const timer = setTimeout(() => {
    for (const [key, request] of waiting) whenCollected(...request, key);
    waiting.clear();
    isScheduled = false;
  });
  timer.unref?.();
}

/** Withdraws a request. */
export function forget(token: object): void {
  if (!waiting.delete(token)) registry.unregister(token);
}
