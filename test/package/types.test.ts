import { expect, it } from 'vitest';
import { ROOT, node } from '../support/programs.js';

it('infers the types inside workunits, and refuses wrong ranks and missing arguments', () => {
  const { stdout, status } = node(['node_modules/typescript/bin/tsc', '-p', 'test/package'], ROOT);
  expect([stdout, status]).toEqual(['', 0]);
});
