// The package as a user gets it. Installing takes minutes and a registry, so only the exhaustive run does it.

import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { HAS_CHROMIUM, ISOLATION, LAUNCH } from '../browser/support.js';
import { ROOT } from '../support/programs.js';
import { EXHAUSTIVE } from '../support/system.js';

const NEWEST_LTS = 26;
const [, EXAMPLE] = /```ts\n([^]*?)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
const ENTRIES = Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `granum${path.slice(1)}`);
const tool = (name) => join(ROOT, 'node_modules/.bin', name);

if (!EXHAUSTIVE)
  console.warn('Skipped: the tests that install the package; EXHAUSTIVE=1 runs them.');

function run(command, args, cwd, { node = process.execPath, mayFail = false, env = {} } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|npm_(package|lifecycle|config_local))/.test(name),
  );
  const PATH = dirname(node) + delimiter + process.env.PATH;
  const options = {
    cwd,
    env: { ...Object.fromEntries(inherited), PATH, NO_COLOR: '1', ...env },
    timeout: 550_000,
  };
  const { status, stdout, stderr } = spawnSync(command, args, { ...options, encoding: 'utf8' });
  if (!mayFail) expect(status, stdout + stderr).toBe(0);
  return stdout + stderr;
}

describe.runIf(EXHAUSTIVE)('the package', () => {
  let base, archive;
  const nodes = { current: process.execPath };

  function install(name, ...args) {
    const folder = join(base, name);
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }');
    run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args], folder);
    return folder;
  }

  beforeAll(() => {
    base = mkdtempSync(join(tmpdir(), 'granum-installed-'));
    const [{ filename }] = JSON.parse(
      spawnSync('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', base], {
        cwd: ROOT,
      }).stdout,
    );
    archive = join(base, filename);
    const name = `node-${process.platform}-${process.arch}`;
    nodes.lts = join(install('lts', `${name}@${NEWEST_LTS}`), 'node_modules', name, 'bin/node');
  }, 600_000);
  afterAll(() => rmSync(base, { recursive: true, force: true }));

  it('passes publint and are-the-types-wrong', () => {
    expect(run(tool('publint'), ['run', '--strict', archive], ROOT)).toContain('All good');
    run(tool('attw'), [archive], ROOT);
  });

  describe.each([
    ['an archive', () => [archive], true],
    ['an archive with --omit=optional', () => [archive, '--omit=optional'], false],
    ['a git URL', () => [`git+${pathToFileURL(ROOT)}`], true],
  ])('from %s', (title, args, hasOptional) => {
    let folder;
    beforeAll(() => {
      folder = install(title.replace(/\W+/g, '-'), ...args());
      const files = {
        'example.js': EXAMPLE,
        'example.ts': EXAMPLE,
        'example.test.ts': "it('runs', () => import('./example.js'), 100_000);",
        'entries.js': ENTRIES.map((name) => `import '${name}';`).join('\n'),
        'points.csv': 'name,lon,lat\nOrigin,0,0\nEdge,180,0\n',
      };
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    }, 600_000);

    it.each(['current', 'lts'])(
      "runs the README's example and `granum project` on the %s Node",
      (version) => {
        const node = nodes[version];
        expect(existsSync(join(folder, 'node_modules/koffi'))).toBe(hasOptional);
        expect(run('node', ['-p', 'parseInt(process.versions.node)'], folder, { node })).toBe(
          `${version === 'lts' ? NEWEST_LTS : parseInt(process.versions.node)}\n`,
        );
        expect(run('node', ['entries.js'], folder, { node })).toBe('');
        expect(run('node', ['example.js'], folder, { node })).toBe('2.000000\n');
        expect(run(tool('tsx'), ['example.ts'], folder, { node })).toContain('2.000000\n');
        expect(
          run(tool('vitest'), ['run', '--globals', '--silent=false'], folder, { node }),
        ).toContain('2.000000\n');
        const command = ['project', 'points.csv', '--to', 'EPSG:3857', '-o', `${version}.csv`];
        run(join(folder, 'node_modules/.bin/granum'), command, folder, { node });
        expect(readFileSync(join(folder, `${version}.csv`), 'utf8')).toMatch(
          /^Edge,.*20037508\.34/m,
        );
        const native = run('node', ['example.js'], folder, {
          node,
          mayFail: true,
          env: { GRANUM_CODEGEN: 'native' },
        });
        expect(native).toContain(hasOptional ? '2.000000' : 'run `npm install koffi`');
      },
    );

    it.skipIf(!HAS_CHROMIUM)(
      "runs on threads from Vite's development server, which bundles it ahead",
      async () => {
        cpSync(join(ROOT, 'test/browser/app'), join(folder, 'app'), { recursive: true });
        const settings = { root: join(folder, 'app'), configFile: false, logLevel: 'error' };
        const server = await createServer({
          ...settings,
          server: { host: '127.0.0.1', port: 0, headers: ISOLATION },
        });
        const browser = await chromium.launch(LAUNCH);
        onTestFinished(() => Promise.all([browser.close(), server.close()]));
        const page = await browser.newPage();
        await page.goto(`${(await server.listen()).resolvedUrls.local[0]}#{"threads":2}`);
        const outcome = await page.waitForFunction('globalThis.outcome', null, {
          timeout: 120_000,
        });
        expect(await outcome.jsonValue()).toMatchObject({ space: 'threads', threads: 2 });
      },
    );

    it.each(hasOptional ? ['NodeNext'] : ['Preserve'])(
      'serves a strict consumer with the module %s and no other types',
      (module) => {
        const compilerOptions = {
          strict: true,
          exactOptionalPropertyTypes: true,
          declaration: true,
          noEmit: true,
          target: 'ES2022',
          module,
          types: [],
        };
        copyFileSync(join(ROOT, 'test/package/consumer.ts'), join(folder, 'consumer.ts'));
        writeFileSync(
          join(folder, 'tsconfig.json'),
          JSON.stringify({ compilerOptions, files: ['consumer.ts', 'example.ts'] }),
        );
        expect(run(tool('tsc'), [], folder)).toBe('');
      },
    );
  });
});
