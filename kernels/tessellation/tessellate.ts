import { ALL, View, deepCopy, fence, parallelFor, parallelScan } from 'granum';
import { assemble } from './assemble.js';
import { judgeEdges } from './judge.js';
import { Workspace, type Level } from './level.js';
import { Limit } from './limit.js';
import { readRequest, type Request } from './request.js';
import type {
  GeodesicLines,
  Indices,
  PlanarLines,
  Tessellated,
  TessellationOptions,
  TessellationProjection,
  Vector,
} from './types.js';
import { unwrap } from './unwrap.js';
import { placeHalves, placeInput, type Source } from './vertices.js';

/** The input as a judged level. */
function firstLevel(source: Source, request: Request, lines: Indices, space: Workspace): Level {
  const { columns } = request;
  const level = space.level(0, columns[0].length, columns.length > 2);
  columns.forEach((column, axis) => {
    const values = Array.isArray(column) ? Float64Array.from(column) : column;
    deepCopy(axis < 2 ? level[source].subview(axis, ALL) : level.z!, values as Vector);
  });
  placeInput(level, source, request);
  judgeEdges(level, source, request);
  parallelFor(
    'tessellate: part lines',
    lines.length - 1,
    (k, { lines, excess }) => {
      if (lines[k] < lines[k + 1]) excess[lines[k + 1] - 1] = 0;
    },
    { lines, excess: level.excess },
  );
  return level;
}

/** The edges of a level that must be halved. */
async function chooseEdges({ edges, excess }: Level, space: Workspace): Promise<Indices> {
  const chosen = space.indices('parents', edges);
  const count = await parallelScan(
    'tessellate: choose',
    edges,
    (i, before, final, { excess, chosen }) => {
      if (!(excess[i] > 1)) return before;
      if (final) chosen[before] = i;
      return before + 1;
    },
    { excess, chosen },
  );
  return chosen.subview([0, count]);
}

/** The result's Views by the names that `axes` gives. */
async function tessellate(
  source: Source,
  request: Request,
  axes: readonly string[],
): Promise<Record<string, View>> {
  const result = source === 'globe' ? 'plane' : 'globe';
  const limit = new Limit(request.maxVertices, request.columns[0].length);
  const space = new Workspace();
  try {
    const lines = space.own(View.from(request.offsets, { label: 'lines' }));
    const levels = [firstLevel(source, request, lines, space)];
    for (;;) {
      const above = levels[levels.length - 1];
      const parents = await chooseEdges(above, space);
      if (!parents.length) break;
      const level = space.level(levels.length, 3 * parents.length, !!above.z, parents);
      placeHalves(above, level, source, request);
      space.free(above.sphere, above.slack, above[source]);
      judgeEdges(level, source, request);
      await limit.forecast(above, level, level[result]);
      levels.push(level);
    }
    const { columns, offsets } = await assemble(levels, result, lines, limit, space);
    for (const [axis, period] of [request.period.x, request.period.y].entries())
      if (period > 0 && result === 'plane') await unwrap(columns[axis], offsets, period, space);
    await fence();
    return Object.fromEntries([
      ...columns.map((column, axis) => [axes[axis] ?? 'z', space.release(column)]),
      ['offsets', space.release(offsets)],
    ]) as Record<string, View>;
  } finally {
    space.dispose();
  }
}

/**
 * Projects geodesics to chains of straight edges that are within the tolerance of them. A vertex of
 * NaN parts a line where it leaves the map or jumps. On an axis that wraps, a line runs on past the
 * map's side.
 */
export async function tessellateProjected<Input extends GeodesicLines>(
  projection: TessellationProjection,
  lines: Input,
  options: TessellationOptions,
): Promise<Tessellated<'x' | 'y', Input>> {
  const request = await readRequest(projection, lines, ['lon', 'lat'], options);
  return (await tessellate('globe', request, ['x', 'y'])) as Tessellated<'x' | 'y', Input>;
}

/**
 * Turns edges that are straight on the map into chains of geodesics that are within the tolerance
 * of them. A vertex of NaN parts a line where it leaves the map.
 */
export async function tessellateUnprojected<Input extends PlanarLines>(
  projection: TessellationProjection,
  lines: Input,
  options: TessellationOptions,
): Promise<Tessellated<'lon' | 'lat', Input>> {
  const request = await readRequest(projection, lines, ['x', 'y'], options);
  return (await tessellate('plane', request, ['lon', 'lat'])) as Tessellated<'lon' | 'lat', Input>;
}
