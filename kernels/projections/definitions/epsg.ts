import { ProjectionError } from './error.js';
import { parseProjString } from './proj-string.js';
import { parseArea, type System } from './system.js';

/** The system with an EPSG code. The table is loaded on first use. */
export async function readEpsg(code: number): Promise<System> {
  const { SYSTEMS } = await import('./tables/systems.js');
  const start = SYSTEMS.indexOf(`\n${code}|`);
  if (start < 0) {
    throw new ProjectionError(
      `EPSG:${code} is not a coordinate system that Granum knows. Check the code, or give its WKT or PROJ string.`,
    );
  }
  const [, text, datum, area] = SYSTEMS.slice(start, SYSTEMS.indexOf('\n', start + 1)).split('|');
  if (text.startsWith('=')) return readEpsg(Number(text.slice(1)));
  if (text.startsWith('!'))
    throw new ProjectionError(`EPSG:${code} ${text.slice(1)}. Choose another system.`);
  return {
    values: parseProjString(`proj=${text}`),
    datum: { code: Number(datum) },
    area: parseArea(area),
  };
}
