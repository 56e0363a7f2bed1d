// Writes docs/gallery.md and its pictures, one for each projection. Run `npm run build` first.
// The one argument is another folder than docs.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { initialize } from 'granum';
import { createProjection, listProjections } from 'granum/projections';
import { convert } from '../dist/tools/granum/project/convert.js';

const COLUMNS = 3;
const LAND = createRequire(import.meta.url).resolve('world-atlas/land-110m.json');
const docs = process.argv[2] ?? fileURLToPath(new URL('../docs', import.meta.url));

// Each kernel runs once on few points, so the generator that compiles fastest wins.
await initialize({ space: 'serial', codegen: 'js' });
rmSync(join(docs, 'images/gallery'), { recursive: true, force: true });
mkdirSync(join(docs, 'images/gallery'), { recursive: true });

const cells = [];
for (const { name, title, definition } of listProjections()) {
  const picture = `images/gallery/${name}.svg`;
  const { bounds } = await createProjection(definition);
  await convert({
    input: LAND,
    to: definition,
    output: join(docs, picture),
    format: 'svg',
    fit: 'map',
    width: bounds.width > 1.3 * bounds.height ? 260 : 180,
    tolerance: 1000,
    isThumbnail: true,
    title,
  });
  cells.push(`![${title}](${picture})<br>${title}<br>\`${definition}\``);
}

const rows = [];
for (let k = 0; k < cells.length; k += COLUMNS) rows.push(cells.slice(k, k + COLUMNS));
const table = [Array(COLUMNS).fill(''), Array(COLUMNS).fill(':-:'), ...rows];
writeFileSync(
  join(docs, 'gallery.md'),
  `# Gallery

Each [projection](projections.md) with its whole domain, as [\`granum project\`](command.md) draws it.
\`node tools/gallery.js\` writes this page. The land is from
[Natural Earth](https://www.naturalearthdata.com), by way of the \`world-atlas\` package.

${table.map((row) => `| ${row.join(' | ')} |`).join('\n')}
`,
);
