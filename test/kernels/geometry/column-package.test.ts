import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GeometryColumn } from 'granum/geometry';
import { build } from 'vite';
import { describe, expect, test } from 'vitest';
import { ROOT, node, scratchFolder } from '../../support/programs.js';
import { EXHAUSTIVE } from '../../support/system.js';

describe("the manual's table", () => {
  const page = readFileSync(join(ROOT, 'docs/geometry.md'), 'utf8');
  const rowsOf = (heading) =>
    [
      ...page
        .split(`\n## ${heading}\n`)[1]
        .match(/(^\|.*\n)+/m)[0]
        .matchAll(/^\| (`.*) \|$/gm),
    ]
      .map(([, row]) => row.split(' | '))
      .flatMap((cells) =>
        [...cells[0].matchAll(/`(?:GeometryColumn\.)?(\w+)[^`]*`/g)].map(([, name]) => [
          name,
          cells[2]?.split(';')[0],
        ]),
      );

  /** Where the members of each class run. What the declarations leave out is not public. */
  const places = new Map([
    ['size', 'host'],
    ['crs', 'host'],
    ['concat', 'host'],
  ]);
  const files = {
    'kernel-column': 'workunit',
    'kernels/measured-column': 'workunit',
    'kernels/reshaped-column': 'workunit',
    'spatial/paired-column': 'workunit',
    'geos/unary-methods': 'GEOS',
    'geos/binary-methods': 'GEOS',
    'geos/whole-methods': 'GEOS, all rows together',
    'row-column': 'host',
    'geometry-column': undefined,
  };
  for (const [file, place] of Object.entries(files)) {
    const text = readFileSync(join(ROOT, `dist/kernels/geometry/${file}.d.ts`), 'utf8');
    const members = text.split(/^export declare (?:abstract )?class /m)[1];
    for (const [, name] of members.matchAll(/^ {4}(?:static |get )?(\w+)[(<]/gm))
      if (!['toString', 'dispose'].includes(name) && !places.has(name)) places.set(name, place);
  }

  test('has each operation once, and says where it runs', () => {
    expect([...rowsOf('Operations'), ...rowsOf('Formats')].sort()).toEqual([...places].sort());
  });

  test('names only what a column has', () => {
    const column = GeometryColumn.fromWKT([]);
    expect(places.size).toBeGreaterThan(100);
    for (const name of places.keys())
      expect(name in column || name in GeometryColumn, name).toBe(true);
  });
});

test.runIf(EXHAUSTIVE)(
  'without the optional packages, a program compiles, bundles and runs',
  async () => {
    const folder = scratchFolder();
    const installed = join(folder, 'node_modules/granum');
    mkdirSync(installed, { recursive: true });
    for (const name of [
      'package.json',
      'dist/packages',
      'dist/kernels/geometry',
      'dist/kernels/projections',
      'dist/kernels/tessellation',
    ])
      cpSync(join(ROOT, name), join(installed, name), { recursive: true });
    const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    for (const name of Object.keys(dependencies)) {
      const link = join(folder, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
    }
    const compilerOptions = {
      strict: true,
      target: 'ES2022',
      module: 'NodeNext',
      lib: ['ESNext', 'DOM'],
      types: [],
    };
    const files = {
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.ts'] }),
      'main.ts': `
      import { GeometryColumn } from 'granum/geometry';
      const column = GeometryColumn.fromGeoJSON({ type: 'LineString', coordinates: [[0, 0], [3, 4]] });
      console.log((await (await column.length()).toArray())[0]);
      for (const needy of [() => column.buffer(1), () => column.toArrow()])
        await needy().catch((error: Error) => console.log(error.message.match(/npm install [\\w-]+/)?.[0]));`,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    expect(node([join(ROOT, 'node_modules/typescript/bin/tsc')], folder).stdout).toBe('');
    await build({
      root: folder,
      configFile: false,
      logLevel: 'error',
      build: {
        minify: false,
        modulePreload: false,
        rollupOptions: { input: join(folder, 'main.js'), output: { entryFileNames: 'main.js' } },
      },
    });
    for (const program of ['main.js', 'dist/main.js']) {
      const { stdout, stderr } = node([program], folder, {
        GRANUM_SPACE: 'serial',
        GRANUM_CODEGEN: 'js',
      });
      expect(stdout + stderr).toBe('5\nnpm install geos-wasm\nnpm install apache-arrow\n');
    }
  },
);

test('the module that workers load imports no package but geos-wasm', () => {
  const [files, packages] = [
    new Set([join(ROOT, 'dist/kernels/geometry/geos/task.js')]),
    new Set(),
  ];
  for (const file of files) {
    for (const [, name] of readFileSync(file, 'utf8').matchAll(/(?:\bfrom |import\()'(.+?)'/g)) {
      if (name.startsWith('.')) files.add(join(file, '..', name));
      else packages.add(name);
    }
  }
  expect([...packages]).toEqual(['geos-wasm']);
});
