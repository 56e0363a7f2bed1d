import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { listApi } from '../../tools/api-listing.js';
import { ROOT } from '../support/programs.js';

const listings = listApi();

it('has the API that api/ lists; after a change that you mean, `npm run api` rewrites it', () => {
  const folder = join(ROOT, 'api');
  const saved = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
  expect(listings).toEqual(Object.fromEntries(saved));
});

it('has no `any` in its types', () => {
  const lines = Object.values(listings).join('').split('\n');
  expect(lines.length).toBeGreaterThan(1000);
  expect(lines.filter((line) => /[:<|=,] ?any\b(?![:?(])/.test(line))).toEqual([]);
});
