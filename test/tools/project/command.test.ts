import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  lstatSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { initialize } from 'granum';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { run } from '../../../tools/granum/project/command.js';
import { Progress } from '../../../tools/granum/project/progress.js';
import { node, scratchFolder } from '../../support/programs.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { COMMAND, textOf } from './support.js';

const TABLE = 'name,lon,lat\nA,180,0\n';
const PROJECTED = 'name,x,y\nA,20037508.342789244,0\n';
const FEATURE =
  '{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[0,0]}}\n';

/** A folder with these files, and a function that gives paths in it. */
function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return (name = '') => join(folder, name);
}

/** The command as a process that reads a pipe. */
function start(args, flags = []) {
  const env = { ...process.env, GRANUM_SPACE: 'serial', GRANUM_CODEGEN: 'js' };
  const child = spawn(
    process.execPath,
    [...flags, COMMAND, 'project', '--to', 'EPSG:3857', ...args],
    { env },
  );
  onTestFinished(() => child.kill());
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (seen[name] += chunk));
  child.stdin.on('error', () => {});
  return { child, seen, closed: once(child, 'close') };
}

const until = (check) => vi.waitFor(check, { timeout: 60_000 });

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe('the output file', () => {
  it('has the format of its name, and may be the input', async () => {
    const path = folderWith({ 'a.csv': TABLE, 'web.prj': '+proj=merc +R=6378137\n' });
    for (const name of ['b.geojson', 'b.NDJSON', 'b.svg', 'b.tsv', 'a.csv'])
      await run([path('a.csv'), '--to', path('web.prj'), '--tolerance', '2 km', '-o', path(name)]);
    expect(
      ['b.geojson', 'b.NDJSON', 'b.svg', 'b.tsv', 'a.csv'].map((name) =>
        readFileSync(path(name), 'utf8'),
      ),
    ).toEqual([
      expect.stringMatching(/^{"type":"FeatureCollection"/),
      expect.stringMatching(/^{"type":"Feature",.*}\n$/),
      expect.stringMatching(/^<svg/),
      PROJECTED.replaceAll(',', '\t'),
      PROJECTED,
    ]);
  });

  it('keeps its permissions, and a link to it stays a link', async () => {
    const path = folderWith({ 'a.csv': TABLE, 'b.csv': 'old' });
    chmodSync(path('b.csv'), 0o660);
    symlinkSync(path('b.csv'), path('link.csv'));
    await run([path('a.csv'), '--to', 'EPSG:3857', '-o', path('link.csv')]);
    expect(readFileSync(path('b.csv'), 'utf8')).toBe(PROJECTED);
    expect([
      statSync(path('b.csv')).mode & 0o777,
      lstatSync(path('link.csv')).isSymbolicLink(),
    ]).toEqual([0o660, true]);
  });

  it('is as it was after a fault late in the input', async () => {
    const path = folderWith({
      'a.csv': `${TABLE}${`${'B'.repeat(100)},1,2\n`.repeat(4000)}C,1,x\n`,
      'b.csv': 'old',
    });
    await expect(run([path('a.csv'), '--to', 'EPSG:3857', '-o', path('b.csv')])).rejects.toThrow(
      'a.csv: line 4003: "x"',
    );
    expect([readdirSync(path()), readFileSync(path('b.csv'), 'utf8')]).toEqual([
      ['a.csv', 'b.csv'],
      'old',
    ]);
  });

  it('is as it was after an interrupt', async () => {
    const path = folderWith({ 'b.csv': 'old' });
    const { child, closed } = start(['-o', path('b.csv')]);
    child.stdin.write(TABLE + 'B,1,2\n'.repeat(5));
    await until(() =>
      expect(readFileSync(path(readdirSync(path())[0]), 'utf8')).toContain(PROJECTED),
    );
    child.kill('SIGINT');
    expect(await closed).toEqual([null, 'SIGINT']);
    expect([readdirSync(path()), readFileSync(path('b.csv'), 'utf8')]).toEqual([['b.csv'], 'old']);
  });
});

describe('a pipe', () => {
  it.each([
    ['CSV', TABLE + 'B,0,0\n'.repeat(2), 'B,0,0\n', PROJECTED],
    ['line-delimited GeoJSON', FEATURE, FEATURE, FEATURE],
  ])(
    'of %s gives rows before it ends, and stops quietly when its reader does',
    async (_, first, more, expected) => {
      const { child, seen, closed } = start(['-', '-q']);
      child.stdin.write(first);
      await until(() => expect(seen.stdout).toContain(expected));
      child.stdout.destroy();
      child.stdin.write(more.repeat(10));
      expect([await closed, seen.stderr]).toEqual([[0, null], '']);
    },
  );

  it.runIf(EXHAUSTIVE).each([
    ['lon,lat,note\n', `1,2,${'n'.repeat(400)}\n`, 'geojson'],
    ['', FEATURE.replace('{}', `{"note":"${'n'.repeat(400)}"}`), 'csv'],
  ])('needs less memory than its text: %#', async (head, row, format) => {
    const path = folderWith({});
    const { child, closed } = start(
      ['--format', format, '-o', path('out')],
      ['--max-old-space-size=64'],
    );
    child.stdin.end(head + row.repeat(300_000));
    expect(await closed).toEqual([0, null]);
    expect(statSync(path('out')).size).toBeGreaterThan(400 * 300_000);
  });
});

it('shows progress only on long work: in place on a terminal, and by lines in a log', () => {
  const report = (isTTY) => {
    let [text, now] = ['', 0];
    const progress = new Progress({ isTTY, write: (more) => (text += more) }, () => now);
    for (now of [400, 2500, 2550]) progress.update(now, now / 5000);
    now = 8000;
    progress.update(9000, undefined);
    progress.clear();
    return text;
  };
  expect(report(false)).toBe('granum: 50%, 2,500 features\ngranum: 9,000 features\n');
  expect(report(true)).toBe(
    '\rgranum: 50%, 2,500 features\x1b[K\rgranum: 9,000 features\x1b[K\r\x1b[K',
  );
});

describe('a mistake', () => {
  it.each([
    ['a.csv', /Name the target system/],
    ['a.csv --to EPSG:3857 --colums a,b', /Unknown option '--colums'.*--help/],
    ['a.csv --to +proj=utm +zone=33', /Put a PROJ string in quotes/],
    ['a.csv --to +proj=nonesuch', /--to: .*nonesuch/],
    ['a.csv --to EPSG:3857 --tolerance 0', /a length above 0/],
    ['a.csv --to EPSG:3857 --tolerance 5mi', /such as 100m/],
    ['a.csv --to EPSG:3857 --tolerance 1e-9m', /at least 6.4e-7m/],
    ['a.csv --to EPSG:3857 --edges bent', /one of geodesic, straight/],
    ['a.csv --to EPSG:3857 --encoding klingon', /such as windows-1252/],
    ['a.csv --to EPSG:3857 --width 100', /are for pictures/],
    ['a.csv --to EPSG:3857 -o ./b.shp', /Cannot write .shp files/],
    ['a.csv --to EPSG:3857 -o ./no/b.csv', /Cannot write .*: there is no such file or folder/],
    ['a.csv --to EPSG:3857 -o ./', /Cannot write .*: it is a folder/],
    ['./ --to EPSG:3857 -o ./b.csv', /Cannot read .*: it is a folder/],
    ['./b.csv --to EPSG:3857', /Cannot read .*b.csv: there is no such file/],
  ])('in `%s` is named', async (line, message) => {
    const path = folderWith({ 'a.csv': TABLE });
    const args = line.split(' ').map((word) => (/^(a\.csv|\.\/)/.test(word) ? path(word) : word));
    await expect(run(args)).rejects.toThrow(message);
    expect(readdirSync(path())).toEqual(['a.csv']);
  });

  it('in the tolerance, which would give too many vertices, is named', async () => {
    const lines = Array.from({ length: 50 }, (_, k) => [
      [-60, k],
      [20, 60],
    ]);
    await expect(
      textOf({ type: 'MultiLineString', coordinates: lines }, { tolerance: 1e-6 }),
    ).rejects.toThrow(/would have at least .* Use a larger --tolerance\.$/);
  });

  it('ends the process with one line and status 1', () => {
    const { status, stdout, stderr } = node(
      [COMMAND, 'project', 'a.csv', '--to', 'EPSG:3857'],
      folderWith({ 'a.csv': ' \n' })(),
    );
    expect([status, stdout, stderr]).toEqual([1, '', 'granum: a.csv: it is empty.\n']);
  });
});
