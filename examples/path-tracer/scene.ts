// A path tracer in ordinary TypeScript. It imports nothing from Granum.

import { Vec3 } from './vec3.js';

const MAX_BOUNCES = 5;
const NEAREST = 1e-4;

/** Random numbers from 0 to 1, by Marsaglia's xorshift. */
class Dice {
  private state: number;

  constructor(seed: number) {
    const mixed = Math.imul(seed + 1, 0x9e3779b1);
    this.state = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) | 1;
  }

  roll(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 8) / 2 ** 24;
  }

  /** A point that is uniform on the unit sphere. */
  direction(): Vec3 {
    const [z, angle] = [2 * this.roll() - 1, 2 * Math.PI * this.roll()];
    const radius = Math.sqrt(1 - z * z);
    return new Vec3(radius * Math.cos(angle), radius * Math.sin(angle), z);
  }
}

class Matte {
  constructor(readonly colour: Vec3) {}

  /** The direction in which a ray leaves the surface. `noise` is a random direction. */
  scatter(_incoming: Vec3, normal: Vec3, noise: Vec3): Vec3 {
    return normal.add(noise);
  }
}

class Metal extends Matte {
  constructor(
    colour: Vec3,
    readonly roughness: number,
  ) {
    super(colour);
  }

  override scatter(incoming: Vec3, normal: Vec3, noise: Vec3): Vec3 {
    const mirrored = incoming.subtract(normal.scale(2 * incoming.dot(normal)));
    return mirrored.add(noise.scale(this.roughness));
  }
}

class Sphere {
  constructor(
    readonly centre: Vec3,
    readonly radius: number,
    readonly material: Matte,
  ) {}

  /** How far a ray goes before it meets the sphere, or Infinity. */
  distance(origin: Vec3, direction: Vec3): number {
    const toCentre = this.centre.subtract(origin);
    const along = toCentre.dot(direction);
    const square = along * along - toCentre.dot(toCentre) + this.radius * this.radius;
    if (square < 0) return Infinity;
    const distance = along - Math.sqrt(square);
    return distance > NEAREST ? distance : Infinity;
  }
}

const SPHERES = [
  new Sphere(new Vec3(0, -1000, 0), 1000, new Matte(new Vec3(0.55, 0.55, 0.5))),
  new Sphere(new Vec3(0, 1, 0), 1, new Metal(new Vec3(0.9, 0.9, 0.9), 0)),
  new Sphere(new Vec3(-2.1, 1, -0.4), 1, new Matte(new Vec3(0.8, 0.25, 0.2))),
  new Sphere(new Vec3(2.1, 1, -0.4), 1, new Metal(new Vec3(0.9, 0.7, 0.3), 0.3)),
  new Sphere(new Vec3(-0.9, 0.35, 1.6), 0.35, new Matte(new Vec3(0.2, 0.4, 0.8))),
  new Sphere(new Vec3(1.1, 0.3, 1.8), 0.3, new Matte(new Vec3(0.25, 0.65, 0.3))),
];

const ZENITH = new Vec3(0.5, 0.7, 1);
const EYE = new Vec3(0, 1.9, 6.5);
const FORWARD = new Vec3(0, 0.8, 0).subtract(EYE).unit;
const RIGHT = FORWARD.cross(new Vec3(0, 1, 0)).unit;
const DOWN = FORWARD.cross(RIGHT);

function sky(direction: Vec3): Vec3 {
  const height = 0.5 * (direction.y + 1);
  return Vec3.ONE.scale(1 - height).add(ZENITH.scale(height));
}

/** The light that arrives along a ray. */
function trace(origin: Vec3, direction: Vec3, bounces: number, dice: Dice): Vec3 {
  if (bounces === 0) return Vec3.ZERO;
  let nearest: Sphere | undefined;
  let reach = Infinity;
  for (const sphere of SPHERES) {
    const distance = sphere.distance(origin, direction);
    if (distance < reach) [nearest, reach] = [sphere, distance];
  }
  if (!nearest) return sky(direction);
  const point = origin.add(direction.scale(reach));
  const normal = point.subtract(nearest.centre).scale(1 / nearest.radius);
  const next = nearest.material.scatter(direction, normal, dice.direction()).unit;
  return nearest.material.colour.multiply(trace(point, next, bounces - 1, dice));
}

/** A picture, laid out as a canvas has it. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8ClampedArray;
}

/** Paints one pixel with the mean of so many rays. */
export function paint({ width, height, pixels }: Picture, at: number, samples: number): void {
  const dice = new Dice(at);
  let sum = new Vec3(0, 0, 0);
  for (let sample = 0; sample < samples; sample++) {
    const across = ((at % width) + dice.roll() - width / 2) / width;
    const down = (Math.floor(at / width) + dice.roll() - height / 2) / width;
    const direction = FORWARD.add(RIGHT.scale(1.1 * across)).add(DOWN.scale(1.1 * down)).unit;
    sum = sum.add(trace(EYE, direction, MAX_BOUNCES, dice));
  }
  const brightness = [sum.x, sum.y, sum.z].map((light) => 255 * Math.sqrt(light / samples));
  pixels.set([...brightness, 255], 4 * at);
}
