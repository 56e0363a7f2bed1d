// Each iteration walks along a row of its own.

import { random, zeros } from '../arrays.js';
import { kernel } from '../kernel.js';

export default [
  kernel({
    name: 'row-scale',
    sizes: [150, 27_000],
    args: (n) => ({ n, m: 300, factors: random([n]), A: random([n, 300]), out: zeros([n, 300]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { m, factors, A, out }) => {
        for (let j = 0; j < m; j++) out[i][j] = factors[i] * A[i][j];
      }),
  }),
  kernel({
    name: 'softmax',
    sizes: [130, 25_001],
    args: (n) => ({ n, m: 250, scores: random([n, 250], [-5, 5]), out: zeros([n, 250]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { m, scores, out }) => {
        let most = -Infinity;
        for (let j = 0; j < m; j++) most = Math.max(most, scores[i][j]);
        let sum = 0;
        for (let j = 0; j < m; j++) {
          out[i][j] = Math.exp(scores[i][j] - most);
          sum += out[i][j];
        }
        for (let j = 0; j < m; j++) out[i][j] /= sum;
      }),
  }),
  kernel({
    name: 'layer-norm',
    sizes: [110, 20_000],
    args: (n) => ({
      n,
      m: 768,
      gain: random([768], [0.5, 1.5], 'float32'),
      bias: random([768], [-1, 1], 'float32'),
      x: random([n * 768], [-2, 3], 'float32'),
      out: zeros([n * 768], 'float32'),
    }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { m, gain, bias, x, out }) => {
        let mean = 0;
        for (let j = 0; j < m; j++) mean += x[i * m + j];
        mean /= m;
        let variance = 0;
        for (let j = 0; j < m; j++) variance += (x[i * m + j] - mean) ** 2;
        const scale = 1 / Math.sqrt(variance / m + 1e-5);
        for (let j = 0; j < m; j++)
          out[i * m + j] = (x[i * m + j] - mean) * scale * gain[j] + bias[j];
      }),
  }),
  kernel({
    name: 'running-sum',
    sizes: [125, 22_000],
    args: (n) => ({ n, m: 365, A: random([n, 365]), out: zeros([n, 365]) }),
    launches: (launch, { n }) =>
      launch.for(n, (i, { m, A, out }) => {
        let sum = 0;
        for (let j = 0; j < m; j++) {
          sum += A[i][j];
          out[i][j] = sum;
        }
      }),
  }),
];
