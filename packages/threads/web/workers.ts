// What a page loads when it first needs workers.

import type { ExecutionSpace } from '../../core/space.js';
import { ThreadsSpace } from '../threads-space.js';
import { webPlatform } from './crew.js';

/** The threads space on Web Workers. */
export const spaceOnWorkers = (threads: number): ExecutionSpace =>
  new ThreadsSpace(webPlatform, threads);
