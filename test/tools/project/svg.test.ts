import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { initialize } from 'granum';
import { listProjections } from 'granum/projections';
import { beforeAll, describe, expect, it } from 'vitest';
import { ROOT, node, scratchFolder } from '../../support/programs.js';
import { EXHAUSTIVE } from '../../support/system.js';
import { areaOf, collection, pathsOf, run, textOf } from './support.js';

const PLATE = { to: '+proj=eqc +R=6371000', format: 'svg' };

beforeAll(() => initialize({ space: 'serial', codegen: 'js' }));

describe('a picture', () => {
  it('has the outline, a graticule every 30°, and north up', async () => {
    // With its margins, this width gives two pixels to a degree.
    const svg = await textOf(
      { type: 'Point', coordinates: [90, 45] },
      { ...PLATE, fit: 'map', width: 727.2 },
    );
    const [outline, graticule, point] = pathsOf(svg).map(({ parts }) =>
      parts.map((part) =>
        part.map(([x, y]) => [Math.round((x - 363.6) / 2) + 0, Math.round((183.6 - y) / 2) + 0]),
      ),
    );
    expect(areaOf(outline[0])).toBe(360 * 180);
    expect(point).toEqual([[[90, 45]]]);
    expect(graticule).toEqual([
      ...Array.from({ length: 12 }, (_, k) => [
        [30 * k - 180, -90],
        [30 * k - 180, 90],
      ]),
      ...[-60, -30, 0, 30, 60].map((lat) => [
        [-180, lat],
        [180, lat],
      ]),
    ]);
  });

  it('is fitted to data that is small, with a graticule to suit', async () => {
    for (const coordinates of [
      [
        [12.5, 55.6],
        [12.7, 55.7],
      ],
      [[12.5, 55.6]],
    ]) {
      const svg = await textOf(
        { type: 'MultiPoint', coordinates },
        { to: 'EPSG:32633', format: 'svg' },
      );
      const [, graticule, points] = pathsOf(svg);
      const across = points.parts.map(([[x]]) => Math.round(x));
      expect(across).toEqual(coordinates.length > 1 ? [73, 1527] : [800]);
      expect(graticule.parts.length).toBeGreaterThan(5);
      expect(graticule.parts.length).toBeLessThan(26);
    }
  });

  it('leaves out what is beyond the outline, and says so', async () => {
    const points = [
      [0, 0],
      [0, 88],
    ].map((coordinates) => ({ type: 'Point', coordinates }));
    const { text, notes } = await run(collection(points), { to: 'EPSG:3857', format: 'svg' });
    expect(pathsOf(text).length).toBe(3);
    expect(notes).toEqual(['1 feature is off the map, and not drawn.']);
  });

  it('keeps names and ids as text', async () => {
    const geometry = { type: 'Point', coordinates: [0, 0] };
    const svg = await textOf(
      {
        type: 'Feature',
        id: '" onclick="x',
        properties: { NAME: '</title><b>&\0\ud800é' },
        geometry,
      },
      PLATE,
    );
    expect(svg).toContain('data-id="&quot; onclick=&quot;x"');
    expect(svg).toContain('<title>&lt;/title&gt;&lt;b&gt;&amp;\ufffd\ufffdé</title>');
  });
});

describe('the gallery', () => {
  const pictures = (docs) =>
    readdirSync(join(docs, 'images/gallery'))
      .sort()
      .map((name) => join('images/gallery', name));
  const docs = join(ROOT, 'docs');

  it('has every projection, in under 600 kB', () => {
    const page = readFileSync(join(docs, 'gallery.md'), 'utf8');
    const names = listProjections().map(({ name }) => `images/gallery/${name}.svg`);
    expect(pictures(docs), 'Run node tools/gallery.js').toEqual(names.toSorted());
    for (const name of names) expect(page).toContain(name);
    expect(
      names.reduce((sum, name) => sum + statSync(join(docs, name)).size, page.length),
    ).toBeLessThan(600_000);
  });

  it.runIf(EXHAUSTIVE)('is what its script writes', () => {
    const fresh = scratchFolder();
    expect(node(['tools/gallery.js', fresh], ROOT).stderr).toBe('');
    const differs = (name) =>
      !readFileSync(join(fresh, name)).equals(readFileSync(join(docs, name)));
    expect(['gallery.md', ...pictures(fresh)].filter(differs), 'Run node tools/gallery.js').toEqual(
      [],
    );
  });
});
