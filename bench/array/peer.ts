// NumPy and xarray, in a Python process that waits between requests.

import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

/** An expression, with how often to time it or where to save its value. Alone, it is evaluated. */
export interface Request {
  readonly code: string;
  readonly repeats?: number;
  readonly save?: string;
  readonly bottleneck?: boolean;
}

export interface Peer extends Disposable {
  ask<T = number>(request: Request): Promise<T>;
}

/** Starts the peer on a folder of .npy files. */
export function startPeer(folder: string): Peer {
  // These would keep OpenBLAS from choosing its kernels for this CPU.
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const child = spawn('/usr/bin/python3', ['bench/peers/numpy-peer.py', folder], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const missing = new Error('The peer ended. It needs python3-numpy, -xarray and -bottleneck.');
  child.on('error', () => child.stdout.destroy());
  child.stdin.on('error', () => undefined);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask<T>(request: Request): Promise<T> {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { value, done } = await lines.next();
      if (done) throw missing;
      return JSON.parse(value) as T;
    },
    [Symbol.dispose]: () => void child.stdin.end(),
  };
}
