import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CellGeometry, hgradBasis } from 'granum/fem';
import { describe, expect, it } from 'vitest';
import { readGmsh } from '../../examples/poisson/gmsh.js';
import { errorsOf, solve } from '../../examples/poisson/solve.js';
import { entries, onBackends, sum, tabulated } from '../kernels/fem/support.js';
import { ROOT, node, scratchFolder } from '../support/programs.js';
import { EXHAUSTIVE, HAS_GPU, available, isInstalled } from '../support/system.js';

const PLATE = join(ROOT, 'examples/poisson/plate');

function run(args, env) {
  const folder = scratchFolder();
  const result = node(['dist/examples/poisson/main.js', '--out', folder, ...args], ROOT, env);
  const rows = result.stdout.match(/^(grid|Gmsh) .*/gm)?.map((row) => row.split(/ +/));
  return { ...result, rows, read: (name) => readFileSync(join(folder, name), 'utf8') };
}

function expectRates({ rows, stderr }, levels) {
  expect(stderr).toBe('');
  const finest = rows.filter((_, k) => k % levels === levels - 1);
  expect(finest.map(([mesh, degree]) => mesh + degree).join()).toBe(
    'grid1,grid2,grid3,Gmsh1,Gmsh2,Gmsh3',
  );
  for (const [, degree, , , , , ofValue, , ofGradient] of finest) {
    expect(Math.abs(ofValue - degree - 1)).toBeLessThan(0.1);
    expect(Math.abs(ofGradient - degree)).toBeLessThan(0.1);
  }
}

const areaOf = (corners) =>
  sum(corners.map(([x, y], k) => x * corners.at(k - 1)[1] - y * corners.at(k - 1)[0])) / -2;

/** The hole is a polygon in a circle of radius 0.17, with 16 sides. */
const PLATE_AREA = 1 - 8 * 0.17 ** 2 * Math.sin(Math.PI / 8);

it.runIf(EXHAUSTIVE)(
  'converges at the rates of the theory, and writes a picture and a VTK file',
  () => {
    const result = run(['--levels', '2'], { GRANUM_CODEGEN: 'wasm' });
    expectRates(result, 2);
    expect(result.read('poisson.svg')).toMatch(
      /^<svg[^]*Gmsh, degree 3: rate [34]\.\d\d[^]*<\/svg>\n$/,
    );
    expect(result.read('poisson.svg')).not.toMatch(/NaN|undefined/);

    const vtk = result.read('poisson.vtk');
    const block = (head) => {
      const [, count, body] = vtk.match(
        new RegExp(`${head}.*?(\\d*).*\\n(?:LOOKUP.*\\n)?([^A-Z]*)`),
      );
      return [
        Number(count),
        body
          .trim()
          .split('\n')
          .map((line) => line.split(' ').map(Number)),
      ];
    };
    const [[count, points], [cells, triangles], [, values]] = [
      'POINTS ',
      'CELLS ',
      'SCALARS u',
    ].map(block);
    expect([points.length, values.length, triangles.length]).toEqual([count, count, cells]);
    const areas = triangles.map(([, ...corners]) => areaOf(corners.map((n) => points[n])));
    expect(areas.every((area) => area > 0)).toBe(true);
    expect(sum(areas)).toBeCloseTo(PLATE_AREA, 6);
    const errors = points.map(([x, y], n) => Math.abs(values[n][0] - Math.sin(5 * x + 3 * y * y)));
    expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(5e-3);
  },
);

it.skipIf(!EXHAUSTIVE || !HAS_GPU)('converges at those rates on the GPU', () => {
  const env = { GRANUM_SPACE: 'webgpu', GRANUM_ADAPTER: process.env.GRANUM_ADAPTER };
  expectRates(run(['--levels', '2'], env), 2);
});

onBackends('the patch test', () => {
  const linear = {
    exact: (x) => x.reduce((u, along, d) => u + (d + 2) * along, 1),
    gradient: (x) => x.map((_, d) => d + 2),
    source: () => 0,
  };
  const cubic = {
    exact: ([x, y, z]) => x * x * y + z * z * z,
    gradient: ([x, y, z]) => [2 * x * y, x * x, 3 * z * z],
    source: ([, y, z]) => -2 * y - 6 * z,
  };
  const box = (dimension, subdivision) =>
    CellGeometry.uniformGrid(...[0, 2, 2].map((n) => Array(dimension).fill(n)), { subdivision });

  /** The same cells, with every node moved. */
  async function shaken(mesh) {
    const cells = tabulated(mesh.shape.slice(0, 2), (c, n) => mesh.cellToNode(c, n));
    const nodes = [];
    (await entries(mesh)).forEach((row, c) => row.forEach((x, n) => (nodes[cells[c][n]] = x)));
    const moved = nodes.map((node, n) => node.map((x, d) => x + 0.1 * Math.sin(3 * n + d)));
    return CellGeometry.fromNodes(mesh.topology, moved, cells);
  }

  it.each([
    ['quadrilaterals', () => box(2), 3, linear],
    ['hexahedra', () => box(3), 2, linear],
    ['wedges', () => box(2, 'twoTrianglesLeft').extrude([0, 1, 2]), 1, linear],
    ['pyramids', () => box(3, 'sixPyramids'), 1, linear],
    ['tetrahedra', () => box(3, 'sixTetrahedra'), 3, cubic],
  ])('finds a polynomial exactly on distorted %s', async (_, make, degree, problem) => {
    const mesh = await shaken(make());
    const solution = await solve(mesh, hgradBasis(mesh.topology, degree), problem);
    expect(solution.steps).toBeGreaterThan(0);
    expect(Math.max(...(await errorsOf(solution, problem)))).toBeLessThan(1e-9);
  });
});

describe('the mesh reader', () => {
  const text = readFileSync(`${PLATE}.msh`, 'utf8');
  const read = (content) => readGmsh(Buffer.from(content));
  const areas = ({ nodes, cells }) => cells.map((cell) => areaOf(cell.map((n) => nodes[n])));
  const old = (elements, z = 0) =>
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n7 0 0 0\n3 0 1 0\n9 1 0 ${z}\n4 1 1 0\n$EndNodes\n` +
    `$Elements\n${elements.length}\n${elements.join('\n')}\n$EndElements\n`;

  it('reads a file as Windows saves it', () => {
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    expect(read(windows)).toEqual(read(text));
    expect(readGmsh(Buffer.from(windows, 'utf16le'))).toEqual(read(text));
  });

  it('turns clockwise cells, and drops unused nodes and repeated cells', () => {
    const mesh = read(old(['1 1 2 0 1 7 3', '2 2 2 1 1 7 3 9', '3 2 2 2 1 7 3 9']));
    expect([mesh.nodes.length, areas(mesh)]).toEqual([3, [0.5]]);
  });

  it('names what is wrong with a file', () => {
    const cases = [
      [text.slice(0, 6000), /Line \d+ should have .* numbers/],
      [text.replace('4.1 0', '4.1 1'), /binary 4.1. Save it as text/],
      [readFileSync(`${PLATE}.geo`), /no \$MeshFormat section/],
      [old(['1 2 0 7 9 5']), /Element 1 has the node 5/],
      [old(['1 4 0 7 9 3 4']), /Element 1 has Gmsh's type 4/],
      [old(['1 2 0 7 9 3', '2 3 0 7 9 4 3']), /both triangles and quadrilaterals/],
      [old(['1 1 0 7 9']), /no cells/],
      [old(['1 2 0 7 9 3'], 1), /Node 9 has z = 1/],
      [old(['1 2 0 7 9 3'], '0,5'), /Line 8 should have 4 or more numbers, but it is "9 1 0 0,5"/],
    ];
    for (const [content, message] of cases) expect(() => read(content)).toThrow(message);
    expect(run(['missing.msh'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^Cannot read missing.msh/),
    });
  });

  it.skipIf(!available('Gmsh', isInstalled('gmsh')))('reads what Gmsh writes', () => {
    const folder = scratchFolder();
    const geometry = readFileSync(`${PLATE}.geo`, 'utf8');
    for (const [topology, extra, ...flags] of [
      ['triangle', '', '-format', 'msh22', '-save_all'],
      ['triangle', '', '-format', 'msh41', '-save_all', '-save_parametric'],
      ['quadrilateral', 'Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;'],
    ]) {
      writeFileSync(join(folder, 'a.geo'), geometry + extra);
      expect(spawnSync('gmsh', ['-2', 'a.geo', ...flags], { cwd: folder }).status).toBe(0);
      const mesh = readGmsh(readFileSync(join(folder, 'a.msh')));
      expect(mesh.topology).toBe(topology);
      expect(sum(areas(mesh))).toBeCloseTo(PLATE_AREA, 2);
    }
  });
});
