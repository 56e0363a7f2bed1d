// Prints the seconds of OpenBLAS's fastest product on one thread, and fails if the product is wrong.
// The argument is the side of the matrices.

import { addressOf } from '../../packages/native/load.js';
import { loadOpenBlas } from '../matmul/openblas.js';
import { stopwatch } from '../measure.js';
import { noise } from '../suite/arrays.js';
import { difference } from '../suite/compare.js';

const n = Number(process.argv[2]);
const [A, B, C] = [0, 1, 2].map((seed) => new Float64Array(n * n).map((_, i) => noise(i, seed)));
const [a, b, c] = [A, B, C].map(({ buffer }) => addressOf(buffer));
const blas = loadOpenBlas();
const samples = [];
for (let k = 0; k < 7; k++) samples.push(await stopwatch(() => blas.multiply(n, a, b, c, 1)));

// Freivalds' test: C x = A (B x).
const times = (M: Float64Array, x: Float64Array): Float64Array =>
  x.map((_, i) => x.reduce((sum, value, j) => sum + M[i * n + j] * value, 0));
const x = new Float64Array(n).map((_, i) => noise(i, 3));
const wrong = difference('C x', times(C, x), times(A, times(B, x)));
if (wrong) throw new Error(`The kernels for ${blas.core} are wrong: ${wrong}.`);
console.log(Math.min(...samples));
