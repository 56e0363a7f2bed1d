// Solves Poisson's equation on a uniform grid and on a Gmsh mesh, and shows how the errors fall.
//   node dist/examples/poisson/main.js [mesh.msh] [--levels 4] [--out out]

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { initialize } from 'granum';
import { CellGeometry, hgradBasis } from 'granum/fem';
import { readGmsh } from './gmsh.js';
import { draw, rateOf, type Series } from './picture.js';
import { refine } from './refine.js';
import { errorsOf, solve, type Problem } from './solve.js';
import { surfaceOf } from './surface.js';
import { toVtk } from './vtk.js';

const PLATE = fileURLToPath(new URL('../../../examples/poisson/plate.msh', import.meta.url));
const DEGREES = [1, 2, 3];

/** A wave whose crests bend. */
const PROBLEM: Problem = {
  exact: ([x, y]) => Math.sin(5 * x + 3 * y * y),
  gradient: ([x, y]) => [5, 6 * y].map((slope) => slope * Math.cos(5 * x + 3 * y * y)),
  source: ([x, y]) =>
    (25 + 36 * y * y) * Math.sin(5 * x + 3 * y * y) - 6 * Math.cos(5 * x + 3 * y * y),
};

function load(path: string): CellGeometry {
  try {
    const { topology, nodes, cells } = readGmsh(readFileSync(path));
    return CellGeometry.fromNodes(topology, nodes, cells);
  } catch (cause) {
    throw new Error(`Cannot read ${path}. ${(cause as Error).message}`, { cause });
  }
}

function printRow(cells: readonly (string | number)[]): void {
  const [name, ...rest] = cells.map(String);
  console.log((name.padEnd(5) + rest.map((cell) => cell.padStart(10)).join('')).trimEnd());
}

async function study(name: string, meshes: CellGeometry[], degree: number): Promise<Series> {
  const runs: Series['runs'][number][] = [];
  for (const mesh of meshes) {
    const solution = await solve(mesh, hgradBasis(mesh.topology, degree), PROBLEM);
    const errors = await errorsOf(solution, PROBLEM);
    runs.push({ unknowns: solution.values.length, errors });
    const norms = errors.flatMap((error, norm) => [
      error.toExponential(2),
      runs.length > 1 ? rateOf(runs, norm).toFixed(2) : '',
    ]);
    printRow([name, degree, mesh.numCells, solution.values.length, solution.steps, ...norms]);
  }
  return { mesh: name, degree, runs };
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { levels: { type: 'string', default: '4' }, out: { type: 'string', default: 'out' } },
  });
  const levels = Number(values.levels);
  if (!Number.isInteger(levels) || levels < 2)
    throw new Error(
      `--levels is "${values.levels}", but a rate needs a whole number of at least 2.`,
    );
  await initialize();
  const plates = [load(positionals[0] ?? PLATE)];
  while (plates.length < levels) plates.push(await refine(plates.at(-1)!));
  const grids = plates.map((_, k) => CellGeometry.uniformGrid([0, 0], [1, 1], [8 << k, 8 << k]));

  printRow([
    'mesh',
    'degree',
    'cells',
    'unknowns',
    'CG steps',
    'L2 error',
    'rate',
    'H1 error',
    'rate',
  ]);
  const series = [];
  for (const [name, meshes] of Object.entries({ grid: grids, Gmsh: plates }))
    for (const degree of DEGREES) series.push(await study(name, meshes, degree));

  const shown = await solve(plates[0], hgradBasis(plates[0].topology, 3), PROBLEM);
  const surface = await surfaceOf(shown, 6);
  const files = {
    'poisson.svg': draw(surface, series),
    'poisson.vtk': toVtk(surface, PROBLEM.exact),
  };
  mkdirSync(values.out, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(values.out, name), content);
    console.log(`Wrote ${join(values.out, name)}`);
  }
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
