// No function here, or in what it imports, has a capture list.

import { easeBackOut, easeBounce, easeElastic, easePolyInOut } from 'd3-ease';
import { vec3 } from 'gl-matrix';
import * as gl from 'gl-matrix';
import turns, { Shape, wrap } from './helpers.ts';
import { shift } from 'legacy';
import biased from 'legacy/single.cjs';
import { Spring, table } from './springs.ts';

export const COUNT = 9;
export const out = new Float64Array(COUNT);

const GRAVITY = 9.81;
const AXIS = [1, 2, 3];
const spring = new Spring(4);
const isFinite = (x: number): boolean => x < GRAVITY;
let time = 1;

export function advance(step: number): void {
  time += step;
}

function scaled(factor: number): (i: number) => void {
  return (i) => void (out[i] = factor * i);
}

export const workunits: Record<string, (i: number) => void> = {
  constants: (i) => void (out[i] = GRAVITY * time * i + Shape.Steep),
  closure: scaled(7),
  imports: (i) => void (out[i] = wrap(100 * i) + turns(70 * i)),
  shadowed: (i) => void (out[i] = isFinite(2 * i) ? 1 : 2),
  methods: (i) => void (out[i] = spring.force(50 * i) + table.read(i)),
  constructed: (i) => void (out[i] = new Spring(i).force(time)),
  commonJs: (i) => void (out[i] = shift(i)),
  commonJsDefault: (i) => void (out[i] = biased(i)),
  nested(i) {
    const twice = (x: number): number => inner(x) + inner(x + time);
    function inner(x: number): number {
      return x * GRAVITY + i;
    }
    const record = {
      at(x: number): number {
        return twice(x) + twice(i);
      },
    };
    out[i] = record.at(1) + record.at(2);
  },
  glMatrix(i) {
    const v = [0, 0, 0];
    vec3.cross(v, [i, time, 1], AXIS);
    out[i] = vec3.len(v) + gl.vec2.dot([i, 1], [2, 3]) + (vec3.equals(v, AXIS) ? 1 : 0);
  },
  d3Ease(i) {
    const t = i / COUNT;
    out[i] = easeBounce(t) + easeElastic(t) + easePolyInOut(t) + easeBackOut(t);
  },
};
