import { capture } from 'granum';
import type { Formulas } from '../../method.js';

/** A map whose meridians are `width` apart for each radian, and whose parallels are straight. */
export function cylindrical(
  width: number,
  height: (phi: number) => number,
  latitude: (y: number) => number,
): Formulas {
  const narrow = 1 / width;
  return {
    forward: capture(
      () => [width, height],
      (lambda, phi) => ({ x: width * lambda, y: height(phi) }),
    ),
    inverse: capture(
      () => [narrow, latitude],
      (x, y) => ({ x: narrow * x, y: latitude(y) }),
    ),
    period: { x: 2 * Math.PI * width },
    scale: 1,
  };
}
