/** A point, a direction or a colour. */
export class Vec3 {
  static readonly ZERO = new Vec3(0, 0, 0);
  static readonly ONE = new Vec3(1, 1, 1);

  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}

  get length(): number {
    return Math.sqrt(this.dot(this));
  }

  get unit(): Vec3 {
    return this.scale(1 / this.length);
  }

  add({ x, y, z }: Vec3): Vec3 {
    return new Vec3(this.x + x, this.y + y, this.z + z);
  }

  subtract({ x, y, z }: Vec3): Vec3 {
    return new Vec3(this.x - x, this.y - y, this.z - z);
  }

  multiply({ x, y, z }: Vec3): Vec3 {
    return new Vec3(this.x * x, this.y * y, this.z * z);
  }

  scale(factor: number): Vec3 {
    return new Vec3(this.x * factor, this.y * factor, this.z * factor);
  }

  dot({ x, y, z }: Vec3): number {
    return this.x * x + this.y * y + this.z * z;
  }

  cross({ x, y, z }: Vec3): Vec3 {
    return new Vec3(this.y * z - this.z * y, this.z * x - this.x * z, this.x * y - this.y * x);
  }
}
