import { constantFor, constantIn } from '../compiler/constant.js';
import { show } from './validation.js';

/**
 * Marks a number to be compiled into the kernels that read it, as a C++ template parameter is. In a
 * workunit it is an ordinary number, which can also be the length of a local array. Each value
 * costs a compilation.
 *
 * On the host the result is a `Number` object. Arithmetic and `<` work on it, but write `+degree`
 * to use `===`, to test its truth, or to pass it where a primitive is needed.
 *
 * @example parallelFor(n, workunit, { x, degree: constant(3) });
 */
export function constant(value: number): number {
  const given = constantIn(value) ?? value;
  if (typeof given !== 'number')
    throw new TypeError(`constant's argument must be a number, but is ${show(value)}.`);
  return constantFor(given) as unknown as number;
}
