import { MATH_LIBRARY } from '../../packages/compiler/math/index.js';

/** `Math`, with the library's functions run as plain JavaScript in place of the engine's. */
export const LIBRARY_MATH = Object.assign(Object.create(Math), MATH_LIBRARY, {
  hypot: (...args) => (args.length === 3 ? MATH_LIBRARY.hypot3 : MATH_LIBRARY.hypot)(...args),
});
