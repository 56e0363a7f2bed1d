// What happens when the collector takes an object.

import { Roster, type Place } from './roster.js';

type Request = readonly [target: object, release: () => void, token: Token];

/** Names a request, to withdraw it. */
export interface Token {
  /** The request, while it is not yet registered. */
  waiting?: Place<Request>;
}

const registry = new FinalizationRegistry<() => void>((release) => release());
const waiting = new Roster<Request>();
let isScheduled = false;

/** Calls `release`, which must not hold `target`, some time after `target` is collected. */
export function whenCollected(target: object, release: () => void, token?: object): void {
  registry.register(target, release, token);
}

/**
 * The same, but `target` lives until this turn of the event loop ends. A registration is costly
 * garbage, and most of a loop's short-lived objects are forgotten before they need one.
 */
export function whenCollectedLater(target: object, release: () => void, token: Token): void {
  token.waiting = waiting.add([target, release, token]);
  if (isScheduled) return;
  isScheduled = true;
  const timer = setTimeout(() => {
    while (waiting.first) {
      const request = waiting.first.value;
      forget(request[2]);
      whenCollected(...request);
    }
    isScheduled = false;
  });
  timer.unref?.();
}

/** Withdraws a request. */
export function forget(token: Token): void {
  if (token.waiting) waiting.remove(token.waiting);
  else registry.unregister(token);
  token.waiting = undefined;
}
