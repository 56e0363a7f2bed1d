/** Workunits to start from. */
export const SAMPLES: Record<string, string> = {
  'a damped wave': `(i, { x, y }) => {
  y[i] = Math.exp(-3 * x[i]) * Math.sin(60 * x[i]);
}`,
  'escape times': `(i, { x, y }) => {
  const cr = 2.5 * x[i] - 2, ci = 0.3;
  let re = 0, im = 0, steps = 0;
  while (steps < 100 && re * re + im * im < 4) {
    [re, im] = [re * re - im * im + cr, 2 * re * im + ci];
    steps++;
  }
  y[i] = steps;
}`,
  'π, by a reduction': `(i, sum, { x, y, n }) => {
  y[i] = 4 / (1 + x[i] * x[i]);
  return sum + y[i] / n;
}`,
};
