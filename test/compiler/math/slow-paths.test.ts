import 'granum';
import { expect, it } from 'vitest';
import { instantiate } from '../../../packages/compiler/executable.js';
import { slowPathsOf } from '../../../packages/compiler/slow-paths.js';
import { SLOW_PATHS } from '../../../packages/compiler/math/intrinsics.js';

const NUMBERS = [5e-324, 1e-310, 1, 2, 3.5, -709.9, 1e22, 1e300];

it.each([...SLOW_PATHS].map(([body, name]) => [name, body]))(
  'the slow path %s gives the same bits in the form that a Web Worker gets',
  (name, body) => {
    const code = { generator: 'js', source: `return { run: ${name} };` };
    const { run } = instantiate(code, undefined, slowPathsOf(code));
    expect(run).not.toBe(body);
    const calls = NUMBERS.flatMap((x) => NUMBERS.map((y) => [x, y, 1].slice(0, body.length)));
    const inDomain = calls.filter(([x]) => !/Sine|Tangent/.test(name) || Math.abs(x) >= 1);
    expect(inDomain.map((args) => run(...args))).toEqual(inDomain.map((args) => body(...args)));
  },
);
