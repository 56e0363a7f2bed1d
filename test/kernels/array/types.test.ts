import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, node, project } from '../../support/programs.js';

it('gives a strict user the dtype and rank of each result', () => {
  const folder = project({
    'package.json': '{ "type": "module" }',
    'main.ts': readFileSync(new URL('fixtures/types.ts', import.meta.url), 'utf8'),
  });
  const flags =
    '--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext --target es2022 --lib esnext';
  const { stdout, status } = node(
    [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags.split(' '), 'main.ts'],
    folder,
  );
  expect([stdout, status]).toEqual(['', 0]);
});
