// Runs with each file that shares its process, so that the next one starts from the defaults.

import { finalize } from 'granum';
import { afterAll } from 'vitest';

afterAll(finalize);
