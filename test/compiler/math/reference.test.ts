import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { errorInUlp, exact, REFERENCE } from './reference.js';

type Row = [name: string, args: number[], m: string, e: number];

// Written by tools/math/reference-fixture.py.
const FIXTURE: Row[] = JSON.parse(
  readFileSync(new URL('reference-fixture.json', import.meta.url), 'utf8'),
);

describe('the BigInt oracle', () => {
  it.each(Object.keys(REFERENCE))('agrees with mpmath on %s to a millionth of an ULP', (name) => {
    const rows = FIXTURE.filter((row) => row[0] === name);
    expect(rows.length).toBeGreaterThan(1);
    for (const [, args, m, e] of rows) {
      expect(errorInUlp(REFERENCE[name](...args), { m: BigInt(m), e }), `${args}`).toBeLessThan(
        1e-6,
      );
    }
  });

  it('measures errors in the last place of the true value', () => {
    expect(errorInUlp(exact(1 + 2 ** -52), exact(1))).toBe(1);
    expect(errorInUlp(exact(1 + 2 ** -52), exact(1 - 2 ** -53))).toBe(3);
    expect(errorInUlp(exact(-Number.MIN_VALUE), exact(Number.MIN_VALUE))).toBe(2);
    expect(errorInUlp(exact(Infinity), exact(Number.MAX_VALUE))).toBe(1);
    expect(errorInUlp(exact(Infinity), { m: 1n, e: 2000 })).toBe(0);
  });
});
