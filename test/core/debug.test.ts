import { MDRangePolicy, View, initialize, parallelFor, parallelReduce, parallelScan } from 'granum';
import { beforeAll, describe, expect, it } from 'vitest';

beforeAll(() => initialize({ debug: true }));

describe('debug mode', () => {
  it('calls the function itself, for every pattern', async () => {
    const [seen, out] = [[], new Int32Array(3)];
    parallelFor(new MDRangePolicy([0, 0], [2, 2], { order: 'left' }), (i, j) =>
      seen.push(`${i}${j}`),
    );
    expect(seen).toEqual(['00', '10', '01', '11']);
    expect(
      await parallelReduce(4, {
        x: Float64Array.of(1, 2, 3, 4),
        run(i, sum) {
          return sum + this.x[i];
        },
      }),
    ).toBe(10);
    await parallelScan(3, (i, sum, final, { out }) => (final && (out[i] = sum), sum + 2), { out });
    expect([...out]).toEqual([0, 2, 4]);
  });

  it('reports two iterations that add to one element', () => {
    const bins = View.zeros([2, 3], { label: 'bins', layout: 'left' });
    expect(() =>
      parallelFor(
        'histogram',
        9,
        (i, { bins }) => {
          bins[1][(i + 2) % 3] += 1;
        },
        { bins },
      ),
    ).toThrow(
      '"histogram" has a data race on element [1, 2] of the View "bins": iteration 0 writes it, and iteration 3 reads it.',
    );
  });

  it('reports a race through overlapping typed arrays', () => {
    const x = new Float64Array(4);
    expect(() =>
      parallelFor(
        3,
        (i, { a, b }) => {
          a[i] = b[i];
        },
        { a: x, b: x.subarray(1) },
      ),
    ).toThrow('element [1] of `a`: iteration 0 reads it, and iteration 1 writes it');
  });

  it('accepts shared reads, and reports an index out of range', () => {
    const [x, y] = [View.from([5]), View.zeros([3], { label: 'y' })];
    expect(() =>
      parallelFor(
        'k',
        4,
        (i, { x, y }) => {
          y[i] += x[0];
        },
        { x, y },
      ),
    ).toThrow(
      '"k" failed in iteration 3: RangeError: The index 3 is out of range for the View "y", whose extent is 3.',
    );
    expect([...y]).toEqual([5, 5, 5]);
  });
});
