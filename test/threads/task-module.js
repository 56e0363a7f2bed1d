import { threadId } from 'node:worker_threads';

export function square(n) {
  for (const end = Date.now() + 5; Date.now() < end;);
  if (n < 0) throw new RangeError(`${n} is negative`);
  return { value: n * n, threadId };
}

export function exitInWorker(n) {
  if (threadId && n !== threadId) process.exit(3);
  return square(1);
}
