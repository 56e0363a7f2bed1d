// The thread that builds in the background. Its event loop runs while the caller's is blocked.

import { workerData, type MessagePort } from 'node:worker_threads';
import { build, findCompiler } from './c-compiler.js';
import { runAsync, type Steps } from './commands.js';
import type { Order, Reply } from './orders.js';

const port = workerData as MessagePort;
let queue = Promise.resolve();

async function serve(order: Order): Promise<void> {
  const { id } = order;
  const steps: Steps<unknown> =
    'source' in order ? build(order.compiler, order.folder, order.source) : findCompiler(order.cc);
  const reply: Reply = await runAsync(steps).then(
    (value) => ({ id, value }),
    (error: Error) => ({ id, failure: error.message }),
  );
  port.postMessage(reply);
}

// One build at a time leaves the other cores to the program.
port.on('message', (order: Order) => (queue = queue.then(() => serve(order))));
