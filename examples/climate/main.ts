// Seasonal, rolling and area-weighted means of a (time, lat, lon) cube of monthly temperatures.
//
//   node dist/examples/climate/main.js [cube.npy]
//
// A file's months start in January, and its cells divide the globe evenly from south to north. NaN
// marks a missing value. Without a file, the cube is synthetic.

import { initialize, type View } from 'granum';
import * as np from 'granum/array';
import { syntheticCube } from './synthetic.js';

const SEASONS = ['DJF', 'MAM', 'JJA', 'SON'];

async function report(cube: View): Promise<string[]> {
  const [months, rows] = cube.shape;
  if (cube.rank !== 3 || months < 12 || rows < 2)
    throw new Error(`The shape [${cube.shape.join(', ')}] is not (12 or more months, lat, lon).`);
  const lat = np.linspace(-90 + 90 / rows, 90 - 90 / rows, rows);
  const area = np.expandDims(np.cos(np.deg2rad(lat)), 1);
  const areaMean = (field: View, weights: View = area): Promise<Float64Array> =>
    np.astype(np.weighted(field, weights).mean({ axis: [1, 2] }), 'float64').toTypedArray();
  const side = (test: View): View => np.multiply(area, np.expandDims(test, 1));
  const degrees = (value: number): string => value.toFixed(2).padStart(8);

  const labels = Array.from({ length: months }, (_, t) => SEASONS[Math.floor(((t + 1) % 12) / 3)]);
  const seasons = await np.groupby(cube, labels);
  const seasonal = seasons.mean();
  const north = await areaMean(seasonal, side(np.greater(lat, 0)));
  const south = await areaMean(seasonal, side(np.less(lat, 0)));
  const lines = ['season   north   south'];
  for (const season of SEASONS) {
    const k = seasons.keys.indexOf(season);
    lines.push(`${season}   ${degrees(north[k])}${degrees(south[k])}`);
  }

  // Twelve months take the seasons out.
  const yearly = await areaMean(np.rolling(cube, 12).mean());
  lines.push('', 'global mean of the 12 months that end with');
  for (const month of new Set([11, months - 1]))
    lines.push(`month ${String(month + 1).padEnd(4)}${degrees(yearly[month])}`);

  const [plain, weighted] = [await np.nanmean(cube), await np.weighted(cube, area).mean()];
  lines.push('', `mean by cell${degrees(plain)}`, `mean by area${degrees(weighted)}`);
  return lines;
}

try {
  await initialize();
  const [path] = process.argv.slice(2);
  const lines = await np.scope(async () => report(path ? await np.load(path) : syntheticCube()));
  console.log(lines.join('\n'));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
