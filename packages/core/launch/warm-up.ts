import { settings } from '../runtime.js';
import { exclusively } from './launch.js';
import { prepare } from './prepare.js';
import { Request } from './request.js';

type Sample = { x: Float64Array; y: Float64Array; n: number };

// It has one of most things, so that compiling it touches most of the compiler.
function sample(i: number, sum: number, { x, y, n }: Sample): number {
  const { low } = { low: [i - 1, 0][0] };
  let scale = low > 0 && y[low] < 1 ? -x[i] : 0.5;
  for (let k = 0; k < n; k++) {
    if (Math.abs(scale) > 2) break;
    scale += Math.exp(y[k]) / 2;
  }
  x[i] = scale;
  return sum + scale;
}

let warm = false;

/** Compiles a small kernel, once, so that a user's first launch does not wait for the compiler's own code. */
export function warmUp(): void {
  if (warm) return;
  warm = true;
  const request = new Request('reduce', [
    2,
    sample,
    { x: new Float64Array(2), y: new Float64Array(2), n: 2 },
  ]);
  exclusively(request, prepare, settings().codegen === 'js' ? 'js' : 'wasm').staging?.release();
}
