// Refuses a result that is too large, as soon as that is known.

import { Sum, parallelReduce } from 'granum';
import type { Level, Table } from './level.js';

/** Smaller levels cost too little to be worth a forecast. */
const WORTH_A_FORECAST = 2 ** 15;

/** Counts the vertices of a result while its levels are made. */
export class Limit {
  constructor(
    private readonly maxVertices: number,
    private certain: number,
  ) {
    this.check(certain);
  }

  /** Throws if so many vertices are too many. */
  check(count: number, isLowerBound = false): void {
    if (count <= this.maxVertices) return;
    const text = (value: number): string => Math.floor(value).toLocaleString('en-US');
    throw new RangeError(
      `The tessellation would have ${isLowerBound ? 'at least ' : ''}${text(count)} vertices, and ` +
        `the limit is ${text(this.maxVertices)}. Use a larger tolerance or fewer lines at a time, ` +
        'or raise `maxVertices`.',
    );
  }

  /**
   * Throws if a judged level shows that the result will be too large. Where halving has divided an
   * error by about 4, the curve is smooth, and an edge will end in √excess to twice as many pieces.
   * The forecast takes half of the least, and little from any one edge, in case that is chance.
   */
  async forecast(above: Level, level: Level, result: Table): Promise<void> {
    if (level.stride < WORTH_A_FORECAST) return;
    const [placed, coming] = await parallelReduce(
      'tessellate: forecast',
      level.stride,
      (k, [placed, coming], { before, excess, parents, result, m }) => {
        const added = (own: number): number => {
          const isSmooth = own > 4 && before[parents[k]] > 3 * own && before[parents[k]] < 5 * own;
          return isSmooth ? Math.min(Math.sqrt(own) / 2, 1024) - 1 : 0;
        };
        return [
          placed + (Number.isNaN(result[0][k + m]) ? 0 : 1),
          coming + added(excess[k]) + added(excess[k + m]),
        ];
      },
      {
        before: above.excess,
        excess: level.excess,
        parents: level.parents!,
        result,
        m: level.stride,
      },
      [Sum, Sum],
    );
    this.certain += placed;
    this.check(this.certain + coming, true);
  }
}
