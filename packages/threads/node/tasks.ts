// Both ends of the channel on which a worker takes tasks.

import { setImmediate } from 'node:timers/promises';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { importTask } from '../../core/import-task.js';
import type { Tasks } from '../../core/space.js';

type Answer = { readonly output: unknown } | { readonly error: unknown };

/** The caller hands out work only between its own tasks, so each worker has one in reserve. */
const IN_FLIGHT = 2;

/** In a worker: answers each input in turn, until the caller closes the port. */
export function serveTasks({
  url,
  name,
  port,
}: Pick<Tasks, 'url' | 'name'> & { port: MessagePort }): Promise<void> {
  let turn = Promise.resolve();
  port.on('message', (input: unknown) => {
    turn = turn
      .then(async () => port.postMessage({ output: await (await importTask(url, name))(input) }))
      .catch((error: unknown) =>
        port.postMessage({ error: error instanceof Error ? error : String(error) }),
      );
  });
  return new Promise((resolve) => port.once('close', () => resolve()));
}

async function feedWorker(
  piscina: Piscina,
  { url, name, count, drain }: Tasks,
  threads: number,
): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  const waiting: ((answer: Answer) => void)[] = [];
  let death: Answer | undefined;
  port1.on('message', (answer: Answer) => waiting.shift()!(answer));
  const served = piscina
    .run({ url, name, port: port2 }, { name: 'serveTasks', transferList: [port2] as never })
    .catch((cause: unknown) => {
      death = {
        error: new Error(`A worker died in the task ${name}: ${String(cause)}`, { cause }),
      };
      for (const settle of waiting.splice(0)) settle(death);
    });
  const run = async (input: unknown): Promise<unknown> => {
    port1.postMessage(input);
    const answer = death ?? (await new Promise<Answer>((resolve) => waiting.push(resolve)));
    if ('error' in answer) throw answer.error;
    return answer.output;
  };
  const lanes = count >= 2 * IN_FLIGHT * threads ? IN_FLIGHT : 1;
  await Promise.all(Array.from({ length: lanes }, () => drain(run)));
  port1.close();
  await served;
}

/** Runs the tasks on the caller and on the workers of a pool of this many threads. */
export async function shareTasks(piscina: Piscina, threads: number, tasks: Tasks): Promise<void> {
  const workers = Array.from({ length: Math.min(threads, tasks.count) - 1 }, () =>
    feedWorker(piscina, tasks, threads),
  );
  const own = tasks.drain(async (input) => {
    await setImmediate();
    return tasks.own(input);
  });
  await Promise.all([own, ...workers]);
}
