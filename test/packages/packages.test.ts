import { View, parallelFor } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { fromText, range } from '../support/oracle.js';
import { Random } from '../support/random.js';
import { EXHAUSTIVE } from '../support/system.js';
import { INPUTS, PACKAGES } from './calls.js';

/** It reads an array of its module at indices that depend on the data, so it runs on `serial` only. */
const RACING = 'quat.setAxes';

const ROWS = 19;
const random = new Random(7);
// The digits at the end keep a rounding away from a tie, which a GPU's float64 may decide otherwise.
const rows = range(ROWS, () => range(INPUTS, () => 0.03037 + random.below(940) / 1000));

/** The paths to the numbers in a result. */
function leavesOf(value) {
  if (typeof value === 'number' || typeof value === 'boolean') return [''];
  if (typeof value !== 'object' || !value) return [];
  return Object.keys(value).flatMap((key) =>
    leavesOf(value[key]).map((rest) => `[${isNaN(key) ? `'${key}'` : key}]${rest}`),
  );
}

/** One workunit for some calls, which stores each number of their results, and what plain JavaScript stores. */
function workunitFor(lib, calls) {
  const names = [];
  const lines = calls.map(([name, text]) => {
    const leaves = leavesOf(fromText(`(x, lib) => ${text}`)(rows[0], lib));
    const stores = leaves.map((path) => `out[i][${names.push(name) - 1}] = result${path};`);
    return `{ const result = ${text}; if (result !== null) { ${stores.join(' ')} } }`;
  });
  const workunit = fromText(
    `(i, { inputs, out, lib }) => { const x = inputs[i];\n${lines.join('\n')} }`,
  );
  const expected = range(ROWS, () => new Float64Array(names.length));
  for (let i = 0; i < ROWS; i++) workunit(i, { inputs: rows, out: expected, lib });
  return { workunit, names, expected };
}

/** The names of the calls whose results differ from plain JavaScript's. */
async function wrongAmong(lib, calls, tolerance) {
  const { workunit, names, expected } = workunitFor(lib, calls);
  using inputs = View.from(rows);
  using out = View.zeros([ROWS, names.length]);
  parallelFor(calls.map(([name]) => name).join(), ROWS, workunit, { inputs, out, lib });
  const actual = await out.toArray();
  const agrees = (a, b) =>
    Object.is(a, b) || Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(b));
  return [
    ...new Set(names.filter((_, k) => actual.some((row, i) => !agrees(row[k], expected[i][k])))),
  ];
}

it('has the calls that the manual counts', () => {
  expect(Object.values(PACKAGES).map(({ calls }) => calls.length)).toEqual([316, 37, 45, 3, 226]);
});

onEveryBackend('a package from npm', ({ space, codegen }) => {
  // The short run makes every call on one back end, and a few on the others.
  const isWhole =
    space === 'serial' ? codegen === 'js' || EXHAUSTIVE : EXHAUSTIVE && codegen !== 'native';
  const tolerance = space === 'webgpu' ? 1e-7 : 1e-11;

  it.each(Object.keys(PACKAGES))('%s runs as it is', async (name) => {
    const { lib, calls } = PACKAGES[name];
    const chosen = calls.filter(
      ([call], k) => (isWhole || k % 60 === 0) && (space === 'serial' || call !== RACING),
    );
    const size = codegen === 'js' ? 1 : 8;
    const faults = [];
    for (let at = 0; at < chosen.length; at += size)
      faults.push(
        ...(await wrongAmong(lib, chosen.slice(at, at + size), tolerance).catch((error) => [
          error.message,
        ])),
      );
    expect(faults).toEqual([]);
  });
});
