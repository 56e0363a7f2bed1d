import { RangePolicy, View, parallelFor, parallelReduce } from 'granum';

class Stream {
  readonly a: View<'float64', 1>;
  readonly b: View<'float64', 1>;
  readonly c: View<'float64', 1>;
  readonly scalar = 3;

  constructor(length: number) {
    [this.a, this.b, this.c] = [0, 2, 2].map((value) => View.zeros([length]).fill(value));
  }

  run(i: number): void {
    this.a[i] += this.b[i] + this.scalar * this.c[i];
  }

  norm(i: number, sum: number): number {
    return sum + Math.abs(this.a[i]);
  }
}

/** The Parallel Research Kernels' triad, as a functor. Each step adds 8 to the mean. */
export async function run(length = 1_000_000, steps = 10): Promise<number> {
  const stream = new Stream(length);
  for (let step = 0; step < steps; step++) parallelFor(length, stream);
  return (await parallelReduce(new RangePolicy(0, length, { tag: 'norm' }), stream)) / length;
}
