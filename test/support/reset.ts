// Runs with each file that shares its process, so that the next one starts from the defaults.

import { finalize } from 'granum';
import { afterAll, expect } from 'vitest';
import { surroundings } from '../../packages/compiler/surroundings.js';

// The libraries must work where no engine shows a function's scope.
const { readerFor } = surroundings;
if (/test.kernels/.test(expect.getState().testPath)) surroundings.readerFor = undefined;
afterAll(() => void (surroundings.readerFor = readerFor));

afterAll(finalize);
