import { StructView, parallelFor } from 'granum';
import { expect } from 'vitest';
import { range } from '../support/oracle.js';

const N = 37;
const PARTICLE = { position: ['float64', 3], mass: 'float32', id: 'int64', alive: 'bool' };
const CELL = { stress: ['float64', 2, 2], kind: 'int32' };

const particle = (i) => ({
  position: [i, -i / 2 - 1, i * i],
  mass: i / 4,
  id: 2n ** 60n + BigInt(i),
  alive: i % 3 > 0,
});
const cell = (i, j) => ({
  stress: [
    [i, j],
    [i + j, 0.5],
  ],
  kind: i - j,
});

/** Workunits on two lists of particles `p` and `q`, and on rows of two `cells`. */
export const STRUCT_CASES = {
  'reads and assigns fields': (i, { p }) => {
    p[i].position[2] -= p[i].mass;
    p[i].id += 3n;
    p[i].mass++;
    p[i].alive = !p[i].alive;
  },
  'changes a record through a variable and a helper': (i, { p }) => {
    const push = (body, by) => {
      for (let k = 0; k < body.position.length; k++) body.position[k] += by * k;
    };
    const body = p[i];
    if (body.alive) push(body, body.mass);
  },
  'takes a computed index': (i, { p, q }) => {
    q[i].position[i % 3] = p[(i * 7) % p.length].mass;
  },
  'assigns a literal': (i, { p }) => {
    p[i] = { position: [1, i, 3], mass: 2, id: BigInt(i), alive: i > 4 };
  },
  'copies a record': (i, { p, q }) => {
    q[i] = p[p.length - 1 - i];
  },
  'spreads a record': (i, { p, q }) => {
    q[i] = { ...p[i], mass: 9 };
  },
  'destructures a record and an array field': (i, { p, q }) => {
    const {
      position: [x, y, z],
      mass,
      ...rest
    } = p[i];
    q[i] = { ...rest, position: [z, x, y], mass: mass + x };
  },
  'spreads, walks and assigns an array field': (i, { p, q }) => {
    q[i].mass = Math.max(...p[i].position);
    for (const x of p[i].position) q[i].mass += x;
    q[i].position = p[i].position;
  },
  'assigns a record from its own fields': (i, { cells }) => {
    const { stress, kind } = cells[i][0];
    cells[i][0] = { stress: [stress[1], stress[0]], kind: kind + 1 };
  },
  'indexes two axes, and a field of two': (i, { cells }) => {
    const row = cells[i];
    for (let j = 0; j < row.length; j++) row[j].stress[1][j] += cells[i][j].kind;
  },
};

/** Expects a launch on StructViews to do what a plain loop does on plain records. */
export async function expectAsPlainRecords(workunit, options) {
  const plain = {
    p: range(N, particle),
    q: range(N, (i) => particle(i + 50)),
    cells: range(N, (i) => range(2, (j) => cell(i, j))),
  };
  using p = StructView.from(plain.p, PARTICLE, options);
  using q = StructView.from(plain.q, PARTICLE, options);
  using cells = StructView.zeros([N, 2], CELL, options);
  plain.cells.forEach((row, i) => row.forEach((record, j) => (cells[i][j] = record)));
  parallelFor(N, workunit, { p, q, cells });
  for (let i = 0; i < N; i++) workunit(i, plain);
  expect({ p: await p.toArray(), q: await q.toArray(), cells: await cells.toArray() }).toEqual(
    plain,
  );
}
