import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { faultIn, format } from '../../packages/compiler/format.js';
import { available, isInstalled } from '../support/system.js';

it.skipIf(!available('printf', isInstalled('printf')))(
  "formats numbers as the system's printf does",
  () => {
    const floats = [
      0,
      1.1,
      -2.71828,
      1234567.891,
      1e-5,
      0.00012345,
      99.9999999,
      2 ** 80,
      'inf',
      'nan',
    ];
    const cases = [
      ...[
        '%f',
        '%.2f',
        '%10.3f',
        '%-10.0f|',
        '%+012.3f',
        '%e',
        '%.0E',
        '% g',
        '%.3g',
        '%.10G',
      ].flatMap((text) => floats.map((value) => [text, value])),
      ...['%d', '%5i', '%-5d|', '%05d', '%+d', '%.4d', '%ld%%'].flatMap((text) =>
        [0, 42, -7, 2 ** 40].map((value) => [text, value]),
      ),
      ...['%u', '%x', '%08X'].map((text) => [text, 48879]),
    ];
    const words = cases.map(([, value]) =>
      Number.isInteger(value) ? String(BigInt(value)) : String(value),
    );
    const { stdout } = spawnSync('printf', [cases.map(([text]) => text).join('\n'), ...words], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C' },
    });
    expect(
      cases.map(([text, value]) => format(text, [value === 'inf' ? Infinity : Number(value)])),
    ).toEqual(stdout.split('\n'));
  },
);

it('names a directive that does not exist', () => {
  expect(faultIn('100%q', 0)).toBe('has no directive "%q"');
});
